import { describePreflightWarning } from '../../describe/preflight.ts'
import { clip, say } from '../../describe/phrases.ts'
import { APP_NAME_ROOM } from '../../describe/summary.ts'
import { isWalletTask } from '../../has/requests.ts'
import { grantedApp } from '../../hive/signing/challenge.ts'
import {
  findSession,
  isLoggingIn,
  isUnattended,
  lapsesAt,
  notesOn,
  type Request,
  requestsWhere,
  riskOfMixUp,
  screenOf,
  serviceFor,
  type State,
} from '../../machine/view.ts'
import { isOwnOrigin, withoutContainer } from '../../messages/origins.ts'
import type { Phrase } from '../../messages/popup.ts'
import { doubtsAbout } from '../../wallets/index.ts'
import { adviceTimes } from '../advice.ts'

/** When its site may stop waiting for it. */
const patienceEnd = ({ arrived, patienceMs = Infinity, sleptMs = 0, phase, place }: Request) =>
  phase === 'asking' || place === 'login' ? Infinity : arrived + patienceMs - sleptMs

/** The machine times at which a card changes by itself. */
export const turningPoints = (state: State, request: Request) => [
  patienceEnd(request),
  ...adviceTimes(request),
  lapsesAt(state, request) - state.meta.nowAt + state.meta.now,
]

export const needsScan = ({ settings }: State, request: Request) =>
  isLoggingIn(request) && !(request.account && serviceFor(settings, request.origin, request.account))

/** A copy of a known site has another address, so its login is a first one. */
export const isFirstLogin = ({ meta, sessions }: State, request: Request) =>
  isLoggingIn(request) &&
  !isOwnOrigin(request.origin) &&
  !sessions.has(request.origin) &&
  !meta.sites?.includes(withoutContainer(request.origin))

/** It goes to a wallet in Service Mode, which has no screen and scans no code. */
export const isForService = (state: State, request: Request) =>
  isLoggingIn(request) ? !needsScan(state, request) : isUnattended(state, request)

/** Neither phone app shows the text that it signs, so the popup is the only place to read it. */
export function isUnseenOnPhone(state: State, request: Request): boolean {
  const { task, origin, account = '' } = request
  if (task.type !== 'challenge') return false
  return isLoggingIn(request)
    ? needsScan(state, request)
    : (findSession(state, origin, account)?.wallet ?? 'service') !== 'service'
}

/** Every login has one. A warning on each would teach people to ignore warnings. */
export const isLoginText = ({ task, kind, logsIn }: Request) =>
  task.type === 'challenge' && !task.image && (kind === 'login' || logsIn === true)

function aboutText(state: State, request: Request): Phrase[] {
  const { task, phase } = request
  if (task.type !== 'challenge') return []
  const warnings: Phrase[] = []
  const app = grantedApp(task.challenge)
  if (app !== undefined && phase !== 'asking')
    warnings.push(app ? say('warnAccess', clip(app, APP_NAME_ROOM)) : say('warnAccessUnnamed'))
  if (isUnseenOnPhone(state, request) && !isLoginText(request))
    warnings.push(say(task.image ? 'warnImageUnseen' : 'warnTextUnseen'))
  return warnings
}

function aboutWallet(state: State, request: Request): Phrase[] {
  const { task, origin, account = '', phase } = request
  const session = findSession(state, origin, account)
  if (!session || !isWalletTask(task) || request.signer === 'desktop') return []
  const warnings = doubtsAbout(session.wallet, task).map((name) => say(name))
  const other = phase === 'queued' && riskOfMixUp(state, request, session)
  const hasCard = (earlier: Request) => earlier.account === other && screenOf(earlier) && earlier.place === 'wallet'
  return other && requestsWhere(state, hasCard).length === 0 ? [...warnings, say('warnStillOnPhone', other)] : warnings
}

/** What a card says beyond what its request means. */
export function warningsFor(state: State, request: Request): Phrase[] {
  const { task, attempt, codes, outcome } = request
  const warnings = aboutText(state, request)
  const isDisconnected = attempt && state.connections.get(attempt.relay)?.status !== 'open'
  if (isDisconnected) warnings.push(say('warnReconnecting'))
  if (isLoggingIn(request)) {
    if (task.type === 'decrypt') warnings.push(say('warnDecryptLogin'))
    return codes > 1 && !isDisconnected ? [...warnings, say('warnNewCode')] : warnings
  }
  warnings.push(...aboutWallet(state, request))
  if (task.type === 'broadcast' && task.strays?.length)
    warnings.push(say('warnStrays', clip(task.strays.join(', '), 200)))
  const isAnswered = request.phase === 'confirming' || request.phase === 'searching'
  const preflight = isAnswered ? [] : (request.unstored.preflight ?? [])
  warnings.push(...notesOn(state, request), ...preflight.map(describePreflightWarning))
  if (!outcome && state.meta.now >= patienceEnd(request)) warnings.push(say('warnSiteGivesUp'))
  return warnings
}
