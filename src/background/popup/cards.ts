import { say, summarise } from '../../describe/summary.ts'
import { isWalletTask, pairingLink } from '../../has/requests.ts'
import { grantedApp, readLoginChallenge } from '../../hive/challenge.ts'
import { hasHashMemo } from '../../hive/memo.ts'
import { maySign } from '../../machine/consent.ts'
import { riskOfMixUp, screenOf } from '../../machine/pacing.ts'
import { earlierSuccess } from '../../machine/retries.ts'
import { challengeInLogin } from '../../machine/sending.ts'
import { findSession } from '../../machine/sessions.ts'
import {
  isFromPage,
  isLoggingIn,
  isUnsettled,
  type Request,
  requestsWhere,
  type State,
  type Trace,
} from '../../machine/state.ts'
import { expiresAt } from '../../machine/step.ts'
import { intentOf, twinsOf, wentThrough } from '../../machine/traces.ts'
import { withoutContainer } from '../../messages/origins.ts'
import type { Card, Phrase, Question, Stage } from '../../messages/popup.ts'
import { operationsOf } from '../../messages/task.ts'
import { doubtsAbout } from '../../wallets/index.ts'

/** The rest of a longer text is one click away. */
const TEXT_SHOWN = 2000

function stageOf(request: Request): Stage {
  const { phase, attempt, outcome } = request
  if (outcome) return 'withdrawn'
  if (phase === 'naming' || phase === 'asking' || phase === 'looking' || phase === 'confirming') return phase
  if (phase === 'queued' && request.earlier) return 'holding'
  if (phase === 'pending') return attempt?.purpose === 'pair' ? 'scanning' : 'pending'
  // A queued request has a deadline only while it waits for the relay.
  return phase !== 'queued' || isLoggingIn(request) || request.deadline !== undefined ? 'connecting' : 'queued'
}

/** When its site may stop waiting for it. */
export const patienceEnd = ({ arrived, patienceMs = Infinity, phase }: Request) =>
  phase === 'asking' ? Infinity : arrived + patienceMs

/** A twin that nobody is asked about: it was made together with this one, or the site has had its success. */
function hasTwin(state: State, request: Request): boolean {
  const { task, origin, account, order } = request
  if (task.type !== 'broadcast' || request.earlier || request.outcome) return false
  const isEarlierTwin = (other: Request) =>
    other.order < order &&
    other.origin === origin &&
    other.account === account &&
    other.task.type === 'broadcast' &&
    intentOf(other.task) === intentOf(task)
  const isBefore = ({ sent }: Trace) => sent <= (state.traces.get(request.id)?.sent ?? Infinity)
  return requestsWhere(state, isEarlierTwin).length > 0 || twinsOf(state, request).filter(isBefore).some(wentThrough)
}

function warningsFor(state: State, request: Request): Phrase[] {
  const { task, attempt, codes, origin, account } = request
  const warnings: Phrase[] = []
  if (attempt && state.links.get(attempt.relay)?.status !== 'open') warnings.push(say('warnReconnecting'))
  if (isLoggingIn(request) && codes > 1) warnings.push(say('warnNewCode'))
  if (task.type === 'challenge') {
    const app = grantedApp(task.challenge)
    if (app !== undefined) warnings.push(app ? say('warnAccess', app) : say('warnAccessUnnamed'))
    const site = readLoginChallenge(task.challenge)?.login
    if (site !== undefined && site !== withoutContainer(origin)) warnings.push(say('warnOtherSite', site))
  }
  const session = account && !isLoggingIn(request) ? findSession(state, origin, account) : undefined
  if (session && isWalletTask(task)) warnings.push(...doubtsAbout(session.wallet, task).map((name) => say(name)))
  const other = session && request.phase === 'queued' && riskOfMixUp(state, request, session)
  const isInView = (earlier: Request) => earlier.account === other && screenOf(earlier) && isShown(earlier)
  if (other && requestsWhere(state, isInView).length === 0) warnings.push(say('warnStillOnPhone', other))
  if (task.type === 'broadcast' && task.strays?.length) warnings.push(say('warnStrays', task.strays.join(', ')))
  if (operationsOf(task).some(hasHashMemo)) warnings.push(say('warnPublicMemo'))
  if (task.type === 'decrypt' && isLoggingIn(request)) warnings.push(say('warnDecryptLogin'))
  if (hasTwin(state, request)) warnings.push(say('warnTwin'))
  if (!request.outcome && state.meta.now >= patienceEnd(request)) warnings.push(say('warnSiteGivesUp'))
  return warnings
}

const questionFor = (state: State, request: Request): Question =>
  request.task.type === 'transaction'
    ? { about: 'transaction', isAllowed: maySign(state, request) }
    : { about: 'retry', earlier: earlierSuccess(state, request)?.transaction }

function cardFor(state: State, request: Request): Card {
  const { id, origin, account, task, attempt, note } = request
  const isLogin = isLoggingIn(request)
  const stage = stageOf(request)
  const summary = summarise(request, 'full')
  if (isLogin && task.type === 'challenge' && attempt && !challengeInLogin(request)) summary[0] = say('loginFirst')
  if (isLogin && task.type !== 'login' && task.type !== 'challenge') summary.unshift(say('loginFirst'))
  if (task.type === 'transaction')
    summary.push({ ...say('validUntil', `${task.transaction.expiration} UTC`), minor: true })
  if (note) summary.push({ ...say('siteSays', note), minor: true })
  const text = task.type === 'challenge' && !task.image ? task.challenge : undefined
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
    question: stage === 'asking' ? questionFor(state, request) : undefined,
    hasDetails: operationsOf(task).length > 0 || task.type === 'decrypt' || isCut,
    canPairAgain: stage === 'pending' && !isLogin && !!account && !!findSession(state, origin, account),
  }
}

/** A broadcast or signature that its site has withdrawn stays in view for as long as the phone shows it. */
const isShown = (request: Request) => isUnsettled(request) || (screenOf(request) && request.place === 'wallet')

/** What needs the user here comes first: a QR code below the fold cannot be scanned. */
const urgency = (request: Request) => (isLoggingIn(request) ? 2 : Number(request.phase === 'asking'))

export const cardsOf = (state: State): Card[] =>
  requestsWhere(state, isShown)
    .sort((a, b) => urgency(b) - urgency(a))
    .map((request) => cardFor(state, request))

/** All that the wallet is asked, unshortened. */
export function detailsOf({ task }: Request): string {
  if (task.type === 'broadcast') return JSON.stringify(task.operations, null, 2)
  if (task.type === 'transaction') return JSON.stringify(task.transaction, null, 2)
  if (task.type === 'challenge') return task.challenge
  return task.type === 'decrypt' ? task.memo : ''
}
