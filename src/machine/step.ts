import { isFailure } from '../messages/errors.ts'
import type { RequestUpdate } from '../messages/provider.ts'
import type { Facts } from '../messages/task.ts'
import type { Effect, Event, Inputs, Turn } from './events.ts'
import { onDesktopAnswer } from './ledger/desktop.ts'
import { askNodes, onRead } from './ledger/node-reads.ts'
import { forgetOldBroadcasts } from './ledger/retention.ts'
import { judgeWatched, ledgerDeadline } from './ledger/watch.ts'
import { onFrame } from './relay/frames.ts'
import { checkLinks, dropSocket, linkDeadline } from './relay/links.ts'
import { onRefused, onRowSeen, showReported } from './requests/activity.ts'
import { hear, loseAttempt } from './requests/attempts.ts'
import { onCancel, onLogout, onSettings } from './requests/cancel.ts'
import { onActivityCleared } from './requests/clear.ts'
import { giveUpConfirming } from './requests/confirm.ts'
import { fail, failLogin, forget, requeue, withdraw } from './requests/endings.ts'
import { onPageLeft, onReady, onReceived, onSubmit } from './requests/intake.ts'
import { releaseDueHolds } from './requests/pauses.ts'
import { onDecided, onUnanswered } from './requests/questions.ts'
import { advanceQueue } from './requests/queue.ts'
import { onVetted } from './requests/receivers.ts'
import { onRestored, onSlept, storeAgain } from './requests/restart.ts'
import { sendSaved } from './requests/send.ts'
import { eraseExpiredSessions } from './requests/sessions.ts'
import { onVerified } from './requests/verify.ts'
import { expiresAt, vettingEnd } from './selectors.ts'
import type { Request, State } from './state.ts'
import type { Changes } from './stored.ts'
import { SLEPT_MS } from './timing.ts'

function onRequestEvent(turn: Turn, request: Request, event: Extract<Event, { id: string }>): void {
  switch (event.type) {
    case 'abort':
      return withdraw(turn, request, { reason: 'pageCancelled' })
    case 'received':
      return onReceived(turn, request)
    case 'left':
      return onPageLeft(turn, request)
    case 'cancel':
      return onCancel(turn, request)
    case 'saved':
      return sendSaved(turn, request, event.nonce, event.ok)
    case 'decide':
      return onDecided(turn, request, event)
    case 'verified':
      return onVerified(turn, request, event.isTheirs)
    case 'vetted':
      return onVetted(turn, request, event)
    case 'obstacles':
      request.obstacles = event.obstacles
      return
    case 'named':
      if (request.phase !== 'naming') return
      request.account = event.account
      return requeue(turn, request)
    case 'prepared':
      if (request.phase !== 'preparing') return
      if (isFailure(event.result)) return fail(turn, request, event.result)
      request.task = event.result
      return requeue(turn, request)
  }
}

function onLearnt({ state, nowAt }: Turn, id: string, { rate, current }: Facts): void {
  const request = state.requests.get(id)
  if (rate) state.meta.rate = { ...rate, at: nowAt }
  if (request && current) request.current = current
}

function handle(turn: Turn, event: Event): void {
  if (event.type === 'submit') return onSubmit(turn, event)
  if (event.type === 'restored') return onRestored(turn)
  if (event.type === 'storageEmptied') return storeAgain(turn)
  if (event.type === 'ready') return onReady(turn, event.origin)
  if (event.type === 'logout') return onLogout(turn, event.origin, event.account)
  if (event.type === 'settings') return onSettings(turn, event.settings)
  if (event.type === 'refused') return onRefused(turn, event)
  if (event.type === 'learnt') return onLearnt(turn, event.id, event.facts)
  if (event.type === 'read') return onRead(turn, event.ticket, event.reply)
  if (event.type === 'activityCleared') return onActivityCleared(turn)
  if (event.type === 'rowSeen') return onRowSeen(turn, event.order)
  if (event.type === 'desktopAnswered') return onDesktopAnswer(turn, event.id, event.answer)
  if (event.type === 'activitySeen') turn.state.meta.hasNews = false
  if ('socket' in event) {
    const link = [...turn.state.links.values()].find(({ socket }) => socket === event.socket)
    if (link && event.type === 'frame') hear(turn, onFrame(turn, link, event.data))
    else if (link) hear(turn, dropSocket(turn, link))
  } else if ('id' in event) {
    const request = turn.state.requests.get(event.id)
    if (request) onRequestEvent(turn, request, event)
  }
}

