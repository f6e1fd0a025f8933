import type { Failure } from '../../messages/errors.ts'
import type { Settings } from '../../messages/settings.ts'
import { type LogoutEvent, storeRequest, type Step } from '../events.ts'
import { onNodesChanged } from '../ledger/watch.ts'
import { mayBeWithWallet, isLive, isLoggingIn, isOnPhone, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { end, fail, failLogin, withdraw } from './endings.ts'
import { forgetKey, setDeadline } from './phases.ts'
import { allSessions, eraseSession, isBlocked, serviceFor, sessionsOf } from './sessions.ts'

function dismiss(step: Step, request: Request, failure: Failure): void {
  if (mayBeWithWallet(request)) request.place = 'dismissed'
  storeRequest(step, request)
  withdraw(step, request, failure)
}

export function onCancel(step: Step, request: Request): void {
  if (isLoggingIn(request)) failLogin(step, request, { reason: 'userCancelled' })
  else if (isLive(request)) dismiss(step, request, { reason: 'userCancelled' })
}

/** A request that the phone still shows is followed to its end, as after Cancel, but without its copy of the session's key. */
export function onLogout(step: Step, { origin, account, fromPage }: Omit<LogoutEvent, 'type'>): void {
  const matches = (other: { account?: string }) => !account || other.account === account
  for (const session of sessionsOf(step.state, origin).filter(matches)) eraseSession(step, session)
  const needsKey = (request: Request) => request.origin === origin && isLive(request) && !request.transaction
  const failure: Failure = { reason: 'loggedOut' }
  for (const request of requestsWhere(step.state, needsKey).filter(matches)) {
    if (isOnPhone(request)) {
      forgetKey(step, request)
      // Only the user can dismiss a card. Until then no site may put another payment in its place.
      if (fromPage) withdraw(step, request, failure)
      else dismiss(step, request, failure)
    } else if (request.outcome) end(step, request)
    else fail(step, request, failure)
  }
}

export function onSettings(step: Step, settings: Settings): void {
  const { state } = step
  const previous = state.settings
  state.settings = step.changes.settings = settings
  if (settings.nodes.join() !== previous.nodes.join()) onNodesChanged(step)
  if (previous.awaitsAgreement && !settings.awaitsAgreement)
    for (const request of requestsWhere(state, ({ phase }) => phase === 'queued')) setDeadline(request, undefined)
  if (settings.lookUps !== previous.lookUps) state.ledger.next = step.now

  const isOfBlockedSite = ({ signingLink, origin }: Request) => isBlocked(settings, signingLink?.site ?? origin)
  for (const request of requestsWhere(state, (request) => isLive(request) && isOfBlockedSite(request))) {
    dismiss(step, request, { reason: 'blocked' })
  }
  // A blocked site is logged out as far as its pages can tell. Its sessions stay, so that unblocking undoes it all.
  for (const origin of settings.blocked === previous.blocked ? [] : state.sessions.keys()) {
    if (isBlocked(settings, origin) !== isBlocked(previous, origin))
      step.effects.push({ type: 'sessionsChanged', origin })
  }
  if (settings.services === previous.services) return
  // A service wallet approves anything, so a site that is taken off its list loses the session too.
  const serviced = [
    ...allSessions(state).filter(({ mode }) => mode === 'service'),
    ...requestsWhere(state, ({ attempt }) => attempt?.purpose === 'service'),
  ]
  for (const { origin, account } of serviced) {
    if (account && !serviceFor(settings, origin, account)) onLogout(step, { origin, account })
  }
}
