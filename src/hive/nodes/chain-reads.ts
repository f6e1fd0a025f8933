// The reads by which a broadcast is looked for. Times are the chain's, in epoch milliseconds.
import * as v from 'valibot'
import { plainObject } from '../../messages/input.ts'
import type { Facts } from '../../messages/task.ts'
import { queryNode, type NodeReply, type Query } from './client.ts'
import { accountQuery, whole } from './queries.ts'

export const BLOCK_MS = 3000

/** Enough for a minute of a busy account. A history can only show that something is there, so it needs no paging. */
const HISTORY_ENTRIES = 30
const BLOCK_TIMEOUT_MS = 10_000
/** A block is 2 MiB at most, and its JSON up to ten times that. */
const MOST_BLOCK_BYTES = 32 * 1024 * 1024

export const chainTime = v.pipe(
  v.string(),
  v.transform((time) => Date.parse(`${time}Z`)),
  v.finite(),
)
export const id = v.pipe(v.string(), v.regex(/^[0-9a-f]{40}$/))
const operation = v.tuple([v.string(), plainObject])

const transactionFields = {
  operations: v.array(operation),
  ref_block_num: v.optional(whole),
  expiration: v.optional(chainTime),
}

const progress = v.pipe(
  v.object({ head_block_number: whole, last_irreversible_block_num: whole, time: chainTime }),
  v.transform((said) => ({
    head: said.head_block_number,
    irreversible: said.last_irreversible_block_num,
    time: said.time,
  })),
)

const block = v.pipe(
  v.object({
    block_id: id,
    previous: id,
    timestamp: chainTime,
    transactions: v.array(v.object(transactionFields)),
    transaction_ids: v.array(id),
  }),
  v.check(({ transactions, transaction_ids }) => transactions.length === transaction_ids.length),
)

const transaction = v.object({ block_num: v.pipe(whole, v.minValue(1)), ...transactionFields })

const history = v.array(
  v.pipe(
    v.tuple([whole, v.object({ trx_id: id, timestamp: chainTime, op: operation })]),
    v.transform(([, { trx_id, timestamp, op }]) => ({ id: trx_id, time: timestamp, op })),
  ),
)

export type Progress = v.InferOutput<typeof progress>
export type Block = v.InferOutput<typeof block>
export type ChainTransaction = Block['transactions'][number]

export type ChainRead =
  | { what: 'progress' }
  | { what: 'block'; number: number }
  | { what: 'transaction'; id: string }
  | { what: 'history' | 'account'; account: string }

interface Answers {
  progress: Progress
  block: Block | null
  transaction: v.InferOutput<typeof transaction> | null
  history: v.InferOutput<typeof history>
  account: NonNullable<Facts['current']> | null
}

/** A read with its answer. */
export type ChainAnswer = { [What in keyof Answers]: ChainRead & { what: What; answer: Answers[What] } }[keyof Answers]

export const progressQuery = { method: 'condenser_api.get_dynamic_global_properties', params: [], schema: progress }

export const transactionQuery = (id: string): Query<Answers['transaction']> => ({
  method: 'condenser_api.get_transaction',
  params: [id],
  schema: transaction,
  inError: (message) => (/unknown transaction/i.test(message) ? null : undefined),
})

/** Blocks come from hived itself. `block_api` is served from the history's database, which may be a minute behind. */
function queryFor(read: ChainRead): Query<unknown> {
  switch (read.what) {
    case 'progress':
      return progressQuery
    case 'block':
      return {
        method: 'condenser_api.get_block',
        params: [read.number],
        schema: v.nullable(block),
        mostBytes: MOST_BLOCK_BYTES,
      }
    case 'transaction':
      return transactionQuery(read.id)
    case 'history':
      return {
        method: 'condenser_api.get_account_history',
        params: [read.account, -1, HISTORY_ENTRIES],
        schema: history,
      }
    case 'account':
      return accountQuery(read.account)
  }
}

export async function readChain(url: string, read: ChainRead): Promise<NodeReply<ChainAnswer>> {
  const timeoutMs = read.what === 'block' ? BLOCK_TIMEOUT_MS : undefined
  const reply = await queryNode(url, queryFor(read), { timeoutMs })
  return 'answer' in reply ? { answer: { ...read, ...reply } as ChainAnswer } : reply
}
