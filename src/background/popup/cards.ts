import { changesIn } from '../../describe/authorities.ts'
import { clip, count, detail, say, time } from '../../describe/phrases.ts'
import { summarise } from '../../describe/summary.ts'
import { pairingCode } from '../../has/requests.ts'
import { updatesIn } from '../../hive/access/authorities.ts'
import { readableText } from '../../hive/signing/challenge.ts'
import {
  allSessions,
  canCarryOn,
  challengeInLogin,
  expiresAt,
  factsFor,
  isFromPage,
  isLoggingIn,
  isOnPhone,
  isUnsettled,
  lapsesAt,
  paymentsOf,
  questionOn,
  type Request,
  requestsWhere,
  screenOf,
  type State,
  tipFor,
} from '../../machine/view.ts'
import { ACCOUNTS_OFFERED } from '../../messages/limits.ts'
import { receiversOf } from '../../messages/movement.ts'
import type { Card, Phrase, Stage } from '../../messages/popup.ts'
import { plannedOperationsOf, shownOperationsOf, SOMEONE, type Task } from '../../messages/task.ts'
import { abridged } from '../../messages/text.ts'
import { adviceOn } from '../advice.ts'
import { consequencesFor } from './consequences.ts'
import { isFirstLogin, isForService, isLoginText, warningsFor } from './warnings.ts'

/** The rest of a longer text is one click away. */
const TEXT_SHOWN = 2000
const NOTE_ROOM = 600
const PARTIES_NAMED = 3

export function stageOf(request: Request): Stage {
  const { phase, attempt, outcome } = request
  if (outcome) return 'withdrawn'
  if (phase === 'naming' || phase === 'asking') return phase
  if (phase === 'searching' || phase === 'confirming' || phase === 'verifying') return phase
  if (phase === 'queued' && request.vetting.heldBy === 'retry' && !request.vetting.agreed?.retry) return 'holding'
  if (phase === 'queued' && request.vetting.heldBy === 'receiver' && !request.vetting.agreed?.receiver)
    return 'checking'
  if (phase === 'pending') return attempt?.purpose === 'pair' ? 'scanning' : 'pending'
  // A queued request has a deadline only while it waits for the relay.
  return phase !== 'queued' || isLoggingIn(request) || request.deadline !== undefined ? 'connecting' : 'queued'
}

function summaryFor(state: State, request: Request): Phrase[] {
  const { task, attempt, note } = request
  const summary = summarise(request, 'full', factsFor(state, request))
  if (isLoggingIn(request)) {
    if (task.type === 'challenge' && attempt && !challengeInLogin(request)) summary[0] = say('loginFirst')
    if (task.type !== 'login' && task.type !== 'challenge') summary.unshift(say('loginFirst'))
  }
  if (task.type === 'transaction' && lapsesAt(state, request) > state.meta.nowAt)
    summary.push(detail('validUntil', time(task.transaction.expiration)))
  return note ? [...summary, detail('siteSays', clip(note, NOTE_ROOM))] : summary
}

const summaries = new WeakMap<Task, { basis: string; summary: Phrase[] }>()

/** Each view has every card. A summary that has not changed is the same array, and is not sent to the popup again. */
function cachedSummary(state: State, request: Request): Phrase[] {
  const { task, account, attempt } = request
  const hasLapsed = lapsesAt(state, request) <= state.meta.nowAt
  const basis = JSON.stringify([
    account,
    isLoggingIn(request) && [attempt?.purpose],
    hasLapsed,
    factsFor(state, request),
  ])
  const known = summaries.get(task)
  const summary = known?.basis === basis ? known.summary : summaryFor(state, request)
  summaries.set(task, { basis, summary })
  return summary
}

/** Sessions from format 1 are in no list of their own. */
function usedAccounts(state: State): string[] {
  const loggedIn = allSessions(state)
    .sort((a, b) => b.order - a.order)
    .map(({ account }) => account)
  return [...new Set([...(state.meta.accounts ?? []), ...loggedIn])].slice(0, ACCOUNTS_OFFERED)
}

