import { ACCOUNTS_OFFERED, SITES_REMEMBERED } from '../../messages/limits.ts'
import { CHECK_ORIGIN, withoutContainer } from '../../messages/origins.ts'
import type { Settings } from '../../messages/settings.ts'
import type { Step } from '../events.ts'
import { isFromPage } from '../selectors.ts'
import type { Request, State, StoredSession } from '../state.ts'
import { loginLane, release } from './pauses.ts'

/** A site's sessions, latest login first. */
export const sessionsOf = (state: State, origin: string): StoredSession[] =>
  [...(state.sessions.get(origin)?.values() ?? [])].sort((a, b) => b.order - a.order)

export const allSessions = (state: State) => [...state.sessions.values()].flatMap((site) => [...site.values()])

export const findSession = (state: State, origin: string, account: string) => state.sessions.get(origin)?.get(account)

export const serviceFor = ({ services }: Settings, origin: string, account: string) =>
  services.find((service) => service.account === account && service.origins.includes(withoutContainer(origin)))

export const isBlocked = ({ blocked }: Settings, origin: string) => blocked.includes(withoutContainer(origin))

export function indexSession(state: State, session: StoredSession): void {
  const site = state.sessions.get(session.origin) ?? new Map<string, StoredSession>()
  state.sessions.set(session.origin, site.set(session.account, session))
  state.sweepAt = Math.min(state.sweepAt, session.expiresAt)
}

function record(step: Step, origin: string, account: string, session?: StoredSession): void {
  step.changes.sessions.set(`${origin} ${account}`, { origin, account, session })
  step.effects.push({ type: 'sessionsChanged', origin })
}

export function putSession(step: Step, session: StoredSession): void {
  indexSession(step.state, session)
  record(step, session.origin, session.account, session)
}

/** A pairing has succeeded. */
export function openSession(step: Step, request: Request, session: StoredSession): void {
  const { meta } = step.state
  putSession(step, session)
  meta.accounts = [...new Set([session.account, ...(meta.accounts ?? [])])].slice(0, ACCOUNTS_OFFERED)
  meta.sites = [...new Set([withoutContainer(session.origin), ...(meta.sites ?? [])])].slice(0, SITES_REMEMBERED)
  if (session.mode === 'qr' && session.origin !== CHECK_ORIGIN) meta.hasSeenValidityTip = true
  release(step, loginLane(session.origin))
  step.effects.push({ type: 'approved', origin: session.origin })
  request.pairing = 'never'
}

/** Makes this the account of a site's calls that name none. */
export function makeDefault(step: Step, origin: string, account?: string): void {
  const session = sessionsOf(step.state, origin)
    .slice(1)
    .find((other) => other.account === account)
  if (session) putSession(step, { ...session, order: ++step.state.meta.order })
}

/** A site expects its latest login to be the default, also one that needed no pairing. */
export function noteLogin(step: Step, request: Request): void {
  const { origin, account, kind, logsIn } = request
  if (isFromPage(request) && (kind === 'login' || logsIn)) makeDefault(step, origin, account)
}

export function noteMemos(
  step: Step,
  { origin, account = '' }: Pick<Request, 'origin' | 'account'>,
  memos: StoredSession['memos'],
): void {
  const session = findSession(step.state, origin, account)
  if (session && session.memos !== memos) putSession(step, { ...session, memos })
}

export function eraseSession(step: Step, { origin, account }: StoredSession): void {
  const site = step.state.sessions.get(origin)
  site?.delete(account)
  if (site?.size === 0) step.state.sessions.delete(origin)
  record(step, origin, account)
}

export function eraseExpiredSessions(step: Step): void {
  const { state, nowAt } = step
  if (nowAt < state.sweepAt) return
  state.sweepAt = Infinity
  for (const session of allSessions(state)) {
    if (session.expiresAt <= nowAt) eraseSession(step, session)
    else state.sweepAt = Math.min(state.sweepAt, session.expiresAt)
  }
}
