import { codeOf, type Failure } from '../messages/errors.ts'
import type { EndStatus } from '../messages/popup.ts'
import { type Approval, isBroadcast, type Outcome } from '../messages/task.ts'
import { summarise } from '../describe/summary.ts'
import { holdPhone } from './holds.ts'
import { isAwaited, isExposed, isLoggingIn, isOnWire, type Request, requestsWhere } from './state.ts'
import { findSession } from './sessions.ts'
import { OUTCOME_KEPT_MS } from './timing.ts'
import { touch, type Turn } from './turn.ts'

function endStatus(outcome: Outcome): EndStatus {
  if (outcome.ok) return 'approved'
  const code = codeOf(outcome.failure.reason)
  return code === 'rejected' || code === 'expired' || code === 'cancelled' ? code : 'failed'
}

export function reply(turn: Turn, request: Request, outcome: Outcome): void {
  const { id, kind, account } = request
  turn.effects.push({ type: 'update', id, update: { kind, account, status: endStatus(outcome) } })
  turn.effects.push({ type: 'reply', id, outcome })
}

export function log(turn: Turn, request: Request, outcome: Outcome): void {
  request.logged ??= { order: ++turn.state.meta.activityOrder, summary: summarise(request, 'brief') }
  const { origin, account, transaction } = request
  turn.changes.activity.set(request.logged.order, {
    ...request.logged,
    origin,
    account,
    endedAt: turn.nowAt,
    status: endStatus(outcome),
    failure: outcome.ok ? undefined : outcome.failure,
    transaction,
  })
}

/** Gives the page its one outcome. Nothing else sets it, and it is never set twice. */
export function settle(turn: Turn, request: Request, outcome: Outcome): void {
  if (request.outcome) return
  request.outcome = outcome
  touch(turn, request)
  if (isAwaited(request)) reply(turn, request, outcome)
}

export function forget(turn: Turn, request: Request): void {
  turn.state.requests.delete(request.id)
  turn.changes.requests.set(request.id, undefined)
}

/** Stops following a request, and drops its key and its payload. */
export function end(turn: Turn, request: Request): void {
  if (request.caller === 'served' || request.caller === 'popup') forget(turn, request)
  else touch(turn, request)
  request.phase = 'ended'
  request.deadline = turn.now + OUTCOME_KEPT_MS
  request.attempt = request.orphanDeadline = undefined
  if (isLoggingIn(request)) request.place = 'here'
  request.task = { type: 'login' }
}

function failed(request: Request, failure: Failure): Outcome {
  const mayHaveBroadcast = isBroadcast(request) ? isExposed(request) && failure.reason !== 'rejected' : undefined
  return { ok: false, failure: { ...failure, mayHaveBroadcast }, account: request.account }
}

export function approve(turn: Turn, request: Request, approval: Approval): void {
  // A broadcast that the wallet approves after a cancel did happen, and the activity list must say so.
  if (!request.outcome || isBroadcast(request)) log(turn, request, { ok: true, approval })
  settle(turn, request, { ok: true, approval })
  end(turn, request)
}

export function fail(turn: Turn, request: Request, failure: Failure): void {
  const outcome = failed(request, failure)
  // Otherwise any site could push everything else out of the activity list, with logins that nobody saw.
  const unseen = failure.reason === 'pageCancelled' && request.pairing !== 'never' && !isLoggingIn(request)
  if ((!request.outcome && !unseen) || failure.reason === 'rejected') log(turn, request, outcome)
  settle(turn, request, outcome)
  end(turn, request)
}

/** Fails a login, and with it the calls that would otherwise show the same login again, one after another. */
export function failLogin(turn: Turn, login: Request, failure: Failure): void {
  const { origin, account } = login
  fail(turn, login, failure)
  const waiting = requestsWhere(turn.state, (other) => {
    if (other.origin !== origin || other.phase !== 'queued' || other.pairing === 'never') return false
    const hasSession = other.account ? findSession(turn.state, origin, other.account) : turn.state.sessions.has(origin)
    if (hasSession && other.pairing !== 'always') return false
    return failure.reason === 'userCancelled' || !other.account || other.account === account
  })
  for (const other of waiting) fail(turn, other, failure)
}

/** Cancels a request. HiveAuth cannot take back one that was sent, so that one is followed to its end. */
export function withdraw(turn: Turn, request: Request, failure: Failure): void {
  if (request.outcome) return
  const { account, transaction, attempt } = request
  const outcome = failed(request, failure)
  if (account && transaction) {
    log(turn, request, { ok: true, approval: { account, transaction } })
    settle(turn, request, outcome)
    end(turn, request)
  } else if (account && isExposed(request) && isOnWire(request)) {
    if (attempt?.wallet && failure.reason !== 'userCancelled') holdPhone(turn, attempt.wallet, account)
    log(turn, request, outcome)
    settle(turn, request, outcome)
  } else {
    fail(turn, request, failure)
  }
}
