import { DEFAULT_SETTINGS } from '../messages/settings.ts'
import { awaitBlock } from './answers.ts'
import { loseAttempt, requeue } from './links.ts'
import { indexSession } from './sessions.ts'
import { isLive, requestsWhere, type Snapshot, type State } from './state.ts'
import { OUTCOME_KEPT_MS, RESUME_MS } from './timing.ts'
import type { Turn } from './turn.ts'

export function stateFrom({ meta, settings, sessions, requests }: Snapshot, nowAt: number): State {
  // A clock that was set back counts as no time passed.
  const now = meta ? meta.now + Math.max(0, nowAt - meta.nowAt) : 0
  const state: State = {
    meta: { nonce: 0, order: 0, activityOrder: 0, holds: {}, ...meta, now, nowAt },
    settings: { ...DEFAULT_SETTINGS, ...settings },
    sessions: new Map(),
    sweepAt: Infinity,
    requests: new Map(requests.toSorted((a, b) => a.order - b.order).map((request) => [request.id, request])),
    links: new Map(),
    sockets: 0,
    seen: new Set(),
  }
  for (const session of sessions) indexSession(state, session)
  return state
}

/** Picks up what the last background left unfinished. */
export function onRestored(turn: Turn): void {
  for (const request of requestsWhere(turn.state, isLive)) {
    const { phase, transaction, deadline = 0 } = request
    if (request.caller === 'away') request.orphanDeadline = turn.now + RESUME_MS
    if (phase === 'saving' || phase === 'sent') {
      if (request.attempt?.purpose === 'task') request.place = 'wallet'
      loseAttempt(turn, request, { reason: 'interrupted' })
    } else if (phase === 'queued' || phase === 'preparing') {
      requeue(turn, request)
    } else if (deadline > turn.now - OUTCOME_KEPT_MS) {
      // The clock may have jumped while no background ran, so ask the relay before calling anything expired.
      request.deadline = Math.max(deadline, turn.now + RESUME_MS)
      if (transaction) awaitBlock(turn, request, transaction)
    }
  }
}
