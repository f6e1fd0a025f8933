import type { Reason } from '../../messages/errors.ts'
import { MAX_UNSETTLED_PER_ORIGIN } from '../../messages/limits.ts'
import { isBroadcast } from '../../messages/task.ts'
import { type SubmitEvent, touch, type Turn } from '../events.ts'
import { assure, doubt } from '../ledger/broadcasts.ts'
import { keepLink } from '../relay/links.ts'
import { isExposed, isFromPage, isLive, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { READY_MS } from '../timing.ts'
import { forget, reply, withdraw } from './endings.ts'
import { isBlocked, sessionsOf } from './sessions.ts'

/** Withdrawn requests count here too, or a loop of call and abort could fill the relay. */
const MAX_LIVE_PER_ORIGIN = 2 * MAX_UNSETTLED_PER_ORIGIN

/** Outcomes that no page came for. Dropping one is safe: a page that does come gets an error, never a resend. */
const MAX_UNCLAIMED_PER_ORIGIN = 2 * MAX_UNSETTLED_PER_ORIGIN

function refusalFor(turn: Turn, { origin, submission, resumed, aborted, fromPage }: SubmitEvent): Reason | undefined {
  const isForPhone = submission.signer !== 'desktop'
  // Most likely it was never saved and so never sent. But "most likely" is no ground for sending money.
  if (isForPhone && resumed && isBroadcast(submission)) return 'interrupted'
  if (aborted) return 'pageCancelled'
  if (!fromPage) return undefined
  if (isForPhone && isBlocked(turn.state.settings, origin)) return 'blocked'
  const live = requestsWhere(turn.state, (request) => request.origin === origin && isLive(request))
  const unsettled = live.filter((request) => isFromPage(request) && !request.outcome)
  if (unsettled.length >= MAX_UNSETTLED_PER_ORIGIN || live.length >= MAX_LIVE_PER_ORIGIN) return 'rateLimited'
  const sessions = sessionsOf(turn.state, origin)
  const loggedIn = sessions.some(({ account }) => account === (submission.account ?? account))
  return isForPhone && submission.pairing === 'never' && !loggedIn ? 'notLoggedIn' : undefined
}

function resume(turn: Turn, request: Request, aborted?: boolean): void {
  request.caller = 'waiting'
  request.orphanDeadline = undefined
  if (request.outcome) reply(turn, request, request.outcome)
  else if (aborted) withdraw(turn, request, { reason: 'pageCancelled' })
}

export function onSubmit(turn: Turn, event: SubmitEvent): void {
  const { id, origin, submission, fromPage, gesture = '' } = event
  const known = turn.state.requests.get(id)
  if (known) return resume(turn, known, event.aborted)

  const reason = refusalFor(turn, event)
  if (reason) {
    const failure = { reason, mayHaveBroadcast: isBroadcast(submission) ? reason === 'interrupted' : undefined }
    turn.effects.push({ type: 'reply', id, outcome: { ok: false, failure, account: submission.account } })
    return
  }
  const unclaimed = requestsWhere(turn.state, (request) => request.origin === origin && !isLive(request))
  for (const request of unclaimed.slice(0, -MAX_UNCLAIMED_PER_ORIGIN)) forget(turn, request)
  const request: Request = {
    ...submission,
    id,
    origin,
    caller: fromPage ? 'waiting' : 'popup',
    place: 'here',
    gesture,
    order: ++turn.state.meta.order,
    arrived: event.made ?? turn.now,
    started: turn.now,
    phase: 'queued',
    codes: 0,
  }
  turn.state.requests.set(id, request)
  touch(turn, request)
}

export function onReady(turn: Turn, origin: string): void {
  if (isBlocked(turn.state.settings, origin)) return
  for (const { relay } of sessionsOf(turn.state, origin)) keepLink(turn, relay, READY_MS)
}

export function onReceived(turn: Turn, request: Request): void {
  if (!request.outcome) return
  request.caller = 'served'
  assure(turn, request)
  if (isLive(request)) touch(turn, request)
  else forget(turn, request)
}

/** What the wallet may already hold is followed to its end: the page may come back, and the user wants to know. */
export function onPageLeft(turn: Turn, request: Request): void {
  if (request.caller === 'waiting') request.caller = 'away'
  request.orphanDeadline = undefined
  doubt(turn, request)
  if (!isExposed(request)) withdraw(turn, request, { reason: 'pageClosed' })
}
