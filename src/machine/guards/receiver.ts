// Payments that are probably a mistake, and that nobody could undo. All that is wrong with one request is one question.
import { say } from '../../describe/phrases.ts'
import { isAccountName, isOneEditApart } from '../../hive/account-name.ts'
import { belongsToExchange, EXCHANGE_COIN, EXCHANGES, FORMER_ADDRESSES } from '../../hive/exchanges.ts'
import { type Payment, paymentsIn, receiversOf } from '../../hive/operations/payments.ts'
import type { Phrase } from '../../messages/popup.ts'
import { operationsOf } from '../../messages/task.ts'
import { isUnattended, recipientCheckEnd } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

const EXCHANGE_ACCOUNTS = [...EXCHANGES.keys()]

export const paymentsOf = ({ task }: Request) => paymentsIn(operationsOf(task))

/** The user has paid it before, or has logged in as it. */
const isKnown = ({ meta }: State, name: string) => meta.paid?.includes(name) || meta.accounts?.includes(name)

const isOver = (state: State, request: Request) =>
  request.checks.recipients && recipientCheckEnd(state, request) === undefined

function aboutName(state: State, { checks: { recipients } }: Request, name: string): Phrase[] {
  const concerns: Phrase[] = []
  if (recipients?.listed?.includes(name)) concerns.push(say('concernListed', name))
  if (recipients?.missing?.includes(name)) concerns.push(say('concernNobody', name))
  if (isKnown(state, name) || belongsToExchange(name)) return concerns
  const address = EXCHANGE_ACCOUNTS.find((other) => isOneEditApart(name, other))
  if (address) return [...concerns, say('concernLikeExchange', name, address, EXCHANGES.get(address) ?? '')]
  const paid = state.meta.paid?.find((other) => isOneEditApart(name, other))
  return paid ? [...concerns, say('concernLikePaid', name, paid)] : concerns
}

function aboutExchange({ to, from, by, coin = '', memo = '' }: Payment): Phrase[] {
  const exchange = EXCHANGES.get(to)
  if (!exchange || belongsToExchange(from)) return []
  if (by !== 'transfer') return [say('concernNotTransfer', to, exchange)]
  return [
    ...(memo.trim() ? [] : [say('concernNoMemo', to, exchange)]),
    ...(coin === EXCHANGE_COIN ? [] : [say('concernCoin', to, exchange, coin)]),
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
    ...receiversOf(payments).flatMap((name) => aboutName(state, request, name)),
    ...payments.flatMap(aboutExchange),
  ]
  return [...new Map(all.map((concern) => [topicOf(concern), concern])).values()]
}

/** Hive Engine gives tokens to a name that nobody has. The chain itself refuses such a payment. */
function mustExist(state: State, request: Request): string[] {
  if (!state.settings.lookUps) return []
  const isNew = ({ to, by }: Payment) => by === 'token' && isAccountName(to) && !isKnown(state, to)
  return receiversOf(paymentsOf(request).filter(isNew))
}

export const RECEIVER: Guard = {
  name: 'receiver',
  rule(state, request, agreed) {
    const [{ recipients }, names] = [request.checks, receiversOf(paymentsOf(request))]
    if (names.length === 0) return PASS
    if (!recipients && !names.every((name) => isKnown(state, name)))
      return { is: 'checkRecipients', names, mustExist: mustExist(state, request) }
    // A note is not worth waiting for a node.
    const isEnough = recipients?.listed && isUnattended(state, request)
    if (recipientCheckEnd(state, request) !== undefined && !isEnough)
      return { is: 'checkRecipients', names, mustExist: [] }
    const concerns = concernsAbout(state, request)
    const topic = concerns.map(topicOf).join()
    if (concerns.length === 0 || agreed === topic || isUnattended(state, request)) return PASS
    return { is: 'ask', question: { about: 'mistake', concerns }, topic, ms: ASKING_MS.least, concerns }
  },
  notes(state, request) {
    const former = receiversOf(paymentsOf(request)).filter((name) => FORMER_ADDRESSES.includes(name))
    const isUnchecked = isOver(state, request) && !request.checks.recipients?.missing
    return [
      ...unaskedConcerns(state, request),
      ...former.map((name) => say('warnFormerExchange', name, EXCHANGES.get(name) ?? '')),
      ...(isUnchecked ? [say('warnReceiverUnchecked')] : []),
    ]
  },
}

/** What would have been a question: in Service Mode, or when a node's answer came after the request had left. */
export function unaskedConcerns(state: State, request: Request): Phrase[] {
  if (isUnattended(state, request)) return concernsAbout(state, request)
  const asked = new Set(request.checks.concerns?.map(topicOf))
  const late = (request.checks.recipients?.missing ?? []).map((name) => say('concernNobody', name))
  return late.filter((concern) => !asked.has(topicOf(concern)))
}
