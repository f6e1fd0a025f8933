import { attachRequest } from '../../has/requests.ts'
import type { Step } from '../events.ts'
import { hasFrameOut, requestsWhere } from '../selectors.ts'
import type { Connection, Request } from '../state.ts'
import { BACKOFF_FIRST_MS, BACKOFF_MOST_MS, IDLE_MS, QUIET_MS, RESPONSE_MS, STALE_SOCKET_MS } from '../timing.ts'
import type { News } from './news.ts'

export const pendingOn = (step: Step, connection: Connection) =>
  requestsWhere(step.state, ({ phase, attempt }) => phase === 'pending' && attempt?.relay === connection.url)

function connect(step: Step, connection: Connection): void {
  connection.status = 'connecting'
  connection.socket = ++step.state.sockets
  connection.deadline = step.now + RESPONSE_MS
  step.effects.push({ type: 'connect', socket: connection.socket, url: connection.url })
}

/** The one connection to a relay, opened on first need. */
export function connectionTo(step: Step, url: string): Connection {
  const known = step.state.connections.get(url)
  if (known) return known
  const connection: Connection = { url, status: 'down', socket: 0, deadline: 0, probing: false, failures: 0, early: [] }
  step.state.connections.set(url, connection)
  connect(step, connection)
  return connection
}

/** Has a socket open for a while. If it drops, only the next call of this or a request reconnects it. */
export function keepConnection(step: Step, url: string, ms: number): void {
  const connection = connectionTo(step, url)
  const isIdle = connection.status === 'open' && !connection.awaiting && pendingOn(step, connection).length === 0
  const isStale = isIdle && step.now - (connection.heard ?? 0) > STALE_SOCKET_MS
  if (isStale) step.effects.push({ type: 'close', socket: connection.socket })
  if (isStale || (connection.status === 'down' && connection.deadline <= step.now)) connect(step, connection)
  connection.keptUntil = Math.max(connection.keptUntil ?? 0, step.now + ms)
  connection.idleDeadline = undefined
}

/** The request that has this connection's next `*_wait`, unless it has ended meanwhile. */
export function awaitingRequest(step: Step, connection: Connection): Request | undefined {
  const request = connection.awaiting && step.state.requests.get(connection.awaiting.id)
  return request && hasFrameOut(request) ? request : undefined
}

export function* dropSocket(step: Step, connection: Connection): Generator<News, void> {
  const request = awaitingRequest(step, connection)
  if (request?.phase === 'sent') yield { is: 'lost', request, failure: { reason: 'relayLost' } }
  else if (request) yield { is: 'unsent', request }
  step.effects.push({ type: 'close', socket: connection.socket })
  const backoff = Math.min(BACKOFF_FIRST_MS * 2 ** connection.failures++, BACKOFF_MOST_MS)
  connection.deadline = step.now + (backoff * (1 + step.random())) / 2
  connection.status = 'down'
  connection.socket = 0
  connection.probing = false
  connection.awaiting = undefined
  connection.early = []
}

/** Asks the relay for these requests' answers on this socket. It must reply, which also shows that the socket lives. */
export function attach(step: Step, connection: Connection, requests: Request[]): void {
  for (const { attempt } of requests) {
    if (attempt?.uuid) step.effects.push({ type: 'send', socket: connection.socket, text: attachRequest(attempt.uuid) })
  }
  connection.probing = requests.length > 0
  connection.deadline = step.now + (connection.probing ? RESPONSE_MS : QUIET_MS)
}

/** Gives up on sockets that have gone silent. */
export function* probeConnections(step: Step): Generator<News, void> {
  for (const connection of step.state.connections.values()) {
    if (connection.awaiting && connection.awaiting.deadline <= step.now) {
      const request = awaitingRequest(step, connection)
      if (request?.phase === 'saving') yield { is: 'failed', request, failure: { reason: 'storageFailed' } }
      // A `*_wait` that came later would be taken for the next request's.
      yield* dropSocket(step, connection)
    } else if (connection.status !== 'down' && connection.deadline <= step.now) {
      if (connection.status === 'connecting' || connection.probing) yield* dropSocket(step, connection)
      else attach(step, connection, pendingOn(step, connection).slice(0, 1))
    }
  }
}

/** Reopens the connections that are wanted and closes the others once they have idled. */
export function maintainConnections(step: Step, wanted: Set<string>): void {
  for (const connection of step.state.connections.values()) {
    if (wanted.has(connection.url) || connection.awaiting) {
      connection.idleDeadline = undefined
      if (connection.status === 'down' && connection.deadline <= step.now) connect(step, connection)
      continue
    }
    connection.idleDeadline ??= Math.max(step.now + IDLE_MS, connection.keptUntil ?? 0)
    if (connection.idleDeadline > step.now) continue
    if (connection.status !== 'down') step.effects.push({ type: 'close', socket: connection.socket })
    step.state.connections.delete(connection.url)
  }
}

export function connectionDeadline({ status, deadline, idleDeadline, awaiting }: Connection): number {
  const resting = status === 'down' && idleDeadline !== undefined
  return Math.min(resting ? Infinity : deadline, idleDeadline ?? Infinity, awaiting?.deadline ?? Infinity)
}
