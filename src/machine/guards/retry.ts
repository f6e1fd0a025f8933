// Sites resend what they are not sure of. One intent makes at most one transaction, unless the user says otherwise.
import { say } from '../../describe/phrases.ts'
import { intentOf, suspectsOf, twinsOf, wentThrough } from '../ledger/broadcasts.ts'
import { type Broadcast, type Request, requestsWhere, type State } from '../state.ts'
import { ASKING_MS, CATCH_UP_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

/** What one earlier broadcast means for a suspected retry of it. */
function fateOf({ meta: { now }, settings, requests }: State, broadcast: Broadcast, { arrived }: Request) {
  const { finding, closes, checked = -Infinity, look } = broadcast
  if (finding === 'open' || requests.get(broadcast.id)?.phase === 'looking') return 'wait'
  if (broadcast.transaction || !settings.lookUps) return 'ask'
  // What a node said before the retry was made may no longer hold.
  if (finding === 'absent' && checked >= arrived) return 'clear'
  const since = Math.max(closes, arrived)
  const nobodyAnswers = look && look.silent > 0 && look.last >= since && !look.busy
  return nobodyAnswers || now >= since + CATCH_UP_MS ? 'ask' : 'wait'
}

export const earlierSuccess = (state: State, request: Request) => suspectsOf(state, request).findLast(wentThrough)

/** The earlier broadcasts that a suspected retry is waiting to hear of. */
export const awaitedBy = (state: State, request: Request) =>
  suspectsOf(state, request).filter((broadcast) => fateOf(state, broadcast, request) === 'wait')

/** A twin that nobody is asked about: it was made together with this one, or the site has had its success. */
function hasTwin(state: State, request: Request): boolean {
  const { id, task, origin, account, order } = request
  if (task.type !== 'broadcast' || request.earlier || request.outcome) return false
  const isEarlierTwin = (other: Request) =>
    other.order < order &&
    other.origin === origin &&
    other.account === account &&
    other.task.type === 'broadcast' &&
    intentOf(other.task) === intentOf(task)
  const isBefore = ({ sent }: Broadcast) => sent <= (state.broadcasts.get(id)?.sent ?? Infinity)
  return requestsWhere(state, isEarlierTwin).length > 0 || twinsOf(state, request).filter(isBefore).some(wentThrough)
}

export const RETRY: Guard = {
  name: 'retry',
  rule(state, request, isAgreed) {
    const suspects = isAgreed ? [] : suspectsOf(state, request)
    const earlier = suspects.findLast((broadcast) => fateOf(state, broadcast, request) !== 'clear')?.id
    if (!earlier) return PASS
    if (awaitedBy(state, request).length > 0) return { is: 'wait', earlier }
    const question = { about: 'retry', earlier: earlierSuccess(state, request)?.transaction } as const
    return { is: 'ask', question, ms: ASKING_MS, unanswered: 'retryUnanswered', earlier }
  },
  notes: (state, request) => (hasTwin(state, request) ? [say('warnTwin')] : []),
}
