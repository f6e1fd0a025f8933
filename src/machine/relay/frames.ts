import { errorText } from '../../has/answers.ts'
import { type AnswerFrame, type ConnectedFrame, NEWEST_PROTOCOL, parseFrame, type WaitFrame } from '../../has/frames.ts'
import type { Step } from '../events.ts'
import { closedRecordWith } from '../selectors.ts'
import type { Link } from '../state.ts'
import { QUIET_MS } from '../timing.ts'
import { attach, awaitingRequest, dropSocket, pendingOn } from './links.ts'
import type { News } from './news.ts'

const UUIDS_REMEMBERED = 512
const EARLY_ANSWERS_KEPT = 16
/** The relay's countdown starts a little before ours, so it may forget a request just before we expire it. */
const EXPIRY_MARGIN_MS = 2000

const pendingWith = (step: Step, link: Link, uuid: string) =>
  pendingOn(step, link).find(({ attempt }) => attempt?.uuid === uuid)

function* onConnected(step: Step, link: Link, hello: ConnectedFrame): Generator<News, void> {
  step.state.meta.greeting = hello
  if (hello.protocol > NEWEST_PROTOCOL) {
    yield { is: 'tooNew', relay: link.url }
    return yield* dropSocket(step, link)
  }
  link.status = 'open'
  link.hello = hello
  attach(step, link, pendingOn(step, link))
}

function* onWait(step: Step, link: Link, frame: WaitFrame): Generator<News, void> {
  const { recentUuids } = step.state
  if (recentUuids.has(frame.uuid) || pendingWith(step, link, frame.uuid)) return
  recentUuids.add(frame.uuid)
  for (const oldest of recentUuids) {
    if (recentUuids.size <= UUIDS_REMEMBERED) break
    recentUuids.delete(oldest)
  }
  const { awaiting, early, hello } = link
  if (!hello || !awaiting?.sent || frame.cmd !== `${awaiting.exchange}_wait`) return
  if (frame.account !== undefined && frame.account !== awaiting.account) return

  const request = awaitingRequest(step, link)
  link.awaiting = undefined
  link.early = []
  link.failures = 0
  if (!request?.attempt) return
  const lifetimeMs = hello.timeout * 1000
  const skew = frame.expire === undefined ? 0 : frame.expire - lifetimeMs - step.nowAt
  yield { is: 'accepted', request, uuid: frame.uuid, lifetimeMs, skew }
  for (const answer of early) yield* onWalletFrame(step, link, answer)
}

function* onWalletFrame(step: Step, link: Link, frame: AnswerFrame): Generator<News, void> {
  const request = pendingWith(step, link, frame.uuid)
  if (request) return void (yield { is: 'answered', request, frame })
  const broadcast = closedRecordWith(step.state, frame.uuid)
  if (broadcast) yield { is: 'late', broadcast, frame }
  else if (link.awaiting?.sent) link.early = [...link.early, frame].slice(-EARLY_ANSWERS_KEPT)
}

function* onRelayError(step: Step, link: Link, error: unknown): Generator<News, void> {
  if (!link.awaiting?.sent) return
  const request = awaitingRequest(step, link)
  if (request?.attempt) {
    const detail = errorText(error, request.attempt.key, request.attempt.token)
    yield { is: 'failed', request, failure: { reason: 'relayRefused', detail } }
  }
  // The frame names no request. If it was about something else, the `*_wait` is still coming and must not be heard.
  yield* dropSocket(step, link)
}

function* onForgotten(step: Step, link: Link, uuid: string): Generator<News, void> {
  const request = pendingWith(step, link, uuid)
  if (!request) return
  const lapsed = (request.deadline ?? 0) - step.now < EXPIRY_MARGIN_MS
  yield { is: 'lost', request, failure: { reason: lapsed ? 'expired' : 'relayLost' } }
}

export function* onFrame(step: Step, link: Link, data: unknown): Generator<News, void> {
  const frame = parseFrame(data)
  if (!frame) return
  link.heard = step.now
  if (frame.cmd === 'connected') return link.status === 'connecting' ? yield* onConnected(step, link, frame) : undefined
  if (link.status !== 'open') return
  link.probing = false
  link.deadline = step.now + QUIET_MS
  switch (frame.cmd) {
    case 'attach_ack':
      return
    case 'attach_nack':
      return yield* onForgotten(step, link, frame.uuid)
    case 'error':
      return yield* onRelayError(step, link, frame.error)
    case 'auth_wait':
    case 'challenge_wait':
    case 'sign_wait':
      return yield* onWait(step, link, frame)
    default:
      return yield* onWalletFrame(step, link, frame)
  }
}