function onDeadline(turn: Turn, request: Request): void {
  switch (request.phase) {
    case 'queued':
      return fail(turn, request, { reason: 'relayUnreachable' })
    case 'naming':
      return failLogin(turn, request, { reason: 'loginExpired' })
    case 'preparing':
    case 'verifying':
      return fail(turn, request, { reason: 'nodesSilent' })
    case 'confirming':
      return giveUpConfirming(turn, request)
    case 'looking':
      return fail(turn, request, request.failure ?? { reason: 'relayLost' })
    case 'asking':
      return onUnanswered(turn, request)
    case 'ended':
      return forget(turn, request)
    default: {
      // With no connection, nobody knows whether the wallet answered.
      const link = turn.state.links.get(request.attempt?.relay ?? '')
      return loseAttempt(turn, request, { reason: link && link.status !== 'open' ? 'relayUnreachable' : 'expired' })
    }
  }
}

function passTime(turn: Turn): void {
  const isDue = (deadline = Infinity) => deadline <= turn.now
  releaseDueHolds(turn)
  forgetOldBroadcasts(turn)
  hear(turn, checkLinks(turn))
  for (const request of turn.state.requests.values()) {
    if (isDue(request.orphanDeadline)) onPageLeft(turn, request)
    if (isDue(request.deadline)) onDeadline(turn, request)
  }
}

function statusOf({ phase, attempt }: Request): RequestUpdate['status'] {
  if (phase === 'pending') return attempt?.purpose === 'pair' ? 'scanning' : 'pending'
  return phase === 'confirming' || phase === 'looking' || phase === 'verifying' ? 'pending' : 'queued'
}

function announce({ state, effects }: Turn): void {
  for (const request of state.requests.values()) {
    const { id, kind, account } = request
    const status = statusOf(request)
    const news = `${status} ${account} ${request.attempt?.uuid}`
    if (request.outcome || request.caller !== 'waiting' || request.announced === news) continue
    request.announced = news
    effects.push({ type: 'update', id, update: { kind, account, status, expiresAt: expiresAt(state, request) } })
  }
}

/**
 * The request state machine. It reads no clock and does no I/O: it returns the effects to perform and notes in
 * `changes` what to store. It updates `state` in place, so that a step costs the same however many sessions there are.
 */
export function step(state: State, event: Event, inputs: Inputs, changes: Changes): Effect[] {
  const { now, nowAt, random, newKey } = inputs
  const turn: Turn = {
    now,
    nowAt,
    random,
    newKey,
    state,
    changes,
    effects: [],
    hurried: new Set(),
    reported: new Set(),
  }
  // A clock that was set back may hide a sleep.
  const sleptMs = Math.abs(nowAt - state.meta.nowAt - (now - state.meta.now))
  if (sleptMs > SLEPT_MS) onSlept(turn, sleptMs)
  state.meta.now = now
  state.meta.nowAt = nowAt
  eraseExpiredSessions(turn)
  handle(turn, event)
  passTime(turn)
  judgeWatched(turn)
  advanceQueue(turn)
  askNodes(turn)
  showReported(turn)
  announce(turn)
  return turn.effects
}

/** The machine time at which the machine next needs a `tick`. */
export function nextDeadline(state: State): number {
  const { meta, sweepAt, links, requests } = state
  let next = Math.min(ledgerDeadline(state), meta.now + sweepAt - meta.nowAt, ...Object.values(meta.holds))
  for (const link of links.values()) next = Math.min(next, linkDeadline(link))
  for (const request of requests.values()) {
    const { deadline = Infinity, orphanDeadline = Infinity } = request
    next = Math.min(next, deadline, orphanDeadline, vettingEnd(state, request) ?? Infinity)
  }
  return next
}