/** A few lines at most: a long batch names its receivers in its own lines. */
function partiesOf({ meta }: State, request: Request): Phrase[] {
  const payments = paymentsOf(request).filter(
    ({ via, from, to }) => via !== 'share' && from !== SOMEONE && to !== SOMEONE,
  )
  const [senders, receivers] = [new Set(payments.map(({ from }) => from)), receiversOf(payments)]
  const isKnown = (name: string) => meta.paid?.includes(name) || meta.accounts?.includes(name)
  const about = (name: string) =>
    say(meta.accounts?.includes(name) ? 'receiverIsOwn' : isKnown(name) ? 'receiverPaidBefore' : 'receiverIsNew', name)
  const aboutAll = () =>
    say('receiversNew', count(receivers.filter((name) => !isKnown(name)).length), count(receivers.length))
  return [
    ...[...senders].slice(0, PARTIES_NAMED).map((name) => say('paidFrom', name)),
    ...(receivers.length > PARTIES_NAMED ? [aboutAll()] : receivers.map(about)),
  ]
}

function soleReceiverOf(request: Request): string | undefined {
  const [[payment, another], operations] = [paymentsOf(request), plannedOperationsOf(request)]
  const isAlone = !another && operations.length === 1 && request.task.type !== 'transaction'
  return isAlone && payment?.amount && payment.balance ? payment.to : undefined
}

function cardFor(state: State, request: Request): Card {
  const { id, origin, account, task, attempt } = request
  const [stage, isLogin, operations] = [stageOf(request), isLoggingIn(request), shownOperationsOf(request)]
  const text = task.type === 'challenge' && !task.image ? readableText(task.challenge) : undefined
  const isCut = text !== undefined && text.length > TEXT_SHOWN
  const [answerBy, lapse] = [expiresAt(state, request), lapsesAt(state, request)]
  const [warnings, question] = [
    warningsFor(state, request),
    stage === 'asking' ? questionOn(state, request) : undefined,
  ]
  return {
    id,
    origin,
    account,
    stage,
    isLogin,
    isFirstLogin: isFirstLogin(state, request),
    summary: cachedSummary(state, request),
    fromPage: isFromPage(request),
    keyType: 'keyType' in task ? task.keyType : undefined,
    code:
      stage === 'scanning' && account && attempt?.uuid
        ? pairingCode(account, attempt.uuid, attempt.key, attempt.relay)
        : undefined,
    expiresAt: answerBy !== undefined && lapse > state.meta.nowAt && !isLogin ? Math.min(answerBy, lapse) : answerBy,
    hasLapsed: lapse <= state.meta.nowAt,
    text: text && abridged(text, TEXT_SHOWN),
    changes: updatesIn(operations).flatMap((update) => changesIn(update, factsFor(state, request))),
    accounts: stage === 'naming' ? usedAccounts(state) : undefined,
    consequences: consequencesFor(state, request, [
      ...warnings,
      ...(question?.about === 'mistake' ? question.concerns : []),
    ]),
    warnings,
    question,
    topic: stage === 'asking' ? request.topic : undefined,
    hasDetails: operations.length > 0 || task.type === 'decrypt' || isCut,
    isProbe: attempt?.purpose === 'probe',
    isForService: isForService(state, request),
    advice: adviceOn(state, request),
    carriesOn: canCarryOn(request),
    soleReceiver: soleReceiverOf(request),
    parties: partiesOf(state, request),
    isLoginText: isLoginText(request),
    tip: tipFor(state, request),
    signingLink: request.signingLink,
    resends: request.resends,
    paidBefore: request.unstored.paidBefore,
  }
}

/** A broadcast or signature that its site has withdrawn stays in view for as long as the phone shows it. */
const isShown = (request: Request) => isUnsettled(request) || (screenOf(request) && request.place === 'wallet')

/** What needs the user here comes first: a QR code below the fold cannot be scanned. */
const urgency = (request: Request) => (isLoggingIn(request) ? 2 : Number(['asking', 'naming'].includes(request.phase)))

export const cardsOf = (state: State): Card[] =>
  requestsWhere(state, isShown)
    .sort((a, b) => urgency(b) - urgency(a))
    .map((request) => cardFor(state, request))

/** The rows in Activity of the requests that have no card any more, though the phone still shows them. */
export const cancelledOnPhone = (state: State): number[] =>
  requestsWhere(state, (request) => request.place === 'dismissed' && isOnPhone(request)).flatMap(
    ({ logged }) => logged?.order ?? [],
  )

/** All that the wallet is asked, unshortened. */
export function detailsOf(request: Request): string {
  const { task } = request
  if (task.type === 'broadcast' || task.type === 'draft') return JSON.stringify(shownOperationsOf(request), null, 2)
  if (task.type === 'transaction') return JSON.stringify(task.transaction, null, 2)
  if (task.type === 'challenge') return readableText(task.challenge)
  return task.type === 'decrypt' ? task.memo : ''
}
