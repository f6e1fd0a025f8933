import { attachRequest } from '../../has/requests.ts'
import type { Step } from '../events.ts'
import { hasFrameOut, requestsWhere } from '../selectors.ts'
import type { Link, Request } from '../state.ts'
import { BACKOFF_FIRST_MS, BACKOFF_MOST_MS, IDLE_MS, QUIET_MS, RESPONSE_MS, STALE_SOCKET_MS } from '../timing.ts'
import type { News } from './news.ts'

export const pendingOn = (step: Step, link: Link) =>
  requestsWhere(step.state, ({ phase, attempt }) => phase === 'pending' && attempt?.relay === link.url)

function connect(step: Step, link: Link): void {
  link.status = 'connecting'
  link.socket = ++step.state.sockets
  link.deadline = step.now + RESPONSE_MS
  step.effects.push({ type: 'connect', socket: link.socket, url: link.url })
}

/** The one link to a relay, opened on first need. */
export function linkTo(step: Step, url: string): Link {
  const known = step.state.links.get(url)
  if (known) return known
  const link: Link = { url, status: 'down', socket: 0, deadline: 0, probing: false, failures: 0, early: [] }
  step.state.links.set(url, link)
  connect(step, link)
  return link
}

/** Has a socket open for a while. If it drops, only the next call of this or a request reconnects it. */
export function keepLink(step: Step, url: string, ms: number): void {
  const link = linkTo(step, url)
  const isIdle = link.status === 'open' && !link.awaiting && pendingOn(step, link).length === 0
  const isStale = isIdle && step.now - (link.heard ?? 0) > STALE_SOCKET_MS
  if (isStale) step.effects.push({ type: 'close', socket: link.socket })
  if (isStale || (link.status === 'down' && link.deadline <= step.now)) connect(step, link)
  link.keptUntil = Math.max(link.keptUntil ?? 0, step.now + ms)
  link.idleDeadline = undefined
}

/** The request that has this link's next `*_wait`, unless it has ended meanwhile. */
export function awaitingRequest(step: Step, link: Link): Request | undefined {
  const request = link.awaiting && step.state.requests.get(link.awaiting.id)
  return request && hasFrameOut(request) ? request : undefined
}

export function* dropSocket(step: Step, link: Link): Generator<News, void> {
  const request = awaitingRequest(step, link)
  if (request?.phase === 'sent') yield { is: 'lost', request, failure: { reason: 'relayLost' } }
  else if (request) yield { is: 'unsent', request }
  step.effects.push({ type: 'close', socket: link.socket })
  const backoff = Math.min(BACKOFF_FIRST_MS * 2 ** link.failures++, BACKOFF_MOST_MS)
  link.deadline = step.now + (backoff * (1 + step.random())) / 2
  link.status = 'down'
  link.socket = 0
  link.probing = false
  link.awaiting = undefined
  link.early = []
}

/** Asks the relay for these requests' answers on this socket. It must reply, which also shows that the socket lives. */
export function attach(step: Step, link: Link, requests: Request[]): void {
  for (const { attempt } of requests) {
    if (attempt?.uuid) step.effects.push({ type: 'send', socket: link.socket, text: attachRequest(attempt.uuid) })
  }
  link.probing = requests.length > 0
  link.deadline = step.now + (link.probing ? RESPONSE_MS : QUIET_MS)
}

/** Gives up on sockets that have gone silent. */
export function* checkLinks(step: Step): Generator<News, void> {
  for (const link of step.state.links.values()) {
    if (link.awaiting && link.awaiting.deadline <= step.now) {
      const request = awaitingRequest(step, link)
      if (request?.phase === 'saving') yield { is: 'failed', request, failure: { reason: 'storageFailed' } }
      // A `*_wait` that came later would be taken for the next request's.
      yield* dropSocket(step, link)
    } else if (link.status !== 'down' && link.deadline <= step.now) {
      if (link.status === 'connecting' || link.probing) yield* dropSocket(step, link)
      else attach(step, link, pendingOn(step, link).slice(0, 1))
    }
  }
}

/** Reconnects the links that are wanted and closes the others once they have idled. */
export function maintainLinks(step: Step, wanted: Set<string>): void {
  for (const link of step.state.links.values()) {
    if (wanted.has(link.url) || link.awaiting) {
      link.idleDeadline = undefined
      if (link.status === 'down' && link.deadline <= step.now) connect(step, link)
      continue
    }
    link.idleDeadline ??= Math.max(step.now + IDLE_MS, link.keptUntil ?? 0)
    if (link.idleDeadline > step.now) continue
    if (link.status !== 'down') step.effects.push({ type: 'close', socket: link.socket })
    step.state.links.delete(link.url)
  }
}

export function linkDeadline({ status, deadline, idleDeadline, awaiting }: Link): number {
  const resting = status === 'down' && idleDeadline !== undefined
  return Math.min(resting ? Infinity : deadline, idleDeadline ?? Infinity, awaiting?.deadline ?? Infinity)
}
