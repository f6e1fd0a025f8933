import type { Exchange } from '../../has/frames.ts'
import { authRequest, isWalletTask, taskRequest } from '../../has/requests.ts'
import { type Failure, isFailure } from '../../messages/errors.ts'
import { fit, suitsAnyWallet } from '../../wallets/index.ts'
import type { Step } from '../events.ts'
import { openBroadcast } from '../ledger/broadcasts.ts'
import { isPairing } from '../selectors.ts'
import type { Attempt, Request } from '../request.ts'
import type { Connection } from '../state.ts'
import { RESPONSE_MS } from '../timing.ts'
import { fail } from './endings.ts'
import { noteSent } from './pauses.ts'
import { toSaving, toSent } from './phases.ts'
import { serviceFor } from './sessions.ts'

/** The challenge that goes inside this request's login, if any. Any other is asked once the wallet is known. */
export function challengeInLogin({ task, attempt, account = '' }: Request) {
  if (task.type !== 'challenge') return undefined
  const isSafe = attempt?.purpose === 'service' || (attempt?.purpose === 'pair' && suitsAnyWallet(task, account))
  return isSafe ? task : undefined
}

export function exchangeOf({ attempt, task }: Request): Exchange {
  if (attempt?.purpose !== 'task') return 'auth'
  return task.type === 'broadcast' ? 'sign' : 'challenge'
}

/** Takes the link's one sending slot and asks for the attempt to be saved. Nothing is sent before that. */
export function beginAttempt(
  step: Step,
  request: Request,
  account: string,
  connection: Connection,
  plan: Omit<Attempt, 'nonce'>,
) {
  const { meta } = step.state
  meta.nonce = Math.max(meta.nonce + 1, Math.floor(step.nowAt))
  toSaving(step, request, { ...plan, nonce: meta.nonce })
  if (isPairing(request)) request.codes++
  if (plan.purpose === 'task' && plan.wallet) {
    openBroadcast(step, request, step.now + (connection.hello?.timeout ?? 0) * 1000 + RESPONSE_MS)
  }
  const { id } = request
  connection.awaiting = { id, account, exchange: exchangeOf(request), sent: false, deadline: step.now + RESPONSE_MS }
  step.effects.push({ type: 'save', id, nonce: meta.nonce })
}

function frameFor(step: Step, request: Request, attempt: Attempt, account: string): string | Failure {
  const { task, origin, app } = request
  const credentials = { account, key: attempt.key, token: attempt.token }
  if (attempt.purpose === 'task' && isWalletTask(task)) {
    const fitted = fit(attempt.wallet ?? 'unknown', task, account)
    return isFailure(fitted) ? fitted : taskRequest(credentials, fitted, attempt.nonce)
  }
  const sign = challengeInLogin(request)
  const secret = attempt.purpose === 'service' ? serviceFor(step.state.settings, origin, account)?.secret : undefined
  return authRequest(credentials, { origin, app, sign, secret })
}

/** The only place that sends a request's frame. */
export function sendSaved(step: Step, request: Request, nonce: number, ok: boolean): void {
  const { attempt } = request
  if (request.phase !== 'saving' || attempt?.nonce !== nonce) return
  const connection = step.state.connections.get(attempt.relay)
  if (!ok || !connection?.awaiting) return fail(step, request, { reason: 'storageFailed' })
  const text = frameFor(step, request, attempt, connection.awaiting.account)
  if (typeof text !== 'string') return fail(step, request, text)
  toSent(request)
  noteSent(step, request, connection.hello)
  connection.awaiting.sent = true
  connection.awaiting.deadline = step.now + RESPONSE_MS
  step.effects.push({ type: 'send', socket: connection.socket, text })
}
