import { errorText } from '../../has/answers.ts'
import { type AnswerFrame, type ConnectedFrame, NEWEST_PROTOCOL, parseFrame, type WaitFrame } from '../../has/frames.ts'
import { touch, type Turn } from '../events.ts'
import { updateTrace } from '../ledger/broadcasts.ts'
import { onLateAck } from '../ledger/reading.ts'
import { onAnswer } from '../requests/answers.ts'
import { fail } from '../requests/endings.ts'
import { findSession } from '../requests/sessions.ts'
import { isLive, type Link, type Request, requestsWhere } from '../state.ts'
import { NOTABLE_SKEW_MS, QUIET_MS } from '../timing.ts'
import { attach, awaitingRequest, dropSocket, loseAttempt, pendingOn } from './links.ts'

const UUIDS_REMEMBERED = 512
const EARLY_ANSWERS_KEPT = 16
/** The relay's countdown starts a little before ours, so it may forget a request just before we expire it. */
const EXPIRY_MARGIN_MS = 2000

const pendingWith = (turn: Turn, link: Link, uuid: string) =>
  pendingOn(turn, link).find(({ attempt }) => attempt?.uuid === uuid)

function relayOf({ state }: Turn, { attempt, origin, account, pairing }: Request): string {
  const session = account && pairing !== 'always' ? findSession(state, origin, account) : undefined
  return attempt?.relay ?? session?.relay ?? state.settings.relay
}

function onConnected(turn: Turn, link: Link, hello: ConnectedFrame): void {
  turn.state.meta.greeting = hello
  if (hello.protocol > NEWEST_PROTOCOL) {
    const needsLink = (request: Request) =>
      isLive(request) && !request.transaction && relayOf(turn, request) === link.url
    for (const request of requestsWhere(turn.state, needsLink)) fail(turn, request, { reason: 'newerProtocol' })
    return dropSocket(turn, link)
  }
  link.status = 'open'
  link.hello = hello
  attach(turn, link, pendingOn(turn, link))
}

function onWait(turn: Turn, link: Link, frame: WaitFrame): void {
  const { seen } = turn.state
  if (seen.has(frame.uuid) || pendingWith(turn, link, frame.uuid)) return
  seen.add(frame.uuid)
  for (const oldest of seen) {
    if (seen.size <= UUIDS_REMEMBERED) break
    seen.delete(oldest)
  }
  const { awaiting, early, hello } = link
  if (!hello || !awaiting?.sent || frame.cmd !== `${awaiting.exchange}_wait`) return
  if (frame.account !== undefined && frame.account !== awaiting.account) return

  const request = awaitingRequest(turn, link)
  link.awaiting = undefined
  link.early = []
  link.failures = 0
  if (!request?.attempt) return
  const lifetime = hello.timeout * 1000
  const skew = frame.expire === undefined ? 0 : frame.expire - lifetime - turn.nowAt
  request.attempt.uuid = frame.uuid
  request.attempt.skew = Math.abs(skew) > NOTABLE_SKEW_MS ? Math.round(skew) : 0
  request.phase = 'pending'
  request.deadline = turn.now + lifetime
  updateTrace(turn, request.id, (trace) => {
    Object.assign(trace, { uuid: frame.uuid, closes: request.deadline })
    trace.clocks = [...trace.clocks, turn.nowAt + skew - turn.now]
  })
  touch(turn, request)
  for (const answer of early) onWalletFrame(turn, link, answer)
}

function onWalletFrame(turn: Turn, link: Link, frame: AnswerFrame): void {
  const request = pendingWith(turn, link, frame.uuid)
  if (request) onAnswer(turn, request, frame)
  else if (!onLateAck(turn, frame) && link.awaiting?.sent)
    link.early = [...link.early, frame].slice(-EARLY_ANSWERS_KEPT)
}

function onRelayError(turn: Turn, link: Link, error: unknown): void {
  if (!link.awaiting?.sent) return
  const request = awaitingRequest(turn, link)
  if (request?.attempt) {
    fail(turn, request, {
      reason: 'relayRefused',
      detail: errorText(error, request.attempt.key, request.attempt.token),
    })
  }
  // The frame names no request. If it was about something else, the `*_wait` is still coming and must not be heard.
  dropSocket(turn, link)
}

function onForgotten(turn: Turn, link: Link, uuid: string): void {
  const request = pendingWith(turn, link, uuid)
  if (!request) return
  const lapsed = (request.deadline ?? 0) - turn.now < EXPIRY_MARGIN_MS
  loseAttempt(turn, request, { reason: lapsed ? 'expired' : 'relayLost' })
}

export function onFrame(turn: Turn, link: Link, data: unknown): void {
  const frame = parseFrame(data)
  if (!frame) return
  link.heard = turn.now
  if (frame.cmd === 'connected') return link.status === 'connecting' ? onConnected(turn, link, frame) : undefined
  if (link.status !== 'open') return
  link.probing = false
  link.deadline = turn.now + QUIET_MS
  switch (frame.cmd) {
    case 'attach_ack':
      return
    case 'attach_nack':
      return onForgotten(turn, link, frame.uuid)
    case 'error':
      return onRelayError(turn, link, frame.error)
    case 'auth_wait':
    case 'challenge_wait':
    case 'sign_wait':
      return onWait(turn, link, frame)
    default:
      return onWalletFrame(turn, link, frame)
  }
}
