// What the relay's news means for the frame that a request has under way.
import type { Failure } from '../../messages/errors.ts'
import { touch, type Turn } from '../events.ts'
import { updateBroadcast } from '../ledger/broadcasts.ts'
import type { News } from '../relay/news.ts'
import { isLive, isPairing, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { CODES_PER_LOGIN, NOTABLE_SKEW_MS } from '../timing.ts'
import { onAnswer, onLateAnswer } from './answers.ts'
import { fail, failLogin, requeue } from './endings.ts'
import { holdPhone } from './pauses.ts'
import { findSession } from './sessions.ts'

/** Ends an attempt that can no longer be answered. Only a pairing is tried again, and always with a new key. */
export function loseAttempt(turn: Turn, request: Request, failure: Failure): void {
  const { attempt, account } = request
  // The phone's clock may be behind, and its screen closes when the request runs out there.
  if (attempt?.purpose === 'task' && attempt.wallet && account) holdPhone(turn, attempt.wallet, account)
  if (attempt?.purpose !== 'pair') fail(turn, request, failure)
  else if (request.codes < CODES_PER_LOGIN) requeue(turn, request)
  else failLogin(turn, request, failure.reason === 'expired' ? { reason: 'loginExpired' } : failure)
}

function relayOf({ state }: Turn, { attempt, origin, account, pairing }: Request): string {
  const session = account && pairing !== 'always' ? findSession(state, origin, account) : undefined
  return attempt?.relay ?? session?.relay ?? state.settings.relay
}

function onAccepted(turn: Turn, { request, uuid, lifetimeMs, skew }: Extract<News, { is: 'accepted' }>): void {
  if (!request.attempt) return
  request.attempt.uuid = uuid
  request.attempt.accepted = turn.now
  request.attempt.skew = turn.state.meta.skew = Math.abs(skew) > NOTABLE_SKEW_MS ? Math.round(skew) : 0
  request.phase = 'pending'
  request.deadline = turn.now + lifetimeMs
  updateBroadcast(turn, request.id, (broadcast) => {
    Object.assign(broadcast, { uuid, closes: request.deadline })
    broadcast.clocks = [...broadcast.clocks, turn.nowAt + skew - turn.now]
  })
  touch(turn, request)
}

function actOn(turn: Turn, news: News): void {
  switch (news.is) {
    case 'accepted':
      return onAccepted(turn, news)
    case 'answered':
      return onAnswer(turn, news.request, news.frame)
    case 'failed':
      return fail(turn, news.request, news.failure)
    case 'lost':
      return loseAttempt(turn, news.request, news.failure)
    case 'unsent':
      if (isPairing(news.request)) news.request.codes--
      return requeue(turn, news.request)
    case 'late':
      return onLateAnswer(turn, news.broadcast, news.frame)
    case 'tooNew':
      for (const request of requestsWhere(turn.state, (one) => isLive(one) && !one.transaction)) {
        if (relayOf(turn, request) === news.relay) fail(turn, request, { reason: 'newerProtocol' })
      }
  }
}

export function hear(turn: Turn, allNews: Iterable<News>): void {
  for (const news of allNews) actOn(turn, news)
}
