import type { Failure } from '../../messages/errors.ts'
import type { Settings } from '../../messages/settings.ts'
import { touch, type Turn } from '../events.ts'
import { onNodesChanged } from '../ledger/watch.ts'
import { isExposed, isLive, isLoggingIn, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { end, fail, failLogin, withdraw } from './endings.ts'
import { allSessions, eraseSession, isBlocked, serviceFor, sessionsOf } from './sessions.ts'

function dismiss(turn: Turn, request: Request, failure: Failure): void {
  if (isExposed(request)) request.place = 'dismissed'
  touch(turn, request)
  withdraw(turn, request, failure)
}

export function onCancel(turn: Turn, request: Request): void {
  if (isLoggingIn(request)) failLogin(turn, request, { reason: 'userCancelled' })
  else if (isLive(request)) dismiss(turn, request, { reason: 'userCancelled' })
}

/** Requests hold a copy of the session's key, so they end with it. */
export function onLogout(turn: Turn, origin: string, account?: string): void {
  const matches = (other: { account?: string }) => !account || other.account === account
  for (const session of sessionsOf(turn.state, origin).filter(matches)) eraseSession(turn, session)
  const needsKey = (request: Request) => request.origin === origin && isLive(request) && !request.transaction
  for (const request of requestsWhere(turn.state, needsKey).filter(matches)) {
    if (request.outcome) end(turn, request)
    else fail(turn, request, { reason: 'loggedOut' })
  }
}

export function onSettings(turn: Turn, settings: Settings): void {
  const { state } = turn
  const previous = state.settings
  state.settings = turn.changes.settings = settings
  if (settings.nodes.join() !== previous.nodes.join()) onNodesChanged(turn)

  for (const request of requestsWhere(state, (request) => isLive(request) && isBlocked(settings, request.origin))) {
    dismiss(turn, request, { reason: 'blocked' })
  }
  if (settings.services === previous.services) return
  // A service wallet approves anything, so a site that is taken off its list loses the session too.
  const serviced = [
    ...allSessions(state).filter(({ mode }) => mode === 'service'),
    ...requestsWhere(state, ({ attempt }) => attempt?.purpose === 'service'),
  ]
  for (const { origin, account } of serviced) {
    if (account && !serviceFor(settings, origin, account)) onLogout(turn, origin, account)
  }
}
