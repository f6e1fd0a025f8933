import { attachRequest } from '../../has/requests.ts'
import type { Turn } from '../events.ts'
import { isOnWire, requestsWhere } from '../selectors.ts'
import type { Link, Request } from '../state.ts'
import { BACKOFF_FIRST_MS, BACKOFF_MOST_MS, IDLE_MS, QUIET_MS, RESPONSE_MS, STALE_SOCKET_MS } from '../timing.ts'
import type { News } from './news.ts'

export const pendingOn = (turn: Turn, link: Link) =>
  requestsWhere(turn.state, ({ phase, attempt }) => phase === 'pending' && attempt?.relay === link.url)

function connect(turn: Turn, link: Link): void {
  link.status = 'connecting'
  link.socket = ++turn.state.sockets
  link.deadline = turn.now + RESPONSE_MS
  turn.effects.push({ type: 'connect', socket: link.socket, url: link.url })
}

/** The one link to a relay, opened on first need. */
export function linkTo(turn: Turn, url: string): Link {
  const known = turn.state.links.get(url)
  if (known) return known
  const link: Link = { url, status: 'down', socket: 0, deadline: 0, probing: false, failures: 0, early: [] }
  turn.state.links.set(url, link)
  connect(turn, link)
  return link
}

/** Has a socket open for a while. If it drops, only the next call of this or a request reconnects it. */
export function keepLink(turn: Turn, url: string, ms: number): void {
  const link = linkTo(turn, url)
  const isIdle = link.status === 'open' && !link.awaiting && pendingOn(turn, link).length === 0
  const isStale = isIdle && turn.now - (link.heard ?? 0) > STALE_SOCKET_MS
  if (isStale) turn.effects.push({ type: 'close', socket: link.socket })
  if (isStale || (link.status === 'down' && link.deadline <= turn.now)) connect(turn, link)
  link.keptUntil = Math.max(link.keptUntil ?? 0, turn.now + ms)
  link.idleDeadline = undefined
}

/** The request that has this link's next `*_wait`, unless it has ended meanwhile. */
export function awaitingRequest(turn: Turn, link: Link): Request | undefined {
  const request = link.awaiting && turn.state.requests.get(link.awaiting.id)
  return request && isOnWire(request) ? request : undefined
}

export function* dropSocket(turn: Turn, link: Link): Generator<News, void> {
  const request = awaitingRequest(turn, link)
  if (request?.phase === 'sent') yield { is: 'lost', request, failure: { reason: 'relayLost' } }
  else if (request) yield { is: 'unsent', request }
  turn.effects.push({ type: 'close', socket: link.socket })
  const backoff = Math.min(BACKOFF_FIRST_MS * 2 ** link.failures++, BACKOFF_MOST_MS)
  link.deadline = turn.now + (backoff * (1 + turn.random())) / 2
  link.status = 'down'
  link.socket = 0
  link.probing = false
  link.awaiting = undefined
  link.early = []
}

/** Asks the relay for these requests' answers on this socket. It must reply, which also shows that the socket lives. */
export function attach(turn: Turn, link: Link, requests: Request[]): void {
  for (const { attempt } of requests) {
    if (attempt?.uuid) turn.effects.push({ type: 'send', socket: link.socket, text: attachRequest(attempt.uuid) })
  }
  link.probing = requests.length > 0
  link.deadline = turn.now + (link.probing ? RESPONSE_MS : QUIET_MS)
}

/** Gives up on sockets that have gone silent. */
export function* checkLinks(turn: Turn): Generator<News, void> {
  for (const link of turn.state.links.values()) {
    if (link.awaiting && link.awaiting.deadline <= turn.now) {
      const request = awaitingRequest(turn, link)
      if (request?.phase === 'saving') yield { is: 'failed', request, failure: { reason: 'storageFailed' } }
      // A `*_wait` that came later would be taken for the next request's.
      yield* dropSocket(turn, link)
    } else if (link.status !== 'down' && link.deadline <= turn.now) {
      if (link.status === 'connecting' || link.probing) yield* dropSocket(turn, link)
      else attach(turn, link, pendingOn(turn, link).slice(0, 1))
    }
  }
}

/** Reconnects the links that are wanted and closes the others once they have idled. */
export function tendLinks(turn: Turn, wanted: Set<string>): void {
  for (const link of turn.state.links.values()) {
    if (wanted.has(link.url) || link.awaiting) {
      link.idleDeadline = undefined
      if (link.status === 'down' && link.deadline <= turn.now) connect(turn, link)
      continue
    }
    link.idleDeadline ??= Math.max(turn.now + IDLE_MS, link.keptUntil ?? 0)
    if (link.idleDeadline > turn.now) continue
    if (link.status !== 'down') turn.effects.push({ type: 'close', socket: link.socket })
    turn.state.links.delete(link.url)
  }
}

export function linkDeadline({ status, deadline, idleDeadline, awaiting }: Link): number {
  const resting = status === 'down' && idleDeadline !== undefined
  return Math.min(resting ? Infinity : deadline, idleDeadline ?? Infinity, awaiting?.deadline ?? Infinity)
}
