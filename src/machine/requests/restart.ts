import { DEFAULT_SETTINGS } from '../../messages/settings.ts'
import { reportFinding, touch, type Turn } from '../events.ts'
import { closeBroadcast, doubt, openBroadcast } from '../ledger/broadcasts.ts'
import { resumeReading } from '../ledger/node-reads.ts'
import { createLedger } from '../ledger/watch.ts'
import { isLive, requestsWhere } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import type { Snapshot } from '../stored.ts'
import { OUTCOME_KEPT_MS, RESUME_MS, USUAL_LIFETIME_MS } from '../timing.ts'
import { loseAttempt } from './attempts.ts'
import { requeue } from './endings.ts'
import { noteSent } from './pauses.ts'
import { allSessions, indexSession, putSession } from './sessions.ts'
import { verify } from './verify.ts'

export function stateFrom(
  { meta, settings, sessions, requests, broadcasts, blocks = [] }: Snapshot,
  nowAt: number,
): State {
  // A clock that was set back counts as no time passed.
  const now = meta ? meta.now + Math.max(0, nowAt - meta.nowAt) : 0
  const state: State = {
    meta: { nonce: 0, order: 0, activityOrder: 0, holds: {}, ...meta, now, nowAt },
    settings: { ...DEFAULT_SETTINGS, ...settings },
    sessions: new Map(),
    sweepAt: Infinity,
    requests: new Map(requests.toSorted((a, b) => a.order - b.order).map((request) => [request.id, request])),
    broadcasts: new Map(broadcasts.toSorted((a, b) => a.sent - b.sent).map((broadcast) => [broadcast.id, broadcast])),
    ledger: createLedger(blocks),
    links: new Map(),
    sockets: 0,
    seen: new Set(),
  }
  for (const session of sessions) indexSession(state, session)
  return state
}

/** Format 1 kept no record of its broadcasts. */
function recordIfFormat1(turn: Turn, request: Request): void {
  const { id, attempt, transaction, started, deadline = turn.now + USUAL_LIFETIME_MS } = request
  if (turn.state.broadcasts.has(id) || request.earlier || !(transaction || attempt?.purpose === 'task')) return
  openBroadcast({ ...turn, now: started, nowAt: turn.nowAt - turn.now + started }, request, deadline)
  if (transaction) closeBroadcast(turn, request)
}

/** Picks up what the last background left unfinished. */
export function onRestored(turn: Turn): void {
  resumeReading(turn)
  for (const broadcast of turn.state.broadcasts.values()) {
    // A row of format 2 may say that it is not on the chain, which is now to be proved.
    if (broadcast.row?.finding && broadcast.row.finding.is !== broadcast.finding) reportFinding(turn, broadcast)
  }
  // Their pages may have been reloaded while nobody was listening.
  for (const request of requestsWhere(turn.state, ({ caller }) => caller === 'away')) doubt(turn, request)
  for (const request of requestsWhere(turn.state, isLive)) {
    const { phase, deadline = 0 } = request
    recordIfFormat1(turn, request)
    // The answers that it was waiting for went with the last background.
    if ([request.vetting?.listed, request.vetting?.missing].includes(undefined) && phase === 'queued')
      request.vetting = undefined
    if (request.caller === 'away') request.orphanDeadline = turn.now + RESUME_MS
    if (phase === 'saving' || phase === 'sent') {
      noteSent(turn, request, turn.state.meta.greeting)
      loseAttempt(turn, request, { reason: 'interrupted' })
    } else if (phase === 'queued' || phase === 'preparing') {
      requeue(turn, request)
    } else if (request.unverified) {
      verify(turn, request, request.unverified)
    } else if (deadline > turn.now - OUTCOME_KEPT_MS) {
      // The clock may have jumped while no background ran, so ask the relay before calling anything expired.
      request.deadline = Math.max(deadline, turn.now + RESUME_MS)
    }
  }
}

/** The browser cleared the database. Without this, the next start would be back on the public relay. */
export function storeAgain(turn: Turn): void {
  const { state, changes } = turn
  changes.settings = state.settings
  for (const session of allSessions(state)) putSession(turn, session)
  for (const [id, request] of state.requests) changes.requests.set(id, request)
  for (const [number, block] of state.ledger.blocks) changes.blocks.set(number, block)
  for (const [id, broadcast] of state.broadcasts) changes.broadcasts.set(id, broadcast)
}

/** Machine time may stand still while the computer sleeps, but sites have been kept waiting all the same. */
export function onSlept(turn: Turn, ms: number): void {
  for (const request of turn.state.requests.values()) {
    doubt(turn, request)
    touch(turn, request)
    request.sleptMs = (request.sleptMs ?? 0) + ms
  }
}
