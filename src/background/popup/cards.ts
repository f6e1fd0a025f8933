import { pairingLink } from '../../has/requests.ts'
import { grantedApp, readLoginChallenge } from '../../hive/challenge.ts'
import { tryJson } from '../../messages/input.ts'
import type { Card, Phrase, Stage } from '../../messages/popup.ts'
import { findSession } from '../../machine/sessions.ts'
import { isLive, isOnWire, type Request, requestsWhere, type State } from '../../machine/state.ts'
import { expiresAt } from '../../machine/step.ts'
import { say, summarise } from '../../describe/summary.ts'

/** The rest of a longer text is one click away. */
const TEXT_SHOWN = 2000

function stageOf(request: Request): Stage {
  const { phase, attempt, outcome, onScreen } = request
  if (outcome) return 'withdrawn'
  if (phase === 'naming' || phase === 'confirming') return phase
  if (phase === 'pending') return attempt?.purpose === 'pair' ? 'scanning' : 'pending'
  // A queued request has a deadline only while it waits for the relay.
  return phase !== 'queued' || onScreen || request.deadline !== undefined ? 'connecting' : 'queued'
}

function warningsFor(state: State, { task, attempt, codes, onScreen, origin }: Request): Phrase[] {
  const warnings: Phrase[] = []
  if (attempt && state.links.get(attempt.relay)?.status !== 'open') warnings.push(say('warnReconnecting'))
  if (onScreen && codes > 1) warnings.push(say('warnNewCode'))
  if (task.type === 'challenge') {
    const app = grantedApp(task.challenge)
    if (app !== undefined) warnings.push(app ? say('warnAccess', app) : say('warnAccessUnnamed'))
    const site = readLoginChallenge(task.challenge)?.login ?? origin
    if (site !== origin) warnings.push(say('warnOtherSite', site))
    if (/[\n\r]/.test(task.challenge)) warnings.push(say('warnLineBreak'))
  }
  if (task.type === 'broadcast' && attempt?.phone && task.operations.length === 1) {
    const isUnreadable = (metadata: unknown) => typeof metadata !== 'string' || tryJson(metadata) === undefined
    if (task.operations.some(([name, body]) => name === 'comment' && isUnreadable(body.json_metadata))) {
      warnings.push(say('warnMetadata'))
    }
  }
  return warnings
}

function cardFor(state: State, request: Request): Card {
  const { id, origin, account, task, attempt, onScreen, note } = request
  const stage = stageOf(request)
  const summary = summarise(request, 'full')
  if (onScreen && task.type !== 'login' && task.type !== 'challenge') summary.unshift(say('loginFirst'))
  if (note) summary.push({ ...say('siteSays', note), minor: true })
  const text = task.type === 'challenge' ? task.challenge : undefined
  const isCut = text !== undefined && text.length > TEXT_SHOWN
  return {
    id,
    origin,
    account,
    stage,
    summary,
    isLogin: onScreen,
    fromPage: request.fromPage,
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
    canPairAgain: stage === 'pending' && !onScreen && !!account && !!findSession(state, origin, account),
  }
}

export const isUnsettled = (request: Request) => isLive(request) && !request.outcome

/** A broadcast or signature that its site has withdrawn stays in view for as long as the phone shows it. */
const isShown = (request: Request) =>
  isUnsettled(request) || (isOnWire(request) && request.attempt?.phone && !request.dismissed)

/** Logins come first: a QR code below the fold cannot be scanned. */
export const cardsOf = (state: State): Card[] =>
  requestsWhere(state, isShown)
    .sort((a, b) => Number(b.onScreen) - Number(a.onScreen))
    .map((request) => cardFor(state, request))

/** All that the wallet is asked, unshortened. */
export function detailsOf({ task }: Request): string {
  if (task.type === 'broadcast') return JSON.stringify(task.operations, null, 2)
  if (task.type === 'challenge') return task.challenge
  return task.type === 'decrypt' ? task.memo : ''
}
