import { createHash, randomBytes } from 'node:crypto'
import { actorOf } from '../hive/operations/index.ts'
import type { Operation } from '../messages/provider.ts'

export interface Recorded {
  id: string
  operations: Operation[]
  block?: number
}

/** A transaction with what a block says of it besides its operations. */
export interface Entry {
  record: Recorded
  header: { ref_block_num: number; ref_block_prefix: number; expiration: string; signatures: string[] }
}

const FIRST_BLOCK = 100_000_000
const SLOT_MS = 3000
const MOST_PER_PAGE = 1000
const ONLY_TRANSFERS = 4

export const chainTime = (epochMs: number) => new Date(epochMs).toISOString().slice(0, 19)

export const expiryOf = ({ header }: Entry) => Date.parse(`${header.expiration}Z`)

/** Linked blocks: one every three seconds, with no beginning, and one more whenever a transaction is due. */
export function createChain() {
  const salt = randomBytes(8)
  /** When each block from the first on was made. */
  const times = [Date.now()]
  const contents = new Map<number, Entry[]>()
  const histories = new Map<string, { record: Recorded; op: Operation }[]>()
  let highestRead = 0

  const timeOf = (number: number) => times[number - FIRST_BLOCK] ?? (times[0] ?? 0) - (FIRST_BLOCK - number) * SLOT_MS

  const idOf = (number: number) =>
    number.toString(16).padStart(8, '0') + createHash('md5').update(salt).update(`${number}`).digest('hex')

  /** The number of the newest block at that time. */
  function headAt(time: number): number {
    for (let next = (times.at(-1) ?? 0) + SLOT_MS; next <= Date.now(); next += SLOT_MS) times.push(next)
    const index = times.findLastIndex((made) => made <= time)
    return FIRST_BLOCK + (index < 0 ? Math.floor((time - timeOf(FIRST_BLOCK)) / SLOT_MS) : index)
  }

  /** A block that somebody has read never changes. */
  function openBlock(): number {
    const head = headAt(Date.now())
    if (head > highestRead && chainTime(timeOf(head)) === chainTime(Date.now())) return head
    times.push(Date.now())
    return head + 1
  }

  function include(entry: Entry, agoMs = 0): void {
    const { record } = entry
    const number = (record.block = agoMs > 0 ? headAt(Date.now() - agoMs) : openBlock())
    append(contents, number, entry)
    for (const op of record.operations) {
      for (const name of new Set([actorOf(op), op[1].to, op[1].author])) {
        if (typeof name === 'string') append(histories, name, { record, op })
      }
    }
  }

  const transactionsIn = (block_num: number) =>
    (contents.get(block_num) ?? []).map(({ record: { id, operations }, header }, transaction_num) => ({
      ...header,
      operations,
      extensions: [],
      transaction_id: id,
      block_num,
      transaction_num,
    }))

  function block(number: number) {
    highestRead = Math.max(highestRead, number)
    const transactions = transactionsIn(number)
    return {
      previous: idOf(number - 1),
      timestamp: chainTime(timeOf(number)),
      witness: 'sandbox',
      transaction_merkle_root: '0'.repeat(40),
      extensions: [],
      transactions,
      block_id: idOf(number),
      transaction_ids: transactions.map(({ transaction_id }) => transaction_id),
    }
  }

  /** As far as the block `upTo`. Of the filters it knows only that for transfers. */
  function history([account, start, limit, filter]: [string, number, number, number?], upTo: number) {
    if (limit > MOST_PER_PAGE) throw new Error(`limit of ${limit} is greater than maximum allowed`)
    if (start >= 0 && start < limit - 1) throw new Error('start must be greater than or equal to limit-1')
    const [entries, rows] = [histories.get(account) ?? [], [] as unknown[]]
    for (let at = Math.min(start < 0 ? Infinity : start, entries.length - 1); at >= 0 && rows.length < limit; at--) {
      const {
        record: { id, block = Infinity, operations },
        op,
      } = entries[at] as (typeof entries)[number]
      if (block > upTo || (filter === ONLY_TRANSFERS && op[0] !== 'transfer')) continue
      rows.push([at, { trx_id: id, block, op_in_trx: operations.indexOf(op), timestamp: chainTime(timeOf(block)), op }])
    }
    return rows.reverse()
  }

  return { headAt, timeOf, idOf, include, transactionsIn, block, history }
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item])
}
