// Sites resend what they are not sure of. One intent makes at most one transaction, unless the user says otherwise.
import { say } from '../../describe/phrases.ts'
import { differInOneValue, isRepeatable } from '../../hive/twins.ts'
import type { Question } from '../../messages/popup.ts'
import { lastLanding, lastLandingAt } from '../ledger/stretch.ts'
import {
  identityOf,
  intentOf,
  isProvenAbsent,
  siblingsOf,
  suspectsOf,
  twinsOf,
  wasDoubted,
  wentThrough,
} from '../ledger/twins.ts'
import type { Broadcast } from '../ledger/types.ts'
import { requestsWhere } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

/** The topic of the question while no earlier twin is known to have gone through. */
const IN_DOUBT = 'doubt'

export const earlierSuccess = (state: State, request: Request) => suspectsOf(state, request).findLast(wentThrough)

/** The very same operations again, of a kind that leaves the chain as it was. */
const isHarmlessRepeat = ({ task }: Request, earlier: Broadcast) =>
  task.type === 'broadcast' && identityOf(task).marks.all === earlier.marks.all && isRepeatable(task.operations)

function questionAbout({ meta }: State, earlier: Broadcast): Question {
  const { finding, transaction } = earlier
  if (wentThrough(earlier))
    return { about: 'retry', fate: finding === 'through' ? finding : 'reported', earlier: transaction }
  if (finding === 'open') return { about: 'retry', fate: 'onPhone' }
  const mayArrive =
    (finding === 'looking' || finding === 'cosigned') && earlier.watch && lastLanding(earlier) > meta.now
  return mayArrive
    ? { about: 'retry', fate: 'mayArrive', until: lastLandingAt(earlier) }
    : { about: 'retry', fate: 'unknown' }
}

/** A question that the chain may soon answer stays open until then. */
function timeToAnswer({ meta }: State, earlier: Broadcast): number {
  const { least, most } = ASKING_MS
  const untilVerdict = lastLanding(earlier) - meta.now + least
  return earlier.watch && !wentThrough(earlier) && untilVerdict <= most ? Math.max(least, untilVerdict) : least
}

function earlierTwins(state: State, { task, origin, account, order }: Request): Request[] {
  const intent = intentOf(task)
  const isEarlierTwin = (other: Request) =>
    other.order < order && other.origin === origin && other.account === account && intentOf(other.task) === intent
  return intent ? requestsWhere(state, isEarlierTwin) : []
}

/** A twin that nobody is asked about: it was made together with this one, or the site has had its success. */
function hasTwin(state: State, request: Request): boolean {
  const isBefore = ({ sent }: Broadcast) => sent <= (state.broadcasts.get(request.id)?.sent ?? Infinity)
  return earlierTwins(state, request).length > 0 || twinsOf(state, request).filter(isBefore).some(wentThrough)
}

/** If its retry went first, nothing would mark this one as a repeat. */
const isAskedByOtherGuard = ({ phase, heldBy }: Request) => phase === 'asking' && heldBy !== 'retry'

/** In an app's own JSON nobody knows which value is a nonce, so this is worth a note and not a question. */
const hasLookAlike = (state: State, request: Request, { likeness }: Pick<Broadcast, 'likeness'>) =>
  siblingsOf(
    state,
    request,
    (one) => wasDoubted(one, request) && !isProvenAbsent(one) && differInOneValue(likeness, one.likeness),
  ).length > 0

export const RETRY: Guard = {
  name: 'retry',
  rule(state, request, agreed) {
    if (earlierTwins(state, request).some(isAskedByOtherGuard)) return { is: 'wait' }
    const suspects = suspectsOf(state, request).filter((one) => !isProvenAbsent(one))
    const earlier = suspects.findLast(wentThrough) ?? suspects.at(-1)
    if (!earlier) return PASS
    const topic = wentThrough(earlier) ? 'through' : IN_DOUBT
    // A yes that was given in doubt does not cover what is known by now.
    if (agreed && (agreed !== IN_DOUBT || topic === IN_DOUBT)) return PASS
    if (topic === IN_DOUBT && suspects.every((one) => isHarmlessRepeat(request, one))) {
      const isAwaited = ({ id, finding }: Broadcast) =>
        finding === 'open' || state.requests.get(id)?.phase === 'looking'
      return suspects.some(isAwaited) ? { is: 'wait', earlier: earlier.id } : PASS
    }
    const question = questionAbout(state, earlier)
    return { is: 'ask', question, topic, ms: timeToAnswer(state, earlier), earlier: earlier.id }
  },
  notes(state, request) {
    const { task, earlier, outcome } = request
    if (task.type !== 'broadcast' || earlier || outcome) return []
    if (hasTwin(state, request)) return [say('warnTwin')]
    return hasLookAlike(state, request, identityOf(task)) ? [say('warnLookAlike')] : []
  },
}
