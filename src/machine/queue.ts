import { phoneMayRewrite } from '../hive/operations.ts'
import { end, fail, settle } from './endings.ts'
import { holdLogins, isHeld, loginLane, phoneLane } from './holds.ts'
import { awaitingRequest, linkTo, tendLinks } from './links.ts'
import { beginAttempt } from './sending.ts'
import { findSession, isPhone, serviceFor, sessionsOf } from './sessions.ts'
import { isLive, isOnWire, type Link, type Request, requestsWhere, type StoredSession } from './state.ts'
import { NAMING_MS, PREPARING_MS, UNREACHABLE_MS } from './timing.ts'
import { touch, type Turn } from './turn.ts'

/** What one pass over the queue has met so far. */
interface Pass {
  live: Request[]
  relays: Set<string>
  /** Lanes in which an earlier request is still waiting. Nothing overtakes it. */
  taken: Set<string>
}

/** A queued request's deadline is the time by which its relay must be reached. */
function reach(turn: Turn, pass: Pass, request: Request, relay: string): Link | undefined {
  const link = linkTo(turn, relay)
  pass.relays.add(relay)
  request.deadline = link.status === 'open' ? undefined : (request.deadline ?? turn.now + UNREACHABLE_MS)
  return link.status === 'open' && !link.awaiting ? link : undefined
}

function pair(turn: Turn, pass: Pass, request: Request): void {
  const { origin, account } = request
  const { settings } = turn.state
  const service = account !== undefined && serviceFor(settings, origin, account) !== undefined
  if (!request.onScreen) {
    const held = request.fromPage && isHeld(turn, loginLane(origin))
    if (held || pass.live.some((other) => other.onScreen && other.origin === origin)) {
      // Its turn may be long in coming, but a relay that is down is reported now.
      if (account) reach(turn, pass, request, settings.relay)
      return
    }
    request.onScreen = true
    holdLogins(turn, origin)
    touch(turn, request)
  }
  if (!account) {
    request.phase = 'naming'
    request.deadline = turn.now + NAMING_MS
    return touch(turn, request)
  }
  const link = reach(turn, pass, request, settings.relay)
  const purpose = service ? 'service' : 'pair'
  if (link) beginAttempt(turn, request, account, link, { purpose, relay: link.url, key: turn.newKey(), phone: false })
}

function phoneIsBusy(pass: Pass, request: Request): boolean {
  // A request that its site withdrew is still on the phone. No site may swap a transfer in under the user's finger.
  const movesFunds = 'keyType' in request.task && request.task.keyType === 'active'
  return pass.live.some(
    (other) =>
      other.account === request.account &&
      other.attempt?.phone &&
      isOnWire(other) &&
      (!other.outcome || (movesFunds && !other.dismissed)),
  )
}

function mustWait(turn: Turn, pass: Pass, request: Request, session: StoredSession): boolean {
  const { origin, account } = session
  if (isPhone(session) && (isHeld(turn, phoneLane(account)) || phoneIsBusy(pass, request))) return true
  const isSerial = ({ task }: Request) => 'serial' in task && task.serial
  return pass.live.some((other) => {
    if (other === request || other.account !== account || !isLive(other)) return false
    const replacesSession = !other.fromPage && other.onScreen && other.origin === origin
    return replacesSession || (isSerial(request) && isSerial(other) && other.phase !== 'queued')
  })
}

const laneOf = (session: StoredSession) =>
  isPhone(session) ? phoneLane(session.account) : `site ${session.origin} ${session.account}`

function useSession(turn: Turn, pass: Pass, request: Request, session: StoredSession): void {
  const { task, id } = request
  const { account, expiresAt, relay, key, token } = session
  if (task.type === 'login') {
    settle(turn, request, { ok: true, approval: { account, expiresAt } })
    return end(turn, request)
  }
  if (task.type === 'broadcast' && isPhone(session) && phoneMayRewrite(task.operations, account)) {
    return fail(turn, request, { reason: 'otherAuthor' })
  }
  const link = reach(turn, pass, request, relay)
  const lane = laneOf(session)
  const waits = pass.taken.has(lane) || !request.watched || mustWait(turn, pass, request, session)
  pass.taken.add(lane)
  if (waits) return
  if (task.type === 'draft') {
    request.phase = 'preparing'
    request.deadline = turn.now + PREPARING_MS
    turn.effects.push({ type: 'prepare', id, account })
  } else if (link) {
    const purpose = task.type === 'check' ? 'check' : 'task'
    beginAttempt(turn, request, account, link, { purpose, relay, key, token, phone: isPhone(session) })
  }
}

function advance(turn: Turn, pass: Pass, request: Request): void {
  const { state } = turn
  request.account ??= sessionsOf(state, request.origin)[0]?.account
  const session = request.account ? findSession(state, request.origin, request.account) : undefined
  if (session && request.pairing !== 'always') {
    request.onScreen = false
    useSession(turn, pass, request, session)
  } else if (request.pairing === 'never') fail(turn, request, { reason: 'notLoggedIn' })
  else if (request.watched) pair(turn, pass, request)
}

/** Moves every queued request as far as it can go, oldest first. */
export function advanceQueue(turn: Turn): void {
  const { state } = turn
  for (const link of state.links.values()) {
    // Its request ended before anything was sent, so no `*_wait` is coming.
    if (link.awaiting?.sent === false && !awaitingRequest(turn, link)) link.awaiting = undefined
  }
  const pass: Pass = { live: requestsWhere(state, isLive), relays: new Set(), taken: new Set() }
  for (const request of pass.live) {
    if (request.phase === 'queued') advance(turn, pass, request)
    else if (request.phase === 'pending' && request.attempt) pass.relays.add(linkTo(turn, request.attempt.relay).url)
    else if (request.phase === 'preparing' && request.account) {
      const session = findSession(state, request.origin, request.account)
      if (session) pass.taken.add(laneOf(session))
    }
  }
  tendLinks(turn, pass.relays)
}
