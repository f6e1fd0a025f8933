import { isAccountName, normaliseAccount } from '../hive/account-name.ts'
import { readChain } from '../hive/nodes/chain-reads.ts'
import { isZero, readAsset } from '../hive/operations/amounts.ts'
import type { Operation } from '../messages/provider.ts'
import { DEFAULT_SETTINGS } from '../messages/settings.ts'
import type { ClaimStore } from './claims.ts'

const MESSAGES = {
  malformed: 'That is not the id of a transaction.',
  not_yet: 'No node shows the transaction in an irreversible block yet. Ask again, and do not pay again.',
  wrong_payment: 'The transaction does not hold the transfer that is owed.',
  already_claimed: 'This payment has already been claimed.',
  node_error: 'No Hive node answered. Ask again, and do not pay again.',
}

export type PaymentErrorCode = keyof typeof MESSAGES

export class PaymentError extends Error {
  override readonly name = 'PaymentError'
  readonly code: PaymentErrorCode

  constructor(code: PaymentErrorCode) {
    super(MESSAGES[code])
    this.code = code
  }
}

/** Take these from your own record of the order, never from the request. */
export interface Owed {
  to: string
  /** Such as '1.500 HBD'. More or less than this is another payment. */
  amount: string
  /** Anyone can see a payment and present its id, so give each order a memo of its own. */
  memo: string
  from?: string
}

export interface PaymentOptions {
  claims: ClaimStore
  /** Asked in order. The first that shows the transaction is trusted. */
  nodes?: readonly string[]
  /** How long to keep asking. Defaults to a minute. With 0, each node is asked once. */
  waitMs?: number
}

export interface Payment extends Required<Owed> {
  id: string
  block: number
}

const POLL_MS = 1500

const coins = (amount: unknown) => readAsset(amount, 'HIVE or HBD')

function parseOwed({ to, amount, memo, from }: Owed): Owed {
  const owed = { to: normaliseAccount(to), amount: coins(amount) ?? '0', memo, from }
  if (from !== undefined) owed.from = normaliseAccount(from)
  if (!isAccountName(owed.to) || !isAccountName(owed.from ?? owed.to))
    throw new TypeError('to and from must be Hive account names')
  if (isZero(owed.amount)) throw new TypeError("amount must be above zero, and look like '1.500 HBD' or '2 HIVE'")
  if (typeof memo !== 'string') throw new TypeError('memo must be a string')
  return owed
}

const pays = ([name, { from, to, amount, memo }]: Operation, owed: Owed) =>
  name === 'transfer' &&
  to === owed.to &&
  coins(amount) === owed.amount &&
  memo === owed.memo &&
  from === (owed.from ?? from)

/** Undefined if the node does not answer. How far it is irreversible is read first, so that no fork can come between. */
async function lookUp(url: string, id: string) {
  const progress = await readChain(url, { what: 'progress' })
  if (!('answer' in progress) || progress.answer.what !== 'progress') return undefined
  const found = await readChain(url, { what: 'transaction', id })
  if (!('answer' in found) || found.answer.what !== 'transaction') return undefined
  const transaction = found.answer.answer
  return transaction && transaction.block_num <= progress.answer.answer.irreversible ? transaction : null
}

async function waitUntilIrreversible(id: string, nodes: readonly string[], waitMs: number) {
  const deadline = Date.now() + waitMs
  let hasAnswer = false
  for (;;) {
    for (const url of nodes) {
      const transaction = await lookUp(url, id)
      if (transaction) return transaction
      hasAnswer ||= transaction === null
    }
    const leftMs = deadline - Date.now()
    if (!(leftMs > 0)) throw new PaymentError(hasAnswer ? 'not_yet' : 'node_error')
    await new Promise((resolve) => setTimeout(resolve, Math.min(POLL_MS, leftMs)))
  }
}

/** Resolves at most once for each transfer on the chain, and otherwise rejects with a PaymentError. `id` may be untrusted. */
export async function verifyPayment(id: unknown, owed: Owed, options: PaymentOptions): Promise<Payment> {
  const [wanted, { claims, nodes = DEFAULT_SETTINGS.nodes, waitMs = 60_000 }] = [parseOwed(owed), options]
  if (typeof claims?.add !== 'function') throw new TypeError('claims must be a ClaimStore')
  if (typeof id !== 'string' || !/^[0-9a-f]{40}$/i.test(id)) throw new PaymentError('malformed')
  // Nodes take either case, so one payment would otherwise have many ids.
  const lowerId = id.toLowerCase()
  const { operations, block_num: block } = await waitUntilIrreversible(lowerId, nodes, waitMs)
  const matching = [...operations.entries()].filter(([, operation]) => pays(operation, wanted))
  for (const [index, [, { from }]] of matching) {
    if (await claims.add(`${lowerId}:${index}`)) return { ...wanted, from: String(from), id: lowerId, block }
  }
  throw new PaymentError(matching.length > 0 ? 'already_claimed' : 'wrong_payment')
}
