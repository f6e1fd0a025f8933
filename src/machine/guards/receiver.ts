// Payments that are probably a mistake, and that nobody could undo. All that is wrong with one request is one question.
import { say } from '../../describe/phrases.ts'
import { isAccountName, isOneEditApart } from '../../hive/account-name.ts'
import {
  belongsToExchange,
  DEPOSIT_ACCOUNTS,
  FORMER_ADDRESSES,
  takesCoin,
  WITHDRAWAL_ACCOUNTS,
} from '../../hive/exchanges.ts'
import { paymentsIn } from '../../hive/operations/movements/index.ts'
import { type Payment, receiversOf } from '../../messages/movement.ts'
import type { Phrase } from '../../messages/popup.ts'
import { plannedOperationsOf } from '../../messages/task.ts'
import { recipientCheckEnd } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

export const paymentsOf = (request: Request) => paymentsIn(plannedOperationsOf(request))

/** The user has paid it before, or has logged in as it. */
const isKnown = ({ meta }: State, name: string) => meta.paid?.includes(name) || meta.accounts?.includes(name)

const isOver = (state: State, request: Request) =>
  request.checks.recipients && recipientCheckEnd(state, request) === undefined

/** A post's beneficiary is asked about once. It does not count as paid, since a post can pass the phone with no prompt. */
const isAcceptedShare = ({ meta }: State, { to, via }: Payment) => via === 'share' && meta.beneficiaries?.includes(to)

function aboutLists({ checks: { recipients } }: Request, name: string): Phrase[] {
  return [
    ...(recipients?.listed?.includes(name) ? [say('concernListed', name)] : []),
    ...(recipients?.missing?.includes(name) ? [say('concernNobody', name)] : []),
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
  if (belongsToExchange(from) || isAcceptedShare(state, payment)) return []
  const [payer, exchange] = [WITHDRAWAL_ACCOUNTS.get(to), DEPOSIT_ACCOUNTS.get(to)]
  if (payer) return [say('concernWithdrawalAccount', to, payer)]
  if (!exchange) return []
  if (via !== 'transfer') return [say('concernNotTransfer', to, exchange)]
  return [
    ...(memo.trim() ? [] : [say('concernNoMemo', to, exchange)]),
    ...(takesCoin(exchange, coin) ? [] : [say('concernCoin', to, exchange, coin)]),
  ]
}

const topicOf = (concern: Phrase) => JSON.stringify([concern.key, concern.args])

/** What has once been put to the user stays, whatever is forgotten or learnt meanwhile. */
function concernsAbout(state: State, request: Request): Phrase[] {
  const payments = paymentsOf(request)
  const all = [
    ...(request.checks.concerns ?? []),
    // The list ships with the extension, so only a fault keeps it from loading. That must not let a listed name through.
    ...(isOver(state, request) && !request.checks.recipients?.listed ? [say('concernUnchecked')] : []),
    ...receiversOf(payments).flatMap((name) => aboutLists(request, name)),
    ...payments.flatMap((payment) => [...aboutLookAlikes(state, request, payment), ...aboutExchange(state, payment)]),
  ]
  return [...new Map(all.map((concern) => [topicOf(concern), concern])).values()]
}

/** Hive Engine gives tokens to a name that nobody has. The chain itself refuses such a payment. */
function mustExist({ settings, meta }: State, request: Request): string[] {
  if (!settings.lookUps) return []
  const exists = (name: string) => meta.existing?.includes(name) || meta.accounts?.includes(name)
  const isNew = ({ to, via }: Payment) => via === 'token' && isAccountName(to) && !exists(to)
  return receiversOf(paymentsOf(request).filter(isNew))
}

export const RECEIVER: Guard = {
  name: 'receiver',
  rule(state, request, agreed) {
    const [{ recipients }, names] = [request.checks, receiversOf(paymentsOf(request))]
    if (names.length === 0) return PASS
    const unseen = recipients ? [] : mustExist(state, request)
    if (!recipients && (unseen.length > 0 || !names.every((name) => isKnown(state, name))))
      return { is: 'checkRecipients', names, mustExist: unseen }
    if (recipientCheckEnd(state, request) !== undefined) return { is: 'checkRecipients', names, mustExist: [] }
    const concerns = concernsAbout(state, request)
    const topic = concerns.map(topicOf).join()
    if (concerns.length === 0 || agreed === topic) return PASS
    return { is: 'ask', question: { about: 'mistake', concerns }, topic, ms: ASKING_MS.least, concerns }
  },
  notes(state, request) {
    const former = receiversOf(paymentsOf(request)).filter((name) => FORMER_ADDRESSES.includes(name))
    const isUnchecked = isOver(state, request) && !request.checks.recipients?.missing
    return [
      ...unaskedConcerns(request),
      ...former.map((name) => say('warnFormerExchange', name, DEPOSIT_ACCOUNTS.get(name) ?? '')),
      ...(isUnchecked ? [say('warnReceiverUnchecked')] : []),
    ]
  },
}

/** What would have been a question, had a node's answer come before the request left. */
export function unaskedConcerns(request: Request): Phrase[] {
  const asked = new Set(request.checks.concerns?.map(topicOf))
  const late = (request.checks.recipients?.missing ?? []).map((name) => say('concernNobody', name))
  return late.filter((concern) => !asked.has(topicOf(concern)))
}
