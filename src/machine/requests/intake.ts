import type { Reason } from '../../messages/errors.ts'
import { MAX_UNSETTLED_PER_ORIGIN } from '../../messages/limits.ts'
import { isBroadcast } from '../../messages/task.ts'
import { type SubmitEvent, storeRequest, type Step } from '../events.ts'
import { noteSuccessTold, noteSiteInDoubt } from '../ledger/broadcasts.ts'
import { isReaction } from '../ledger/identity.ts'
import { keepConnection } from '../relay/connections.ts'
import { mayBeWithWallet, isFromPage, isLive, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { READY_MS } from '../timing.ts'
import { logBlocked } from './activity.ts'
import { forget, reply, withdraw } from './endings.ts'
import { withdrawSuperseded } from './resend.ts'
import { findSession, isBlocked, sessionsOf } from './sessions.ts'

/** Withdrawn requests count here too, or a loop of call and abort could fill the relay. */
const MAX_LIVE_PER_ORIGIN = 2 * MAX_UNSETTLED_PER_ORIGIN

/** Outcomes that no page came for. Dropping one is safe: a page that does come gets an error, never a resend. */
const MAX_UNCLAIMED_PER_ORIGIN = 2 * MAX_UNSETTLED_PER_ORIGIN

function refusalFor(step: Step, { origin, submission, resumed, aborted, fromPage }: SubmitEvent): Reason | undefined {
  const isForPhone = submission.signer !== 'desktop'
  // The page posted this before a restart, and it is not in storage. It was probably never sent, but it may have been.
  if (isForPhone && resumed && isBroadcast(submission)) return 'interrupted'
  if (aborted) return 'pageCancelled'
  if (!fromPage) return undefined
  if (isForPhone && isBlocked(step.state.settings, origin)) return 'blocked'
  const live = requestsWhere(step.state, (request) => request.origin === origin && isLive(request))
  const unsettled = live.filter((request) => isFromPage(request) && !request.outcome)
  if (unsettled.length >= MAX_UNSETTLED_PER_ORIGIN || live.length >= MAX_LIVE_PER_ORIGIN) return 'rateLimited'
  const sessions = sessionsOf(step.state, origin)
  const loggedIn = sessions.some(({ account }) => account === (submission.account ?? account))
  return isForPhone && submission.pairing === 'never' && !loggedIn ? 'notLoggedIn' : undefined
}

function resume(step: Step, request: Request, aborted?: boolean): void {
  request.caller = 'waiting'
  request.unstored.orphanDeadline = undefined
  if (request.outcome) reply(step, request, request.outcome)
  else if (aborted) withdraw(step, request, { reason: 'pageCancelled' })
}

export function onSubmit(step: Step, event: SubmitEvent): void {
  const { id, origin, submission, fromPage, gesture = '' } = event
  const known = step.state.requests.get(id)
  if (known) return resume(step, known, event.aborted)

  const reason = refusalFor(step, event)
  if (reason === 'blocked') logBlocked(step, event)
  if (reason) {
    const failure = { reason, mayHaveBroadcast: isBroadcast(submission) ? reason === 'interrupted' : undefined }
    step.effects.push({ type: 'reply', id, outcome: { ok: false, failure, account: submission.account } })
    return
  }
  const unclaimed = requestsWhere(step.state, (request) => request.origin === origin && !isLive(request))
  for (const request of unclaimed.slice(0, -MAX_UNCLAIMED_PER_ORIGIN)) forget(step, request)
  const request: Request = {
    ...submission,
    id,
    origin,
    caller: fromPage ? 'waiting' : 'popup',
    place: 'here',
    gesture,
    order: ++step.state.meta.order,
    arrived: event.made ?? step.now,
    started: step.now,
    phase: 'queued',
    codes: 0,
    vetting: {},
    unstored: {},
  }
  step.state.requests.set(id, request)
  withdrawSuperseded(step, request)
  storeRequest(step, request)
}

export function onReady(step: Step, origin: string): void {
  if (isBlocked(step.state.settings, origin)) return
  for (const { relay } of sessionsOf(step.state, origin)) keepConnection(step, relay, READY_MS)
}

export function onReceived(step: Step, request: Request): void {
  if (!request.outcome) return
  request.caller = 'served'
  noteSuccessTold(step, request)
  if (isLive(request)) storeRequest(step, request)
  else forget(step, request)
}

/** What the wallet may already hold is followed to its end: the page may come back, and the user wants to know. */
export function onPageLeft(step: Step, request: Request): void {
  // After a restart of the browser it may be days old.
  const isRestored = request.unstored.orphanDeadline !== undefined
  if (request.caller === 'waiting') request.caller = 'away'
  request.unstored.orphanDeadline = undefined
  noteSiteInDoubt(step, request)
  // Nothing on the page depends on the answer to a vote, and the user has moved on believing that it is cast.
  const carriesOn =
    isReaction(request.task) &&
    findSession(step.state, request.origin, request.account ?? '') &&
    request.phase !== 'asking'
  if (!mayBeWithWallet(request) && (!carriesOn || isRestored)) withdraw(step, request, { reason: 'pageClosed' })
}
