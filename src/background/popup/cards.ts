import { isWalletTask, pairingLink } from '../../has/requests.ts'
import { grantedApp, readLoginChallenge } from '../../hive/challenge.ts'
import { riskOfMixUp, screenOf } from '../../machine/pacing.ts'
import { challengeInLogin } from '../../machine/sending.ts'
import { doubtsAbout } from '../../wallets/index.ts'
import type { Card, Phrase, Stage } from '../../messages/popup.ts'
import { findSession } from '../../machine/sessions.ts'
import { isFromPage, isLoggingIn, isUnsettled, type Request, requestsWhere, type State } from '../../machine/state.ts'
import { expiresAt } from '../../machine/step.ts'
import { say, summarise } from '../../describe/summary.ts'

/** The rest of a longer text is one click away. */
const TEXT_SHOWN = 2000

function stageOf(request: Request): Stage {
  const { phase, attempt, outcome } = request
  if (outcome) return 'withdrawn'
  if (phase === 'naming' || phase === 'confirming') return phase
  if (phase === 'pending') return attempt?.purpose === 'pair' ? 'scanning' : 'pending'
  // A queued request has a deadline only while it waits for the relay.
  return phase !== 'queued' || isLoggingIn(request) || request.deadline !== undefined ? 'connecting' : 'queued'
}

function warningsFor(state: State, request: Request): Phrase[] {
  const { task, attempt, codes, origin, account } = request
  const warnings: Phrase[] = []
  if (attempt && state.links.get(attempt.relay)?.status !== 'open') warnings.push(say('warnReconnecting'))
  if (isLoggingIn(request) && codes > 1) warnings.push(say('warnNewCode'))
  if (task.type === 'challenge') {
    const app = grantedApp(task.challenge)
    if (app !== undefined) warnings.push(app ? say('warnAccess', app) : say('warnAccessUnnamed'))
    const site = readLoginChallenge(task.challenge)?.login ?? origin
    if (site !== origin) warnings.push(say('warnOtherSite', site))
  }
  const session = account && !isLoggingIn(request) ? findSession(state, origin, account) : undefined
  if (session && isWalletTask(task)) warnings.push(...doubtsAbout(session.wallet, task).map((name) => say(name)))
  const other = session && request.phase === 'queued' && riskOfMixUp(state, request, session)
  const isInView = (earlier: Request) => earlier.account === other && screenOf(earlier) && isShown(earlier)
  if (other && requestsWhere(state, isInView).length === 0) warnings.push(say('warnStillOnPhone', other))
  return warnings
}

function cardFor(state: State, request: Request): Card {
  const { id, origin, account, task, attempt, note } = request
  const isLogin = isLoggingIn(request)
  const stage = stageOf(request)
  const summary = summarise(request, 'full')
  if (isLogin && task.type === 'challenge' && attempt && !challengeInLogin(request)) summary[0] = say('loginFirst')
  if (isLogin && task.type !== 'login' && task.type !== 'challenge') summary.unshift(say('loginFirst'))
  if (note) summary.push({ ...say('siteSays', note), minor: true })
  const text = task.type === 'challenge' ? task.challenge : undefined
  const isCut = text !== undefined && text.length > TEXT_SHOWN
  return {
    id,
    origin,
    account,
    stage,
    summary,
    isLogin,
    fromPage: isFromPage(request),
    keyType: 'keyType' in task ? task.keyType : undefined,
    link:
      stage === 'scanning' && account && attempt?.uuid
        ? pairingLink(account, attempt.uuid, attempt.key, attempt.relay)
        : undefined,
    expiresAt: expiresAt(state, request),
    text: isCut ? `${text.slice(0, TEXT_SHOWN).toWellFormed()}…` : text,
    change: task.type === 'broadcast' ? task.change : undefined,
    warnings: warningsFor(state, request),
    hasDetails: task.type === 'broadcast' || task.type === 'decrypt' || isCut,
    canPairAgain: stage === 'pending' && !isLogin && !!account && !!findSession(state, origin, account),
  }
}

/** A broadcast or signature that its site has withdrawn stays in view for as long as the phone shows it. */
const isShown = (request: Request) => isUnsettled(request) || (screenOf(request) && request.place === 'wallet')

/** Logins come first: a QR code below the fold cannot be scanned. */
export const cardsOf = (state: State): Card[] =>
  requestsWhere(state, isShown)
    .sort((a, b) => Number(isLoggingIn(b)) - Number(isLoggingIn(a)))
    .map((request) => cardFor(state, request))

/** All that the wallet is asked, unshortened. */
export function detailsOf({ task }: Request): string {
  if (task.type === 'broadcast') return JSON.stringify(task.operations, null, 2)
  if (task.type === 'challenge') return task.challenge
  return task.type === 'decrypt' ? task.memo : ''
}
