// Receivers that are probably a mistake: listed, mistyped, or an exchange that would not credit the payment.
import { say } from '../../describe/phrases.ts'
import { isAccountName, isOneEditApart } from '../../hive/account-name.ts'
import { belongsToExchange, DEPOSIT_ACCOUNTS, takesCoin, WITHDRAWAL_ACCOUNTS } from '../../hive/exchanges.ts'
import { paymentsIn } from '../../hive/operations/movements/index.ts'
import { type Payment, receiversOf } from '../../messages/movement.ts'
import type { Phrase } from '../../messages/popup.ts'
import { plannedOperationsOf } from '../../messages/task.ts'
import type { Request, State } from '../state.ts'

export const paymentsOf = (request: Request) => paymentsIn(plannedOperationsOf(request))

/** A delegation, a route or a share of a post's rewards pays nothing now, and the last can pass the phone with no prompt. */
export const countsAsPaid = ({ kind, percent }: Payment) => kind !== 'lent' && percent === undefined

/** Whoever gets one of those is asked about only once. */
const isAcceptedShare = ({ meta }: State, payment: Payment) =>
  !countsAsPaid(payment) && meta.beneficiaries?.includes(payment.to)

function aboutLists({ vetting: { lookups } }: Request, name: string): Phrase[] {
  return [
    ...(lookups?.listed?.includes(name) ? [say('concernListed', name)] : []),
    ...(lookups?.missing?.includes(name) ? [say('concernNobody', name)] : []),
  ]
}

/** Paying a mistyped exchange once does not make it right, so that is asked about every time. */
function aboutLookAlikes(state: State, { account }: Request, payment: Payment): Phrase[] {
  const [{ to, from }, { accounts = [], paid = [] }] = [payment, state.meta]
  const own = [...accounts, account, from]
  if (belongsToExchange(to) || own.includes(to)) return []
  const isNear = (other?: string) => other !== undefined && isOneEditApart(to, other)
  for (const [address, exchange] of DEPOSIT_ACCOUNTS) {
    if (isNear(address)) return [say('concernLikeExchange', to, address, exchange)]
  }
  for (const [address, exchange] of WITHDRAWAL_ACCOUNTS) {
    if (isNear(address)) return [say('concernLikeWithdrawal', to, address, exchange)]
  }
  if (paid.includes(to) || isAcceptedShare(state, payment)) return []
  const [nearOwn, nearPaid] = [own.find(isNear), paid.find(isNear)]
  return nearOwn ? [say('concernLikeOwn', to, nearOwn)] : nearPaid ? [say('concernLikePaid', to, nearPaid)] : []
}

function aboutExchange(state: State, payment: Payment): Phrase[] {
  const { to, from, via, asset: coin = '', memo = '' } = payment
  if (belongsToExchange(from) || (via === 'share' && isAcceptedShare(state, payment))) return []
  const [payer, exchange] = [WITHDRAWAL_ACCOUNTS.get(to), DEPOSIT_ACCOUNTS.get(to)]
  if (payer) return [say('concernWithdrawalAccount', to, payer)]
  if (!exchange) return []
  if (via !== 'transfer') return [say('concernNotTransfer', to, exchange)]
  return [
    ...(memo.trim() ? [] : [say('concernNoMemo', to, exchange)]),
    ...(takesCoin(exchange, coin) ? [] : [say('concernCoin', to, exchange, coin)]),
  ]
}

export function aboutReceivers(state: State, request: Request): Phrase[] {
  const payments = paymentsOf(request)
  return [
    ...receiversOf(payments).flatMap((name) => aboutLists(request, name)),
    ...payments.flatMap((payment) => [...aboutLookAlikes(state, request, payment), ...aboutExchange(state, payment)]),
  ]
}

/** Hive Engine gives tokens to a name that nobody has. The chain itself refuses such a payment. */
export function mustExist({ settings, meta }: State, request: Request): string[] {
  if (!settings.lookUps) return []
  const exists = (name: string) => meta.existing?.includes(name) || meta.accounts?.includes(name)
  const isNew = ({ to, via }: Payment) => via === 'token' && isAccountName(to) && !exists(to)
  return receiversOf(paymentsOf(request).filter(isNew))
}
