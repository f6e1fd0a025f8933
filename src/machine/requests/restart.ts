import { DEFAULT_SETTINGS } from '../../messages/settings.ts'
import { reportFinding, storeRequest, type Step } from '../events.ts'
import { closeBroadcast, noteSiteInDoubt, openBroadcast } from '../ledger/broadcasts.ts'
import { resumeReads } from '../ledger/node-reads.ts'
import { addRecord, createIndex } from '../ledger/records.ts'
import { createLedger } from '../ledger/watch.ts'
import { isLive, requestsWhere } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import type { Snapshot } from '../stored.ts'
import { OUTCOME_KEPT_MS, RESUME_MS, USUAL_LIFETIME_MS } from '../timing.ts'
import { loseAttempt } from './attempts.ts'
import { requeue } from './endings.ts'
import { noteSent } from './pauses.ts'
import { setDeadline } from './phases.ts'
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
    broadcasts: new Map(),
    index: createIndex(),
    ledger: createLedger(blocks),
    connections: new Map(),
    sockets: 0,
    recentUuids: new Set(),
  }
  for (const session of sessions) indexSession(state, session)
  for (const broadcast of broadcasts.toSorted((a, b) => a.sent - b.sent)) addRecord(state, broadcast)
  return state
}

/** Format 1 kept no record of its broadcasts. */
function recordIfFormat1(step: Step, request: Request): void {
  const { id, attempt, transaction, started, deadline = step.now + USUAL_LIFETIME_MS } = request
  if (step.state.broadcasts.has(id) || request.vetting.earlier || !(transaction || attempt?.purpose === 'task')) return
  if (request.task.type !== 'broadcast') return
  openBroadcast({ ...step, now: started, nowAt: step.nowAt - step.now + started }, request, deadline)
  if (transaction) closeBroadcast(step, request)
}

/** Picks up what the last background left unfinished. */
export function onRestored(step: Step): void {
  resumeReads(step)
  for (const broadcast of step.state.broadcasts.values()) {
    // A row of format 2 may say that it is not on the chain, which is now to be proved.
    if (broadcast.row?.finding && broadcast.row.finding.is !== broadcast.finding) reportFinding(step, broadcast)
  }
  // Their pages may have been reloaded while nobody was listening.
  for (const request of requestsWhere(step.state, ({ caller }) => caller === 'away')) noteSiteInDoubt(step, request)
  for (const request of requestsWhere(step.state, isLive)) {
    const { phase, deadline = 0 } = request
    recordIfFormat1(step, request)
    // The answers that it was waiting for went with the last background.
    const { listed, missing, accounts } = request.vetting.lookups ?? {}
    if (phase === 'queued' && [listed, missing, accounts].includes(undefined)) request.vetting.lookups = undefined
    if (request.caller === 'away') request.unstored.orphanDeadline = step.now + RESUME_MS
    if (phase === 'saving' || phase === 'sent') {
      noteSent(step, request, step.state.meta.greeting)
      loseAttempt(step, request, { reason: 'interrupted' })
    } else if (phase === 'queued' || phase === 'preparing') {
      requeue(step, request)
    } else if (request.unverified) {
      verify(step, request, request.unverified)
    } else if (deadline > step.now - OUTCOME_KEPT_MS) {
      // The clock may have jumped while no background ran, so ask the relay before calling anything expired.
      setDeadline(request, Math.max(deadline, step.now + RESUME_MS))
    }
  }
}

/** The browser cleared the database. Without this, the next start would be back on the public relay. */
export function storeAgain(step: Step): void {
  const { state, changes } = step
  changes.settings = state.settings
  for (const session of allSessions(state)) putSession(step, session)
  for (const [id, request] of state.requests) changes.requests.set(id, request)
  for (const [number, block] of state.ledger.blocks) changes.blocks.set(number, block)
  for (const [id, broadcast] of state.broadcasts) changes.broadcasts.set(id, broadcast)
}

/** Machine time may stand still while the computer sleeps, but sites have been kept waiting all the same. */
export function onSlept(step: Step, ms: number): void {
  for (const request of step.state.requests.values()) {
    noteSiteInDoubt(step, request)
    storeRequest(step, request)
    request.sleptMs = (request.sleptMs ?? 0) + ms
  }
}
