// What one server's history shows of the invoices that an account has been paid. All orders that wait share it.
import type { Page, ReadPage, Row } from './history-pages.ts'
import { shared } from './nodes.ts'
import { type Payment, referenceIn } from './transfers.ts'

const POLL_MS = 2000

/** All orders look at the same moments, so that one read serves them however many they are. */
export const untilNextPoll = () => POLL_MS - (performance.now() % POLL_MS)

/** It is then read anew, so that neither old rows nor a node's lie stay for good. */
const KEPT_MS = 6 * 3_600_000
const MOST_ROWS = 500_000

/** A stretch that has not been read: from `start` down to `floor`. Nothing in it is later than `time`. */
interface Gap {
  start: number
  floor: number
  time: number
}

interface History {
  made: number
  /** The highest position that has been read. */
  newest: number
  gaps: Gap[]
  /** By an invoice's reference, and then by the row's key. */
  rows: Map<string, Map<string, Row>>
  size: number
  answeredAt: number
}

const histories = new Map<string, History>()

function historyFor(key: string): History {
  const known = histories.get(key)
  if (known && performance.now() - known.made < KEPT_MS) return known
  for (const [other, { made }] of histories) if (performance.now() - made >= KEPT_MS) histories.delete(other)
  const history: History = {
    made: performance.now(),
    newest: -1,
    gaps: [],
    rows: new Map(),
    size: 0,
    answeredAt: -Infinity,
  }
  histories.set(key, history)
  return history
}

/** Keeps a page's rows, and what is still unread between it and the floor. */
function take(history: History, account: string, { rows, next }: Page, { floor, time }: Omit<Gap, 'start'>): void {
  for (const row of rows) {
    const reference = row.transfer?.to === account && referenceIn(row.transfer.memo)
    if (!reference) continue
    const same = history.rows.get(reference) ?? new Map<string, Row>()
    history.size += Number(!same.has(row.key))
    history.rows.set(reference, same.set(row.key, row))
  }
  history.answeredAt = performance.now()
  if (next >= Math.max(floor, 0))
    history.gaps.push({ start: next, floor, time: Math.min(time, ...rows.map((row) => row.time)) })
}

export interface Source {
  url: string
  account: string
  readPage: ReadPage
}

const keyOf = ({ url, account }: Source) => `history ${url} ${account}`

/** Whether it has given a page since then. */
export const hasAnsweredSince = (source: Source, time: number) =>
  (histories.get(keyOf(source))?.answeredAt ?? -Infinity) >= time

/** The transfers with this reference, oldest first, once all since `since` has been read. Undefined if that failed. */
export async function transfersWith(reference: string, since: number, source: Source): Promise<Payment[] | undefined> {
  const [{ account, readPage }, key] = [source, keyOf(source)]
  const history = historyFor(key)

  async function readNewest(): Promise<boolean> {
    const page = await readPage()
    if (!page) return false
    take(history, account, page, { floor: history.newest, time: Infinity })
    history.newest = Math.max(history.newest, page.next, ...page.rows.map(({ position }) => position))
    return true
  }

  async function readGap(gap: Gap): Promise<boolean> {
    const page = history.size < MOST_ROWS && (await readPage(gap.start))
    if (!page || page.next >= gap.start) return false
    history.gaps = history.gaps.filter((other) => other !== gap)
    take(history, account, page, gap)
    return true
  }

  // A failure is kept as long, so that a thousand orders do not each try again.
  if (!(await shared(`${key} ${history.made}`, readNewest, untilNextPoll))) return undefined
  for (let gap; (gap = history.gaps.find(({ time }) => time >= since));) {
    const wanted: Gap = gap
    if (
      !(await shared(
        `${key} ${history.made} ${wanted.start} ${wanted.floor}`,
        () => readGap(wanted),
        (isRead) => (isRead ? 0 : untilNextPoll()),
      ))
    )
      return undefined
  }
  const rows = [...(history.rows.get(reference)?.values() ?? [])]
  return rows
    .sort((a, b) => a.position - b.position || (a.key < b.key ? -1 : 1))
    .flatMap(({ transfer }) => transfer ?? [])
}
