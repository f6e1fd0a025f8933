import { codeOf, type Failure, isObstacle, withChoice } from '../../messages/errors.ts'
import { type Approval, isBroadcast, type Outcome } from '../../messages/task.ts'
import { storeRequest, type Step } from '../events.ts'
import { closeBroadcast, noteSiteInDoubt, updateBroadcast } from '../ledger/broadcasts.ts'
import { dropBroadcast } from '../ledger/retention.ts'
import { markAsNews } from '../rows.ts'
import { hasCaller, mayBeWithWallet, isLoggingIn, hasFrameOut, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { endStatus, log } from './activity.ts'
import { showFinding } from './findings.ts'
import { holdPhone } from './pauses.ts'
import { toEnded, toQueued, toSearching } from './phases.ts'
import { findSession, noteLogin } from './sessions.ts'

export function reply(step: Step, request: Request, outcome: Outcome): void {
  const { id, kind, account } = request
  step.effects.push({ type: 'update', id, update: { kind, account, status: endStatus(outcome) } })
  step.effects.push({ type: 'reply', id, outcome })
}

/** Gives the page its one outcome. Nothing else sets it, and it is never set twice. */
export function settle(step: Step, request: Request, outcome: Outcome): void {
  if (request.outcome) return
  request.outcome = outcome
  if (outcome.ok) noteLogin(step, request)
  // A site that never gets the signature cannot send the transaction.
  else if (request.task.type === 'transaction') dropBroadcast(step, request.id)
  else noteSiteInDoubt(step, request)
  storeRequest(step, request)
  if (hasCaller(request)) reply(step, request, outcome)
}

export function forget(step: Step, request: Request): void {
  step.state.requests.delete(request.id)
  step.changes.requests.set(request.id, undefined)
}

/** Stops following a request. */
export function end(step: Step, request: Request): void {
  closeBroadcast(step, request)
  updateBroadcast(step, request.id, (broadcast) => showFinding(step, broadcast))
  toEnded(step, request)
  if (isLoggingIn(request)) request.place = 'here'
  if (request.caller === 'served' || request.caller === 'popup') forget(step, request)
}

const isSureRefusal = ({ reason, mayHaveBroadcast }: Failure) => reason === 'rejected' && !mayHaveBroadcast

function failed(request: Request, failure: Failure): Outcome {
  // A held retry was never sent, but what it repeats may have been.
  const isUnsure = mayBeWithWallet(request) ? !isSureRefusal(failure) : request.vetting.earlier !== undefined
  const mayHaveBroadcast = isBroadcast(request) ? isUnsure || request.isResent === true : undefined
  const isUnexplained = failure.reason === 'walletFailed' && !failure.detail
  const likely = isUnexplained ? request.unstored.preflight?.find(isObstacle) : undefined
  const explained = { ...withChoice(failure, request.routedBy), ...(likely && { likely }), mayHaveBroadcast }
  return { ok: false, failure: explained, account: request.account }
}

export function approve(step: Step, request: Request, approval: Approval): void {
  // A broadcast that the wallet approves after a cancel did happen, and the activity list must say so.
  if (!request.outcome || isBroadcast(request)) log(step, request, { ok: true, approval })
  if (request.outcome && isBroadcast(request) && request.logged) markAsNews(step, request.logged.order)
  settle(step, request, { ok: true, approval })
  end(step, request)
}

/** Nobody chose this failure, and the broadcast may have gone through in spite of it. */
function isWorthSearching({ state }: Step, request: Request, { reason }: Failure): boolean {
  const { task, outcome } = request
  if (task.type !== 'broadcast' || outcome || !hasFrameOut(request) || !mayBeWithWallet(request)) return false
  return (
    !['rejected', 'cancelled', 'blocked'].includes(codeOf(reason)) && (state.settings.lookUps || task.confirm === true)
  )
}

export function fail(step: Step, request: Request, failure: Failure): void {
  if (isSureRefusal(failure)) dropBroadcast(step, request.id)
  if (isWorthSearching(step, request, failure)) {
    closeBroadcast(step, request)
    return toSearching(step, request, failure)
  }
  const outcome = failed(request, failure)
  // Otherwise any site could push everything else out of the activity list, with logins that nobody saw.
  const unseen = failure.reason === 'pageCancelled' && request.pairing !== 'never' && request.place === 'here'
  if ((!request.outcome && !unseen) || failure.reason === 'rejected') log(step, request, outcome)
  settle(step, request, outcome)
  end(step, request)
}

/** For a request that was never sent, and is to have no row in Activity. */
export function failUnlogged(step: Step, request: Request, failure: Failure): void {
  settle(step, request, failed(request, failure))
  end(step, request)
}

/** Fails a login, and with it the calls that would otherwise show the same login again, one after another. */
export function failLogin(step: Step, login: Request, failure: Failure): void {
  const { origin, account } = login
  fail(step, login, failure)
  const waiting = requestsWhere(step.state, (other) => {
    if (other.origin !== origin || other.phase !== 'queued' || other.pairing === 'never') return false
    const hasSession = other.account ? findSession(step.state, origin, other.account) : step.state.sessions.has(origin)
    if (hasSession && other.pairing !== 'always') return false
    return failure.reason === 'userCancelled' || !other.account || other.account === account
  })
  for (const other of waiting) fail(step, other, failure)
}

/** Cancels a request. HiveAuth cannot take back one that was sent, so that one is followed to its end. */
export function withdraw(step: Step, request: Request, failure: Failure): void {
  if (request.outcome) return
  const { account, transaction, attempt } = request
  const outcome = failed(request, failure)
  if (account && transaction) {
    settle(step, request, outcome)
    log(step, request, { ok: true, approval: { account, transaction } })
    end(step, request)
  } else if (account && mayBeWithWallet(request) && hasFrameOut(request)) {
    if (attempt?.wallet && failure.reason !== 'userCancelled') holdPhone(step, attempt.wallet, account)
    log(step, request, outcome)
    settle(step, request, outcome)
  } else {
    fail(step, request, failure)
  }
}

/** Only for a request whose task has not been sent. */
export function requeue(step: Step, request: Request): void {
  dropBroadcast(step, request.id)
  toQueued(step, request)
}
