// What the relay's news means for the frame that a request has under way.
import type { Failure } from '../../messages/errors.ts'
import type { Step } from '../events.ts'
import { updateBroadcast } from '../ledger/broadcasts.ts'
import type { News } from '../relay/news.ts'
import { isLive, isPairing, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { CODES_PER_LOGIN, NOTABLE_SKEW_MS } from '../timing.ts'
import { onAnswer, onLateAnswer } from './answers.ts'
import { fail, failLogin, requeue } from './endings.ts'
import { holdPhone } from './pauses.ts'
import { toPending } from './phases.ts'
import { findSession } from './sessions.ts'

/** Ends an attempt that can no longer be answered. Only a pairing is tried again, and always with a new key. */
export function loseAttempt(step: Step, request: Request, failure: Failure): void {
  const { attempt, account } = request
  // The phone's clock may be behind, and its screen closes when the request runs out there.
  if (attempt?.purpose === 'task' && attempt.wallet && account) holdPhone(step, attempt.wallet, account)
  // A service wallet cannot read a login that was made with the wrong secret, and says nothing.
  if (attempt?.purpose === 'service' && failure.reason === 'expired')
    failLogin(step, request, { reason: 'serviceSilent' })
  else if (attempt?.purpose !== 'pair') fail(step, request, failure)
  else if (request.codes < CODES_PER_LOGIN) requeue(step, request)
  else failLogin(step, request, failure.reason === 'expired' ? { reason: 'loginExpired' } : failure)
}

function relayOf({ state }: Step, { attempt, origin, account, pairing }: Request): string {
  const session = account && pairing !== 'always' ? findSession(state, origin, account) : undefined
  return attempt?.relay ?? session?.relay ?? state.settings.relay
}

function onAccepted(step: Step, { request, uuid, lifetimeMs, skew }: Extract<News, { is: 'accepted' }>): void {
  if (!request.attempt) return
  const notableSkew = (step.state.meta.skew = Math.abs(skew) > NOTABLE_SKEW_MS ? Math.round(skew) : 0)
  const deadline = step.now + lifetimeMs
  toPending(step, request, { ...request.attempt, uuid, accepted: step.now, skew: notableSkew }, deadline)
  updateBroadcast(step, request.id, (broadcast) => {
    Object.assign(broadcast, { uuid, approvalDeadline: deadline })
    broadcast.clockOffsets = [...broadcast.clockOffsets, step.nowAt + skew - step.now]
  })
}

function actOn(step: Step, news: News): void {
  switch (news.is) {
    case 'accepted':
      return onAccepted(step, news)
    case 'answered':
      return onAnswer(step, news.request, news.frame)
    case 'failed':
      return fail(step, news.request, news.failure)
    case 'lost':
      return loseAttempt(step, news.request, news.failure)
    case 'unsent':
      if (isPairing(news.request)) news.request.codes--
      return requeue(step, news.request)
    case 'late':
      return onLateAnswer(step, news.broadcast, news.frame)
    case 'tooNew':
      for (const request of requestsWhere(step.state, (one) => isLive(one) && !one.transaction)) {
        if (relayOf(step, request) === news.relay) fail(step, request, { reason: 'newerProtocol' })
      }
  }
}

export function actOnRelayNews(step: Step, allNews: Iterable<News>): void {
  for (const news of allNews) actOn(step, news)
}
