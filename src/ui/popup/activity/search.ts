// Finding, filtering and grouping the rows of Activity.
import type { ActivityEntry } from '../../../messages/popup.ts'

export interface Searchable {
  words: string
  transaction?: string
}

/** Anything shorter would be found in some id by chance. */
const SHORTEST_ID = 6

/** Without accents, letter case, typographic quotes or the signs that set thousands apart. */
const folded = (text: string) =>
  text
    .normalize('NFD')
    .replace(/\p{M}|(?<=\d)[,\u202F](?=\d{3})/gu, '')
    .replace(/[’‘ʼ´`]/g, "'")
    .replace(/[“”„«»]/g, '"')
    .toLowerCase()

/** Each only once, since a batch repeats most of its words. */
export const wordsIn = (text: string) => [...new Set(folded(text).split(/\s+/))].join(' ')

/** Tests whether a row holds every word of the query. An id is found by its start. */
export function matcherFor(query: string): (row: Searchable) => boolean {
  // A decimal comma is also tried as the chain's point.
  const wanted = folded(query)
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => [word, word.replace(/,(?=\d)/, '.')] as const)
  return ({ words, transaction }) =>
    wanted.every(
      ([word, withPoint]) =>
        words.includes(word) ||
        words.includes(withPoint) ||
        (word.length >= SHORTEST_ID && transaction?.startsWith(word)),
    )
}

const VOTES = ['opVote', 'opDownvote', 'opUnvote']

export const isVote = ({ summary }: ActivityEntry) => summary.every(({ key }) => VOTES.includes(key))

/** Neighbours for which `keyOf` gives the same value are put together. A row with no key stands alone. */
export function runsOf<Item>(items: Item[], keyOf: (item: Item) => string | undefined): [Item, ...Item[]][] {
  const runs: [Item, ...Item[]][] = []
  let lastKey: string | undefined
  for (const item of items) {
    const key = keyOf(item)
    if (key !== undefined && key === lastKey) runs.at(-1)?.push(item)
    else runs.push([item])
    lastKey = key
  }
  return runs
}
