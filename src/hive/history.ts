import { markOf, marksOf } from './marks.ts'
import { ask, type Nodes } from './nodes.ts'
import { historyQuery, progressQuery, transactionQuery } from './queries.ts'

export const BLOCK_MS = 3000

/** Most accounts need only the first. Nodes give at most 1,000 entries a page. */
const PAGES = [20, 200, ...Array<number>(10).fill(1000)]
const MOST_TRANSACTIONS = 40
/** How long the other nodes get once one has answered. */
const GRACE_MS = 700

export interface Search {
  account: string
  /** How far back from now to read. */
  backMs: number
  /** The marks of the first operations to look for. */
  marks: string[]
  /** Ids that a wallet reported. They are fetched whether or not the history has them. */
  claimed: string[]
  /** Ids that are accounted for already. */
  known: string[]
}

export interface Seen {
  id: string
  block: number
  /** Missing when the account's recent history does not have it. */
  time?: number
  /** The mark of all its operations. */
  all: string
}

/** What one node shows. Times are the chain's. */
export interface Sighting {
  head: number
  irreversible: number
  time: number
  /** Whether all that was asked for could be read. */
  complete: boolean
  transactions: Seen[]
}

async function readHistory(node: Nodes, account: string, since: number) {
  const entries = []
  let start = -1
  for (const size of PAGES) {
    const page = await ask(node, historyQuery(account, start, start < 0 ? size : Math.min(size, start + 1)))
    entries.push(...page.filter(({ time }) => time >= since))
    const [oldest] = page
    if (!oldest || oldest.index === 0 || oldest.time < since) return { entries, complete: true }
    start = oldest.index - 1
  }
  return { entries, complete: false }
}

async function searchNode(node: Nodes, { account, backMs, marks, claimed, known }: Search): Promise<Sighting> {
  // Read first, so that the history is at least as far on as this says.
  const began = performance.now()
  const progress = await ask(node, progressQuery)
  const since = progress.time - (performance.now() - began) - backMs - 2 * BLOCK_MS
  const { entries, complete } = await readHistory(node, account, since)
  const isWanted = ({ id, op }: (typeof entries)[number]) =>
    !known.includes(id) && marks.some((mark) => mark.startsWith(`${op[0]} `)) && marks.includes(markOf(op))
  const candidates = entries.filter(isWanted).map(({ id }) => id)
  const ids = [...new Set([...claimed, ...candidates])]
  const fetched = await Promise.all(
    ids.slice(0, MOST_TRANSACTIONS).map(async (id): Promise<Seen[]> => {
      const found = await ask(node, transactionQuery(id)).catch(() => undefined)
      const time = entries.find((entry) => entry.id === id)?.time
      return found ? [{ id, time, block: found.block_num, all: marksOf(found.operations).all }] : []
    }),
  )
  const transactions = fetched.flat()
  const hasAll = candidates.every((id) => transactions.some((seen) => seen.id === id))
  return { ...progress, complete: complete && hasAll, transactions }
}

/** Asks these nodes at once. One that is down, slow or talking nonsense is left out. */
export async function searchHistory({ urls, timeoutMs }: Nodes, search: Search): Promise<Sighting[]> {
  const sightings: Sighting[] = []
  const asked = urls.map(async (url) => sightings.push(await searchNode({ urls: [url], timeoutMs }, search)))
  const grace = () => new Promise((resolve) => setTimeout(resolve, GRACE_MS))
  await Promise.race([Promise.allSettled(asked), Promise.any(asked).then(grace, () => undefined)])
  return [...sightings]
}
