import { isFailure } from '../messages/errors.ts'
import type { RequestUpdate } from '../messages/provider.ts'
import type { Facts } from '../messages/task.ts'
import type { Effect, Event, Inputs, Step } from './events.ts'
import { onDesktopAnswer } from './ledger/desktop.ts'
import { askHiveEngine, onHiveEngineRead } from './ledger/hive-engine.ts'
import { startReads, onRead } from './ledger/node-reads.ts'
import { forgetOldBroadcasts, ledgerDeadline, setAsideSettled } from './ledger/retention.ts'
import { judgeWatched } from './ledger/watch.ts'
import { onFrame } from './relay/frames.ts'
import { probeConnections, dropSocket, connectionDeadline } from './relay/connections.ts'
import { onRefused, onRowSeen } from './requests/activity.ts'
import { actOnRelayNews, loseAttempt } from './requests/attempts.ts'
import { onCancel, onLogout, onSettings } from './requests/cancel.ts'
import { onActivityCleared } from './requests/clear.ts'
import { onConfirmingTimeout } from './requests/confirm.ts'
import { fail, failLogin, forget, requeue, withdraw } from './requests/endings.ts'
import { showReported } from './requests/findings.ts'
import { onPageLeft, onReady, onReceived, onSubmit } from './requests/intake.ts'
import { onLookedUp, rememberPublicKeys } from './requests/lookups.ts'
import { onPairingAgain } from './requests/pair-again.ts'
import { releaseDueHolds } from './requests/pauses.ts'
import { onDecided, onUnanswered } from './requests/questions.ts'
import { advanceQueue } from './requests/queue.ts'
import { onRestored, onSlept, storeAgain } from './requests/restart.ts'
import { sendSaved } from './requests/send.ts'
import { eraseExpiredSessions, makeDefault } from './requests/sessions.ts'
import { awaitsConfirmation, changeLinkAccount, onLinkConfirmed } from './requests/signing-links.ts'
import { onVerified } from './requests/verify.ts'
import { expiresAt, lookupsEnd } from './selectors.ts'
import type { Request, State } from './state.ts'
import type { Changes } from './stored.ts'
import { SLEPT_MS } from './timing.ts'

function onRequestEvent(step: Step, request: Request, event: Extract<Event, { id: string }>): void {
  switch (event.type) {
    case 'abort':
      return withdraw(step, request, { reason: 'pageCancelled' })
    case 'received':
      return onReceived(step, request)
    case 'left':
      return onPageLeft(step, request)
    case 'cancel':
      return onCancel(step, request)
    case 'pairingAgain':
      return onPairingAgain(step, request)
    case 'saved':
      return sendSaved(step, request, event.nonce, event.ok)
    case 'decide':
      return (awaitsConfirmation(request) ? onLinkConfirmed : onDecided)(step, request, event)
    case 'verified':
      return onVerified(step, request, event.isTheirs)
    case 'lookedUp':
      return onLookedUp(step, request, event.found)
    case 'preflight':
      // Once the wallet has paid, a low balance may be the result of that.
      if (!request.transaction) request.unstored.preflight = event.preflight
      return
    case 'paidBefore':
      request.unstored.paidBefore = event.paidBefore
      return
    case 'named':
      if (request.phase !== 'naming') return
      if (awaitsConfirmation(request)) return changeLinkAccount(step, request, event.account)
      request.account = event.account
      return requeue(step, request)
    case 'prepared':
      if (request.phase !== 'preparing') return
      if (isFailure(event.result)) return fail(step, request, event.result)
      request.task = event.result
      return requeue(step, request)
  }
}

function onLearnt({ state, nowAt }: Step, id: string, { rate, current, profile }: Facts): void {
  const request = state.requests.get(id)
  if (rate) state.meta.rate = { ...rate, at: nowAt }
  if (request && current) request.unstored.current = current
  if (request && profile) request.unstored.profile = profile
}

