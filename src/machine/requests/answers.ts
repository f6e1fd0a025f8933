import { readAck, readDenial, readGrant, readProof, type ParsedAnswer } from '../../has/answers.ts'
import type { AnswerFrame } from '../../has/frames.ts'
import { isWalletTask } from '../../has/requests.ts'
import { isTransactionId } from '../../hive/operations/index.ts'
import { type Failure, isFailure } from '../../messages/errors.ts'
import { isRefusalText, recognise } from '../../wallets/index.ts'
import type { Step } from '../events.ts'
import { closeBroadcast, noteLateAck } from '../ledger/broadcasts.ts'
import type { Broadcast } from '../ledger/types.ts'
import { keepConnection } from '../relay/connections.ts'
import { isFromPage, isPairing } from '../selectors.ts'
import type { Attempt, Request } from '../request.ts'
import type { StoredSession } from '../state.ts'
import { LATE_ACK_MS } from '../timing.ts'
import { onTransactionReported } from './confirm.ts'
import { approve, fail, failLogin, requeue } from './endings.ts'
import { holdPhone, noteAnswered } from './pauses.ts'
import { challengeInLogin, exchangeOf } from './send.ts'
import { findSession, openSession, putSession } from './sessions.ts'
import { countVote } from './tips.ts'
import { verify } from './verify.ts'

function deny(step: Step, request: Request, failure: Failure): void {
  if (isPairing(request) && failure.reason !== 'badReply') failLogin(step, request, failure)
  else fail(step, request, failure)
}

function onAuthAck(step: Step, request: Request, attempt: Attempt, account: string, frame: AnswerFrame): void {
  const { task, origin } = request
  const grant = readGrant(frame.data, attempt.key)
  if (!grant) return
  if (isFailure(grant)) return deny(step, request, grant)
  const expiresAt = grant.expire - (attempt.skew ?? 0)
  if (expiresAt <= step.nowAt) return deny(step, request, { reason: 'badReply', detail: 'The session has expired.' })

  const { key, relay, purpose } = attempt
  const token = grant.token ?? attempt.token
  const current = findSession(step.state, origin, account)
  const probed = purpose === 'probe' ? current : undefined
  const mode = probed?.mode ?? (purpose === 'service' ? 'service' : 'qr')
  const isService = mode === 'service' || (probed?.wallet === 'service' && !token)
  const wallet = isService ? 'service' : recognise({ ...grant, token }, frame.pok !== undefined)
  // What the user does in the popup must not change, unknown to the site, whose money its next call moves.
  const order = (!isFromPage(request) || probed ? current?.order : undefined) ?? ++step.state.meta.order
  const memos = probed?.memos
  const session: StoredSession = { origin, account, key, token, relay, mode, wallet, expiresAt, order, memos }
  if (purpose !== 'probe') holdPhone(step, wallet, account)

  const challenge = challengeInLogin(request)
  const verdict: ParsedAnswer = challenge ? readProof(grant.signed, challenge) : {}
  if (isFailure(verdict)) return fail(step, request, verdict)
  const { holder, ...proven } = verdict
  const approval = { account, expiresAt, ...proven }
  if (holder) return verify(step, request, { holder, approval, session })
  if (purpose !== 'probe') openSession(step, request, session)
  // A check must not bring back a session that has been replaced or has expired meanwhile.
  else if (current?.key === key) putSession(step, session)
  if (task.type === 'login' || task.type === 'probe' || challenge) {
    return approve(step, request, approval)
  }
  request.place = 'here'
  request.started = step.now
  requeue(step, request)
}

function onTaskAck(step: Step, request: Request, attempt: Attempt, account: string, data: unknown): void {
  const { task, origin } = request
  if (!isWalletTask(task)) return
  if (attempt.wallet && task.type !== 'broadcast') holdPhone(step, attempt.wallet, account)
  const verdict = readAck(data, attempt.key, task)
  if (isFailure(verdict)) return fail(step, request, verdict)
  step.effects.push({ type: 'approved', origin })
  countVote(step, request)
  const { holder, ...proven } = verdict
  const { transaction } = proven
  request.transaction = transaction
  closeBroadcast(step, request)
  // A login that only had to sign reports the session that it used.
  const expiresAt = findSession(step.state, origin, account)?.expiresAt ?? step.nowAt
  const approval = { account, expiresAt, ...proven }
  if (holder) return verify(step, request, { holder, approval })
  if (transaction) onTransactionReported(step, request)
  else approve(step, request, approval)
}

/** After a logout the key that would prove a refusal is gone. One that cannot be proved still ends the wait for it. */
function denialIn(frame: AnswerFrame, { outcome }: Request, { key, token }: Attempt): Failure | undefined {
  const isLoggedOut = outcome?.ok === false && outcome.failure.reason === 'loggedOut'
  return readDenial(frame, key, token) ?? (isLoggedOut ? { reason: 'rejected', mayHaveBroadcast: true } : undefined)
}

export function onAnswer(step: Step, request: Request, frame: AnswerFrame): void {
  const { attempt, account } = request
  if (!attempt || !account || !frame.cmd.startsWith(exchangeOf(request))) return
  if (frame.cmd === 'auth_ack') return onAuthAck(step, request, attempt, account, frame)
  const failure = frame.cmd.endsWith('_ack') ? undefined : denialIn(frame, request, attempt)
  if (!failure && !frame.cmd.endsWith('_ack')) return
  if (attempt.purpose === 'task') noteAnswered(step, account)
  if (!failure) return onTaskAck(step, request, attempt, account, frame.data)
  if (!isRefusalText(failure.detail)) return deny(step, request, failure)
  // This refusal also comes when the screen is closed during a broadcast, and then an ack follows.
  // As that broadcast ends, it closes whatever is on the screen by then.
  if (attempt.wallet) holdPhone(step, attempt.wallet, account)
  keepConnection(step, attempt.relay, LATE_ACK_MS)
  deny(step, request, { reason: 'rejected', mayHaveBroadcast: true })
}

export function onLateAnswer(step: Step, broadcast: Broadcast, { cmd, data }: AnswerFrame): void {
  if (cmd === 'sign_ack' && isTransactionId(data)) noteLateAck(step, broadcast, data.toLowerCase())
}
