// Sites resend what they are not sure of. One intent makes at most one transaction, unless the user says otherwise.
import { say } from '../../describe/phrases.ts'
import { differInOneValue, setsState } from '../../hive/fingerprints/duplicates.ts'
import { tryJson } from '../../messages/input.ts'
import type { Question } from '../../messages/popup.ts'
import { mustConfirm } from '../../messages/task.ts'
import {
  hasSameOperations,
  isDuplicate,
  isHarmlessRepeat,
  isOfSameSite,
  isProvenAbsent,
  recordsLike,
  retriedBy,
  sharedMovement,
  wasDoubted,
  wentThrough,
} from '../ledger/duplicates.ts'
import { identityOf, intentOf, isHighStakes } from '../ledger/identity.ts'
import { inclusionEnd, inclusionEndAt } from '../ledger/inclusion-window.ts'
import { KEYS, recordsWith } from '../ledger/records.ts'
import type { Broadcast } from '../ledger/types.ts'
import { requestsWhere } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

const isAskedAgain = (request: Request, earlier: Broadcast) =>
  isOfSameSite(request, earlier) && isDuplicate(request, earlier)

/**
 * The earlier transaction that can stand for this request's own. One with another memo, or a part of another batch, would
 * not be what the site asks. `confirm` promises these very operations.
 */
export function reusableFor(state: State, request: Request): Broadcast | undefined {
  const fits = (earlier: Broadcast) =>
    isAskedAgain(request, earlier) && (!mustConfirm(request.task) || hasSameOperations(request, earlier))
  const candidates = request.kind === 'broadcast' ? retriedBy(state, request) : []
  return candidates.findLast((earlier) => wentThrough(earlier) && fits(earlier))
}

function fateOf({ meta }: State, earlier: Broadcast): Extract<Question, { about: 'retry' }>['fate'] {
  const { finding, watch, signer } = earlier
  if (wentThrough(earlier))
    return finding === 'through' && !earlier.hiveEngine?.unanswered.length ? finding : 'reported'
  if (signer === 'desktop') return 'desktop'
  if (finding === 'open') return 'onPhone'
  if (earlier.signedOnly) return 'signed'
  const mayArrive = (finding === 'looking' || finding === 'cosigned') && watch && inclusionEnd(earlier) > meta.now
  return mayArrive ? 'mayArrive' : 'unknown'
}

function questionAbout(state: State, request: Request, earlier: Broadcast, count: number): Question {
  const fate = fateOf(state, earlier)
  return {
    about: 'retry',
    fate,
    earlier: reusableFor(state, request)?.transaction,
    until: fate === 'mayArrive' ? inclusionEndAt(earlier) : undefined,
    sentAt: Math.round(earlier.sent + (earlier.clockOffsets[0] ?? 0)),
    count,
    isHighStakes: isHighStakes(request.task),
    isLink: request.signingLink && true,
    other:
      isAskedAgain(request, earlier) && !earlier.signedOnly
        ? undefined
        : { origin: earlier.origin, movement: sharedMovement(request, earlier) },
  }
}

/** A question that the chain may soon answer stays open until then. */
function timeToAnswer({ meta }: State, earlier: Broadcast): number {
  const { least, most } = ASKING_MS
  const untilVerdict = inclusionEnd(earlier) - meta.now + least
  return earlier.watch && !wentThrough(earlier) && untilVerdict <= most ? Math.max(least, untilVerdict) : least
}

/** What a question shows: each earlier request by its id, and whether it is known to have gone through. */
const topicOf = (earlier: Broadcast[]) =>
  JSON.stringify(Object.fromEntries(earlier.map((one) => [one.id, wentThrough(one)])))

/** "Send again" holds for what the user saw. It does not cover a further request, or the news that one went through. */
function covers(agreed: string, earlier: Broadcast[]): boolean {
  const shown = new Map(Object.entries(tryJson(agreed) ?? {}))
  return earlier.every((one) => shown.has(one.id) && (shown.get(one.id) === true || !wentThrough(one)))
}

function earlierDuplicates(state: State, request: Request): Request[] {
  const [{ origin, account, order }, intent] = [request, intentOf(request)]
  const isEarlierDuplicate = (other: Request) =>
    other.order < order && other.origin === origin && other.account === account && intentOf(other) === intent
  return intent ? requestsWhere(state, isEarlierDuplicate) : []
}

/** The same request went through before, and the site knew that when it made this one. */
function repeatsSuccess(state: State, request: Request): boolean {
  const sent = state.broadcasts.get(request.id)?.sent ?? Infinity
  const counts = (one: Broadcast) =>
    one.sent <= sent && wentThrough(one) && isDuplicate(request, one) && !isHarmlessRepeat(request, one)
  return recordsLike(state, request).some(counts)
}

/** A duplicate waits while the original's question is open, so that the user is not asked the same thing twice at once. */
const isAskedByOtherGuard = ({ phase, vetting }: Request) => phase === 'asking' && vetting.heldBy !== 'retry'

/** In an app's own JSON nobody knows which value is a nonce, so this is worth a note and not a question. */
function hasLookAlike(
  state: State,
  request: Request,
  { actionFingerprint }: Pick<Broadcast, 'actionFingerprint'>,
): boolean {
  const { id, origin, account } = request
  const isAlike = (one: Broadcast) =>
    one.id !== id &&
    one.origin === origin &&
    one.account === account &&
    differInOneValue(actionFingerprint, one.actionFingerprint)
  return recordsWith(state, KEYS.shape(actionFingerprint?.shape)).some(
    (one) => isAlike(one) && wasDoubted(one, request) && !isProvenAbsent(one),
  )
}

export const RETRY: Guard = {
  name: 'retry',
  rule(state, request, agreed) {
    if (earlierDuplicates(state, request).some(isAskedByOtherGuard)) return { is: 'wait' }
    const all = retriedBy(state, request)
    const earlier = all.findLast(wentThrough) ?? all.at(-1)
    if (!earlier || (agreed && covers(agreed, all))) return PASS
    const question = questionAbout(state, request, earlier, all.length)
    return { is: 'ask', question, topic: topicOf(all), ms: timeToAnswer(state, earlier), earlier: earlier.id }
  },
  notes(state, request) {
    const { task, vetting, outcome } = request
    if (task.type !== 'broadcast' || vetting.earlier || outcome || task.operations.every(setsState)) return []
    if (earlierDuplicates(state, request).length > 0 || repeatsSuccess(state, request)) return [say('warnTwin')]
    return hasLookAlike(state, request, identityOf(request)) ? [say('warnLookAlike')] : []
  },
}
