import type { ClaimStore } from './claims.ts'
import { areBusy } from './nodes.ts'
import { type Placed, transfersIn } from './transactions.ts'
import { type NodeOptions, parseAccount, parseAmount, type Payment, PaymentError, serversFor } from './transfers.ts'
import { keepLooking, type Look, type WaitOptions } from './waiting.ts'

/** Take these from your own record of the order, never from the request. */
export interface Owed {
  to: string
  /** Such as '1.500 HBD'. More or less than this is another payment. */
  amount: string
  /** Anyone can see a payment and present its id, so give each order a memo of its own. */
  memo: string
  from?: string
}

export interface PaymentOptions extends NodeOptions, WaitOptions {
  claims: ClaimStore
}

/** Most payments are irreversible within seconds. One that is not should not use up a node's allowance. */
const pauseAfter = (looks: number) => Math.min(1500 * Math.ceil(looks / 2), 10_000)

function parseOwed({ to, amount, memo, from }: Owed): Owed {
  if (typeof memo !== 'string') throw new TypeError('memo must be a string')
  if (memo.startsWith('#')) throw new TypeError('memo must not start with #, since Keychain would encrypt it')
  if (!memo.trim() && from === undefined)
    throw new TypeError("memo must not be empty unless from is given, or anyone could claim a stranger's payment")
  return {
    to: parseAccount(to, 'to'),
    amount: parseAmount(amount),
    memo,
    from: from === undefined ? from : parseAccount(from, 'from'),
  }
}

const pays = ({ from, to, amount, memo }: Payment, owed: Owed) =>
  to === owed.to && amount === owed.amount && memo === owed.memo && from === (owed.from ?? from)

/** Resolves at most once for each transfer on the chain, and otherwise rejects with a PaymentError. `id` may be untrusted. */
export async function verifyPayment(id: unknown, owed: Owed, options: PaymentOptions): Promise<Payment> {
  const [wanted, { claims }] = [parseOwed(owed), options]
  if (typeof claims?.add !== 'function') throw new TypeError('claims must be a ClaimStore')
  const servers = serversFor(wanted.amount, options)
  if (typeof id !== 'string' || !/^[0-9a-f]{40}$/i.test(id)) throw new PaymentError('malformed')
  // Nodes take either case, so one payment would otherwise have many ids.
  const lowerId = id.toLowerCase()

  async function look(): Promise<Look<Placed[]>> {
    const found = await transfersIn(lowerId, servers)
    return typeof found === 'string' ? { error: new PaymentError(found) } : { found }
  }

  const transfers = await keepLooking(
    look,
    options,
    pauseAfter,
    () => new PaymentError(areBusy(servers.hive) ? 'not_yet' : 'node_error'),
  )
  const matching = transfers.filter(({ payment }) => pays(payment, wanted))
  for (const { place, payment } of matching) if (await claims.add(`${lowerId}:${place}`)) return payment
  const [code, shown] =
    matching.length > 0 ? (['already_claimed', matching] as const) : (['wrong_payment', transfers] as const)
  throw new PaymentError(
    code,
    shown.map(({ payment }) => payment),
  )
}
