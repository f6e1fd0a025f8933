import { errorText } from '../../has/answers.ts'
import { type AnswerFrame, type ConnectedFrame, NEWEST_PROTOCOL, parseFrame, type WaitFrame } from '../../has/frames.ts'
import type { Step } from '../events.ts'
import { closedRecordWith } from '../selectors.ts'
import type { Connection } from '../state.ts'
import { QUIET_MS } from '../timing.ts'
import { attach, awaitingRequest, dropSocket, pendingOn } from './connections.ts'
import type { News } from './news.ts'

const UUIDS_REMEMBERED = 512
const EARLY_ANSWERS_KEPT = 16
/** The relay's countdown starts a little before ours, so it may forget a request just before we expire it. */
const EXPIRY_MARGIN_MS = 2000

const pendingWith = (step: Step, connection: Connection, uuid: string) =>
  pendingOn(step, connection).find(({ attempt }) => attempt?.uuid === uuid)

function* onConnected(step: Step, connection: Connection, hello: ConnectedFrame): Generator<News, void> {
  step.state.meta.greeting = hello
  if (hello.protocol > NEWEST_PROTOCOL) {
    yield { is: 'tooNew', relay: connection.url }
    return yield* dropSocket(step, connection)
  }
  connection.status = 'open'
  connection.hello = hello
  attach(step, connection, pendingOn(step, connection))
}

function* onWait(step: Step, connection: Connection, frame: WaitFrame): Generator<News, void> {
  const { recentUuids } = step.state
  if (recentUuids.has(frame.uuid) || pendingWith(step, connection, frame.uuid)) return
  recentUuids.add(frame.uuid)
  for (const oldest of recentUuids) {
    if (recentUuids.size <= UUIDS_REMEMBERED) break
    recentUuids.delete(oldest)
  }
  const { awaiting, early, hello } = connection
  if (!hello || !awaiting?.sent || frame.cmd !== `${awaiting.exchange}_wait`) return
  if (frame.account !== undefined && frame.account !== awaiting.account) return

  const request = awaitingRequest(step, connection)
  connection.awaiting = undefined
  connection.early = []
  connection.failures = 0
  if (!request?.attempt) return
  const lifetimeMs = hello.timeout * 1000
  const skew = frame.expire === undefined ? 0 : frame.expire - lifetimeMs - step.nowAt
  yield { is: 'accepted', request, uuid: frame.uuid, lifetimeMs, skew }
  for (const answer of early) yield* onWalletFrame(step, connection, answer)
}

function* onWalletFrame(step: Step, connection: Connection, frame: AnswerFrame): Generator<News, void> {
  const request = pendingWith(step, connection, frame.uuid)
  if (request) return void (yield { is: 'answered', request, frame })
  const broadcast = closedRecordWith(step.state, frame.uuid)
  if (broadcast) yield { is: 'late', broadcast, frame }
  else if (connection.awaiting?.sent) connection.early = [...connection.early, frame].slice(-EARLY_ANSWERS_KEPT)
}

function* onRelayError(step: Step, connection: Connection, error: unknown): Generator<News, void> {
  if (!connection.awaiting?.sent) return
  const request = awaitingRequest(step, connection)
  if (request?.attempt) {
    const detail = errorText(error, request.attempt.key, request.attempt.token)
    yield { is: 'failed', request, failure: { reason: 'relayRefused', detail } }
  }
  // The frame names no request. If it was about something else, the `*_wait` is still coming and must not be heard.
  yield* dropSocket(step, connection)
}

function* onForgotten(step: Step, connection: Connection, uuid: string): Generator<News, void> {
  const request = pendingWith(step, connection, uuid)
  if (!request) return
  const lapsed = (request.deadline ?? 0) - step.now < EXPIRY_MARGIN_MS
  yield { is: 'lost', request, failure: { reason: lapsed ? 'expired' : 'relayLost' } }
}

export function* onFrame(step: Step, connection: Connection, data: unknown): Generator<News, void> {
  const frame = parseFrame(data)
  if (!frame) return
  connection.heard = step.now
  if (frame.cmd === 'connected')
    return connection.status === 'connecting' ? yield* onConnected(step, connection, frame) : undefined
  if (connection.status !== 'open') return
  connection.probing = false
  connection.deadline = step.now + QUIET_MS
  switch (frame.cmd) {
    case 'attach_ack':
      return
    case 'attach_nack':
      return yield* onForgotten(step, connection, frame.uuid)
    case 'error':
      return yield* onRelayError(step, connection, frame.error)
    case 'auth_wait':
    case 'challenge_wait':
    case 'sign_wait':
      return yield* onWait(step, connection, frame)
    default:
      return yield* onWalletFrame(step, connection, frame)
  }
}
