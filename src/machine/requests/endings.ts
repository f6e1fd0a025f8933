import { codeOf, type Failure } from '../../messages/errors.ts'
import { type Approval, isBroadcast, type Outcome } from '../../messages/task.ts'
import { touch, type Turn } from '../events.ts'
import { closeBroadcast, doubt, updateBroadcast } from '../ledger/broadcasts.ts'
import { dropBroadcast } from '../ledger/retention.ts'
import { isAwaited, isExposed, isLoggingIn, isOnWire, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { LOOKING_MS, OUTCOME_KEPT_MS, TRANSACTION_KEPT_MS } from '../timing.ts'
import { endStatus, log, showFinding } from './activity.ts'
import { holdPhone } from './pauses.ts'
import { findSession, noteLogin } from './sessions.ts'

export function reply(turn: Turn, request: Request, outcome: Outcome): void {
  const { id, kind, account } = request
  turn.effects.push({ type: 'update', id, update: { kind, account, status: endStatus(outcome) } })
  turn.effects.push({ type: 'reply', id, outcome })
}

/** Gives the page its one outcome. Nothing else sets it, and it is never set twice. */
export function settle(turn: Turn, request: Request, outcome: Outcome): void {
  if (request.outcome) return
  request.outcome = outcome
  if (outcome.ok) noteLogin(turn, request)
  else doubt(turn, request)
  touch(turn, request)
  if (isAwaited(request)) reply(turn, request, outcome)
}

export function forget(turn: Turn, request: Request): void {
  turn.state.requests.delete(request.id)
  turn.changes.requests.set(request.id, undefined)
}

/** An ended request can be kept a day for its page. It needs nothing but its outcome, so it keeps no key, text or name. */
export function erasePayload(request: Request): void {
  request.task = { type: 'login' }
  request.attempt = request.unverified = request.failure = request.logged = request.note = request.app = undefined
  request.concerns = request.vetting = request.topic = request.agreed = request.obstacles = undefined
}

/** Stops following a request. */
export function end(turn: Turn, request: Request): void {
  closeBroadcast(turn, request)
  updateBroadcast(turn, request.id, (broadcast) => showFinding(turn, broadcast))
  if (request.caller === 'served' || request.caller === 'popup') forget(turn, request)
  else touch(turn, request)
  request.phase = 'ended'
  request.deadline = turn.now + (request.transaction ? TRANSACTION_KEPT_MS : OUTCOME_KEPT_MS)
  request.orphanDeadline = undefined
  if (isLoggingIn(request)) request.place = 'here'
  erasePayload(request)
}

const isSureRefusal = ({ reason, mayHaveBroadcast }: Failure) => reason === 'rejected' && !mayHaveBroadcast

function failed(request: Request, failure: Failure): Outcome {
  // A held retry was never sent, but what it repeats may have been.
  const isUnsure = isExposed(request) ? !isSureRefusal(failure) : request.earlier !== undefined
  const mayHaveBroadcast = isBroadcast(request) ? isUnsure : undefined
  // Hive Engine's balances are nothing to the chain, so they explain no failure.
  const isUnexplained = failure.reason === 'walletFailed' && !failure.detail
  const likely = isUnexplained ? request.obstacles?.find(({ is }) => is !== 'tokens' && is !== 'stake') : undefined
  return { ok: false, failure: { ...failure, ...(likely && { likely }), mayHaveBroadcast }, account: request.account }
}

export function approve(turn: Turn, request: Request, approval: Approval): void {
  // A broadcast that the wallet approves after a cancel did happen, and the activity list must say so.
  if (!request.outcome || isBroadcast(request)) log(turn, request, { ok: true, approval })
  if (request.outcome && isBroadcast(request)) turn.state.meta.hasNews = true
  settle(turn, request, { ok: true, approval })
  end(turn, request)
}

/** Nobody chose this failure, and the broadcast may have gone through in spite of it. */
function deservesLook({ state }: Turn, request: Request, { reason }: Failure): boolean {
  const { task, outcome } = request
  if (task.type !== 'broadcast' || outcome || !isOnWire(request) || !isExposed(request)) return false
  return (
    !['rejected', 'cancelled', 'blocked'].includes(codeOf(reason)) && (state.settings.lookUps || task.confirm === true)
  )
}

export function fail(turn: Turn, request: Request, failure: Failure): void {
  if (isSureRefusal(failure)) dropBroadcast(turn, request.id)
  if (deservesLook(turn, request, failure)) {
    closeBroadcast(turn, request)
    Object.assign(request, { phase: 'looking', failure, attempt: undefined, deadline: turn.now + LOOKING_MS })
    return touch(turn, request)
  }
  const outcome = failed(request, failure)
  // Otherwise any site could push everything else out of the activity list, with logins that nobody saw.
  const unseen = failure.reason === 'pageCancelled' && request.pairing !== 'never' && request.place === 'here'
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
    settle(turn, request, outcome)
    log(turn, request, { ok: true, approval: { account, transaction } })
    end(turn, request)
  } else if (account && isExposed(request) && isOnWire(request)) {
    if (attempt?.wallet && failure.reason !== 'userCancelled') holdPhone(turn, attempt.wallet, account)
    log(turn, request, outcome)
    settle(turn, request, outcome)
  } else {
    fail(turn, request, failure)
  }
}

/** Only for a request whose task has not been sent. */
export function requeue(turn: Turn, request: Request): void {
  dropBroadcast(turn, request.id)
  request.phase = 'queued'
  request.attempt = request.deadline = undefined
  touch(turn, request)
}
