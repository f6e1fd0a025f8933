import {
  type Broadcast,
  findSession,
  isFromPage,
  isLoggingIn,
  isUnsettled,
  type Request,
  requestsWhere,
  type State,
} from '../../machine/view.ts'
import { CHECK_ORIGIN } from '../../messages/origins.ts'
import { isFirstLogin, isUnseenOnPhone, needsScan, turningPoints } from './warnings.ts'

/** A service wallet that answers within this time needs no popup. */
const PATIENCE_MS = 2000
/** A site that has asked for nothing for this long may open the popup again. */
const FORGIVE_MS = 30_000

/** A site that has had the popup opened for it, and has had nothing approved since. */
interface Visit {
  gesture: string
  /** It tried again with no click or key press in between, so its later gestures prove nothing. */
  looping: boolean
  lastActive: number
}

/** How long a request waits before it opens the popup. Infinity for one that needs only the notice in its page. */
function patienceWith(state: State, request: Request): number {
  const { task, kind, origin, account = '' } = request
  if (state.settings.awaitsAgreement && request.signer !== 'desktop') return 0
  // The login has run out while the user may be typing, and a popup would take their keys. The notice asks for a click.
  const isQuiet = kind === 'broadcast' && 'keyType' in task && task.keyType === 'posting' && !request.signingLink
  if (isQuiet && needsScan(state, request) && state.settings.notices && !isFirstLogin(state, request)) return Infinity
  if (needsScan(state, request) || isUnseenOnPhone(state, request) || request.signingLink) return 0
  // A login that is waiting for its turn opens the popup when the turn comes.
  const waitsToPair = !isLoggingIn(request) && request.pairing !== 'never' && !findSession(state, origin, account)
  const mustBeRead = task.type === 'challenge' || ('keyType' in task && task.keyType === 'active')
  if (!mustBeRead || waitsToPair || !state.settings.autoOpen || request.signer === 'desktop') return Infinity
  // A phone always asks for the active key. Opening later would take the focus from whatever the user does next.
  return (findSession(state, origin, account)?.wallet ?? 'service') === 'service' ? PATIENCE_MS : 0
}

/** Decides when the popup opens by itself. Whatever a site does, it opens once for each thing that the user does. */
export function createAttention(state: State) {
  const visits = new Map<string, Visit>()
  // What an earlier background left on screen has had its opening.
  const shown = new WeakSet(state.requests.values())
  const asked = new WeakSet(requestsWhere(state, ({ phase }) => phase === 'asking'))
  /** A site's automatic retry has no gesture of its own. It opens the popup once for each broadcast that it repeats. */
  const repeated = new WeakSet<Broadcast>()
  for (const { origin, gesture } of requestsWhere(state, isUnsettled)) {
    visits.set(origin, { gesture, looping: false, lastActive: state.meta.now })
  }

  function mayOpenFor({ origin, gesture, place, signingLink }: Request, now: number): boolean {
    // Each link has had a real click of its own.
    if (signingLink) return true
    const visit = visits.get(origin)
    if (visit && (visit.looping || !gesture || gesture === visit.gesture)) {
      visit.looping ||= place === 'login'
      return false
    }
    visits.set(origin, { gesture, looping: false, lastActive: now })
    return true
  }

  /** The requests to open the popup for now, and when to look again. */
  function review(now: number): { due: Request[]; next: number } {
    // The guided check shows its own requests.
    const unsettled = requestsWhere(state, (one) => isFromPage(one) && isUnsettled(one) && one.origin !== CHECK_ORIGIN)
    for (const [origin, visit] of visits) {
      if (unsettled.some((request) => request.origin === origin && shown.has(request))) visit.lastActive = now
      else if (now - visit.lastActive > FORGIVE_MS) visits.delete(origin)
    }
    const due: Request[] = []
    let next = Infinity
    for (const request of unsettled) {
      next = Math.min(next, ...turningPoints(state, request).filter((time) => time > now))
      if (request.phase !== 'asking') asked.delete(request)
      else if (!asked.has(request)) {
        asked.add(request)
        shown.add(request)
        const earlier = state.broadcasts.get(request.vetting.earlier ?? '')
        // A request that the user has already answered for is no site's loop.
        if (request.vetting.agreed || (earlier && !repeated.has(earlier)) || mayOpenFor(request, now)) due.push(request)
        if (earlier) repeated.add(earlier)
      }
      if (shown.has(request)) continue
      const opensAt = request.started + patienceWith(state, request)
      if (now < opensAt) {
        next = Math.min(next, opensAt)
        continue
      }
      shown.add(request)
      if (mayOpenFor(request, now)) due.push(request)
    }
    return { due, next }
  }

  return { review, approved: (origin: string) => void visits.delete(origin) }
}
