import { actorOf } from '../hive/operations.ts'
import type { Operation } from '../messages/provider.ts'

export interface Recorded {
  id: string
  operations: Operation[]
  block?: number
}

const FIRST_BLOCK = 100_000_000
const MOST_PER_PAGE = 1000

const chainTime = (epochMs: number) => new Date(epochMs).toISOString().slice(0, 19)

/** Blocks that come by the clock, and the history that they make. `lagMs` is how far behind a reader is. */
export function createChain(blockMs: number, lagMs: () => number) {
  const genesis = Date.now()
  const transactions: Recorded[] = []
  const histories = new Map<string, { record: Recorded; op: Operation; time: number }[]>()
  const blockAt = (time: number) => FIRST_BLOCK + Math.floor((time - genesis) / blockMs)
  const seenUntil = () => Date.now() - lagMs()
  const isSeen = ({ block = Infinity }: Recorded) => block <= blockAt(seenUntil())

  function include(record: Recorded, time = Date.now()): void {
    record.block = blockAt(time)
    for (const op of record.operations) {
      for (const name of new Set([actorOf(op), op[1].to, op[1].author])) {
        if (typeof name !== 'string') continue
        if (!histories.has(name)) histories.set(name, [])
        histories.get(name)?.push({ record, op, time })
      }
    }
  }

  function history(account: string, start: number, limit: number) {
    if (limit > MOST_PER_PAGE) throw new Error(`limit of ${limit} is greater than maximum allowed`)
    if (start >= 0 && start < limit - 1) throw new Error('start must be greater than or equal to limit-1')
    const entries = histories.get(account) ?? []
    const end =
      Math.min(
        start < 0 ? Infinity : start,
        entries.findLastIndex(({ record }) => isSeen(record)),
      ) + 1
    const first = Math.max(0, end - limit)
    return entries
      .slice(first, end)
      .map(({ record, op, time }, at) => [
        first + at,
        { trx_id: record.id, block: record.block, timestamp: chainTime(time), op },
      ])
  }

  function progress() {
    const head = blockAt(seenUntil())
    return { head_block_number: head, last_irreversible_block_num: head, time: chainTime(seenUntil()) }
  }

  return { transactions, include, isSeen, history, progress }
}