function handle(step: Step, event: Event): void {
  if (event.type === 'submit') return onSubmit(step, event)
  if (event.type === 'restored') return onRestored(step)
  if (event.type === 'storageEmptied') return storeAgain(step)
  if (event.type === 'ready') return onReady(step, event.origin)
  if (event.type === 'logout') return onLogout(step, event)
  if (event.type === 'settings') return onSettings(step, event.settings)
  if (event.type === 'refused') return onRefused(step, event)
  if (event.type === 'accountRead') return rememberPublicKeys(step, event.account)
  if (event.type === 'learnt') return onLearnt(step, event.id, event.facts)
  if (event.type === 'read') return onRead(step, event.ticket, event.reply)
  if (event.type === 'hiveEngineRead') return onHiveEngineRead(step, event)
  if (event.type === 'activityCleared') return onActivityCleared(step)
  if (event.type === 'rowSeen') return onRowSeen(step, event.order)
  if (event.type === 'desktopAnswered') return onDesktopAnswer(step, event.id, event.answer)
  if (event.type === 'accountChosen') return makeDefault(step, event.origin, event.account)
  if (event.type === 'activitySeen') Object.assign(step.state.meta, { hasNews: false, news: undefined })
  if ('socket' in event) {
    const connection = [...step.state.connections.values()].find(({ socket }) => socket === event.socket)
    if (connection && event.type === 'frame') actOnRelayNews(step, onFrame(step, connection, event.data))
    else if (connection) actOnRelayNews(step, dropSocket(step, connection))
  } else if ('id' in event) {
    const request = step.state.requests.get(event.id)
    if (request) onRequestEvent(step, request, event)
  }
}

function onDeadline(step: Step, request: Request): void {
  switch (request.phase) {
    case 'queued':
      return fail(step, request, { reason: step.state.settings.awaitsAgreement ? 'notAgreed' : 'relayUnreachable' })
    case 'naming':
      if (awaitsConfirmation(request)) return fail(step, request, { reason: 'consentUnanswered' })
      return failLogin(step, request, { reason: 'loginExpired' })
    case 'preparing':
    case 'verifying':
      return fail(step, request, { reason: 'nodesSilent' })
    case 'confirming':
      return onConfirmingTimeout(step, request)
    case 'searching':
      return fail(step, request, request.failure)
    case 'asking':
      return onUnanswered(step, request)
    case 'ended':
      return forget(step, request)
    default: {
      // With no connection, nobody knows whether the wallet answered.
      const connection = step.state.connections.get(request.attempt?.relay ?? '')
      return loseAttempt(step, request, {
        reason: connection && connection.status !== 'open' ? 'relayUnreachable' : 'expired',
      })
    }
  }
}

function passTime(step: Step): void {
  const isDue = (deadline = Infinity) => deadline <= step.now
  releaseDueHolds(step)
  forgetOldBroadcasts(step)
  actOnRelayNews(step, probeConnections(step))
  for (const request of step.state.requests.values()) {
    if (isDue(request.unstored.orphanDeadline)) onPageLeft(step, request)
    if (isDue(request.deadline)) onDeadline(step, request)
  }
}

function statusOf({ phase, attempt }: Request): RequestUpdate['status'] {
  if (phase === 'pending') return attempt?.purpose === 'pair' ? 'scanning' : 'pending'
  return phase === 'confirming' || phase === 'searching' || phase === 'verifying' ? 'pending' : 'queued'
}

function announce({ state, effects }: Step): void {
  for (const request of state.requests.values()) {
    const { id, kind, account } = request
    const status = statusOf(request)
    const news = `${status} ${account} ${request.attempt?.uuid}`
    if (request.outcome || request.caller !== 'waiting' || request.unstored.announced === news) continue
    request.unstored.announced = news
    effects.push({ type: 'update', id, update: { kind, account, status, expiresAt: expiresAt(state, request) } })
  }
}

/**
 * The request state machine. It reads no clock and does no I/O: it returns the effects to perform and notes in
 * `changes` what to store. It updates `state` in place, so that a step costs the same however many sessions there are.
 */
export function runStep(state: State, event: Event, inputs: Inputs, changes: Changes): Effect[] {
  const { now, nowAt } = inputs
  const step: Step = { ...inputs, state, changes, effects: [], awaited: new Set(), reported: new Set() }
  // A clock that was set back may hide a sleep.
  const sleptMs = Math.abs(nowAt - state.meta.nowAt - (now - state.meta.now))
  if (sleptMs > SLEPT_MS) onSlept(step, sleptMs)
  state.meta.now = now
  state.meta.nowAt = nowAt
  eraseExpiredSessions(step)
  handle(step, event)
  passTime(step)
  judgeWatched(step)
  advanceQueue(step)
  startReads(step)
  askHiveEngine(step)
  showReported(step)
  announce(step)
  setAsideSettled(state)
  return step.effects
}

/** The machine time at which the machine next needs a `tick`. */
export function nextDeadline(state: State): number {
  const { meta, sweepAt, connections, requests } = state
  let next = Math.min(ledgerDeadline(state), meta.now + sweepAt - meta.nowAt, ...Object.values(meta.holds))
  for (const connection of connections.values()) next = Math.min(next, connectionDeadline(connection))
  for (const request of requests.values()) {
    const [{ deadline = Infinity }, { orphanDeadline = Infinity }] = [request, request.unstored]
    next = Math.min(next, deadline, orphanDeadline, lookupsEnd(state, request) ?? Infinity)
  }
  return next
}
