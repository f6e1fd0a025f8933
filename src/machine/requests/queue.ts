import { isWalletTask } from '../../has/requests.ts'
import { isFailure } from '../../messages/errors.ts'
import { fit, isWorthProbing } from '../../wallets/index.ts'
import { storeRequest, type Step } from '../events.ts'
import { rememberDesktopPayment } from '../ledger/desktop.ts'
import { expectedAccountOf } from '../ledger/duplicates.ts'
import { isReaction } from '../ledger/identity.ts'
import { awaitingRequest, connectionTo, maintainConnections } from '../relay/connections.ts'
import { hasCaller, isFromPage, isLive, isLoggingIn, requestsWhere } from '../selectors.ts'
import type { Connection, Request, StoredSession } from '../state.ts'
import { CONSENT_MS, UNREACHABLE_MS } from '../timing.ts'
import { awaitChain } from './confirm.ts'
import { end, fail, settle } from './endings.ts'
import { isChanging, laneOf, mustWait } from './pacing.ts'
import { holdLogins, isHeld, loginLane } from './pauses.ts'
import { setDeadline, toNaming, toPreparing } from './phases.ts'
import { runGuards, reviewQuestion } from './questions.ts'
import { beginAttempt } from './send.ts'
import { findSession, serviceFor, sessionsOf } from './sessions.ts'
import { askAboutLink, awaitsConfirmation } from './signing-links.ts'

/** What one pass over the queue has met so far. */
interface Pass {
  live: Request[]
  relays: Set<string>
  /** Lanes in which an earlier request is still waiting. Nothing overtakes it. */
  taken: Set<string>
}

/** Gives the connection to the relay once a frame can be sent on it. Until that is open, the request has a deadline. */
function reach(step: Step, pass: Pass, request: Request, relay: string): Connection | undefined {
  const connection = connectionTo(step, relay)
  pass.relays.add(relay)
  setDeadline(request, connection.status === 'open' ? undefined : (request.deadline ?? step.now + UNREACHABLE_MS))
  return connection.status === 'open' && !connection.awaiting ? connection : undefined
}

function pair(step: Step, pass: Pass, request: Request): void {
  const { origin, account } = request
  const { settings } = step.state
  const service = account !== undefined && serviceFor(settings, origin, account) !== undefined
  if (!isLoggingIn(request)) {
    const held = isFromPage(request) && isHeld(step, loginLane(origin))
    if (held || pass.live.some((other) => isLoggingIn(other) && other.origin === origin)) {
      // Its turn may be long in coming, but a relay that is down is reported now.
      if (account) reach(step, pass, request, settings.relay)
      return
    }
    request.place = 'login'
    holdLogins(step, origin)
    storeRequest(step, request)
  }
  if (!account) return toNaming(step, request)
  const connection = reach(step, pass, request, settings.relay)
  const purpose = service ? 'service' : 'pair'
  if (connection)
    beginAttempt(step, request, account, connection, { purpose, relay: connection.url, key: step.newKey() })
}

/** A repeated login shows no screen, so it needs no turn on the phone. */
function probeSession(step: Step, pass: Pass, request: Request, session: StoredSession): void {
  const { account, relay, key, token, wallet } = session
  const connection = reach(step, pass, request, relay)
  if (!connection || !hasCaller(request) || isChanging(pass.live, session)) return
  beginAttempt(step, request, account, connection, { purpose: 'probe', relay, key, token, wallet })
}

function useSession(step: Step, pass: Pass, request: Request, session: StoredSession): void {
  const { task, id } = request
  const { account, expiresAt, relay, key, token, wallet } = session
  if (task.type === 'login') {
    settle(step, request, { ok: true, approval: { account, expiresAt } })
    return end(step, request)
  }
  if (task.type === 'probe') return probeSession(step, pass, request, session)
  const lane = laneOf(session)
  // A request is checked when it arrives and when its turn comes, and not at every step of a long queue.
  if (request.unstored.hasPassed && pass.taken.has(lane)) return void reach(step, pass, request, relay)
  if (isWalletTask(task)) {
    const fitted = fit(wallet, task, account)
    if (isFailure(fitted)) {
      return isWorthProbing(wallet, task, account)
        ? probeSession(step, pass, request, session)
        : fail(step, request, fitted)
    }
  }
  const ruling = runGuards(step, request)
  request.unstored.hasPassed = ruling === 'pass'
  if (ruling !== 'pass' && ruling !== 'lookUp') return
  const connection = reach(step, pass, request, relay)
  const waits =
    ruling === 'lookUp' ||
    pass.taken.has(lane) ||
    !(hasCaller(request) || (isReaction(task) && !request.unstored.orphanDeadline)) ||
    mustWait(step, pass.live, request, session)
  pass.taken.add(lane)
  if (waits) return
  if (task.type === 'draft') {
    toPreparing(step, request)
    step.effects.push({ type: 'prepare', id, account, expected: expectedAccountOf(step.state, request) })
  } else if (connection) {
    beginAttempt(step, request, account, connection, { purpose: 'task', relay, key, token, wallet })
  }
}

/** The page passes the call on by itself, once it hears that it may. */
function releaseToDesktop(step: Step, request: Request): void {
  if (runGuards(step, request) !== 'pass' || !hasCaller(request)) return
  rememberDesktopPayment(step, request)
  settle(step, request, { ok: true, approval: { account: request.account ?? '', isForDesktop: true } })
  end(step, request)
}

function advance(step: Step, pass: Pass, request: Request): void {
  const { state } = step
  if (request.signer === 'desktop') return releaseToDesktop(step, request)
  if (state.settings.awaitsAgreement) return setDeadline(request, request.started + CONSENT_MS)
  if (awaitsConfirmation(request)) return askAboutLink(step, request)
  request.account ??= sessionsOf(state, request.origin)[0]?.account
  const session = request.account ? findSession(state, request.origin, request.account) : undefined
  if (session && request.pairing !== 'always') {
    request.place = 'here'
    useSession(step, pass, request, session)
  } else if (request.pairing === 'never') fail(step, request, { reason: 'notLoggedIn' })
  // It outlived its page, and now its session too.
  else if (!hasCaller(request) && !request.unstored.orphanDeadline) fail(step, request, { reason: 'pageClosed' })
  // A text to sign goes inside the login, so it is checked first.
  else if (hasCaller(request) && (request.task.type !== 'challenge' || runGuards(step, request) === 'pass'))
    pair(step, pass, request)
}

/** Moves every queued request as far as it can go, oldest first. */
export function advanceQueue(step: Step): void {
  const { state } = step
  for (const connection of state.connections.values()) {
    // Its request ended before anything was sent, so no `*_wait` is coming.
    if (connection.awaiting?.sent === false && !awaitingRequest(step, connection)) connection.awaiting = undefined
  }
  const pass: Pass = { live: requestsWhere(state, isLive), relays: new Set(), taken: new Set() }
  for (const request of pass.live) {
    if (['pending', 'searching', 'confirming'].includes(request.phase)) awaitChain(step, request)
  }
  for (const request of pass.live) {
    if (request.phase === 'asking') reviewQuestion(step, request)
    if (request.phase === 'queued') advance(step, pass, request)
    else if (request.phase === 'pending' && request.attempt)
      pass.relays.add(connectionTo(step, request.attempt.relay).url)
    else if (request.phase === 'preparing' && request.account) {
      const session = findSession(state, request.origin, request.account)
      if (session) pass.taken.add(laneOf(session))
    }
  }
  maintainConnections(step, pass.relays)
}
