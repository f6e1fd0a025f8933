// Finding, filtering and grouping the rows of Activity.
import type { Movement } from '../../../messages/movement.ts'
import type { ActivityEntry, Argument } from '../../../messages/popup.ts'

/** Without accents, letter case or the signs that set thousands apart. */
const folded = (text: string) =>
  text
    .normalize('NFD')
    .replace(/\p{M}|(?<=\d)[,\u202F](?=\d{3})/gu, '')
    .toLowerCase()

const textOf = (arg: Argument) =>
  typeof arg === 'string' ? `@${arg}` : 'number' in arg ? `${arg.number} ${arg.unit ?? ''}` : ''

const moneyTextOf = ({ from, to = from, amount = '', asset = '' }: Movement) => `@${from} @${to} ${amount} ${asset}`

const texts = new WeakMap<ActivityEntry, string>()

/** Made once for each row, so that a keystroke only compares. */
export function searchTextOf(entry: ActivityEntry): string {
  const { origin, account, transaction, summary, movements = [] } = entry
  const text =
    texts.get(entry) ??
    folded(
      [
        origin,
        account && `@${account}`,
        transaction,
        ...movements.map(moneyTextOf),
        ...summary.flatMap(({ args = [] }) => args.map(textOf)),
      ].join(' '),
    )
  texts.set(entry, text)
  return text
}

/** The rows that hold every word of the query, in an account, site, amount, memo or transaction id. */
export function search(entries: ActivityEntry[], query: string): ActivityEntry[] {
  const words = folded(query).split(/\s+/).filter(Boolean)
  if (words.length === 0) return entries
  return entries.filter((entry) => {
    const text = searchTextOf(entry)
    // A decimal comma is also tried as the chain's point.
    return words.every((word) => text.includes(word) || text.includes(word.replace(/,(?=\d)/, '.')))
  })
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
