// What earlier broadcasts have to do with a new request.
import type { AccountFingerprint } from '../../hive/fingerprints/account.ts'
import { isRepeatable, setsState } from '../../hive/fingerprints/duplicates.ts'
import type { Movement } from '../../messages/movement.ts'
import { plannedOperationsOf } from '../../messages/task.ts'
import type { Request, State } from '../state.ts'
import { DOUBT_MS } from '../timing.ts'
import { hiveEngineResultOf } from './hive-engine.ts'
import { identityOf, intentOf, isPayerUnknown, isHighStakes, linkSitesOf, transactionHashOf } from './identity.ts'
import { KEYS, recordsWith } from './records.ts'
import type { Broadcast } from './types.ts'

/** A record from storage format 2 does not say which key it needed, and counts as a payment. */
export const wasHighStakes = ({ role, movesTokens }: Broadcast) => role !== 'posting' || movesTokens === true

/** It asks the very same. A payment does so from any site, and anything else only from the same one. */
export function isDuplicate(request: Request, earlier: Broadcast): boolean {
  const { id, origin, account, task, call } = request
  if (earlier.id === id || (earlier.origin !== origin && !isHighStakes(task))) return false
  // A call that names no account leaves the choice to the desktop wallet, which does not tell us.
  if (call && earlier.call === call && (request.signer === 'desktop' || earlier.signer === 'desktop')) return true
  return earlier.account === account && (earlier.intent === intentOf(request) || hasSameOperations(request, earlier))
}

/** Private memos are not in the fingerprint, but they are in the intent. */
export function hasSameOperations(request: Request, earlier: Broadcast): boolean {
  const { all } = identityOf(request).fingerprint
  return (
    all !== '' && earlier.fingerprint.all === all && (!earlier.hasPrivateMemo || earlier.intent === intentOf(request))
  )
}

/** A movement of this request that has the same payer, receiver, asset and amount as one of the earlier one's. */
export function sharedMovement(request: Request, earlier: Broadcast): Movement | undefined {
  const [{ movements }, isAnyPayer] = [identityOf(request), isPayerUnknown(request)]
  for (const { hash, from } of earlier.movements ?? []) {
    const shared = movements.get(hash)?.find((one) => isAnyPayer || one.from === (from ?? one.from))
    if (shared) return shared
  }
  return undefined
}

/** Whoever would learn the earlier one's id through this request made that one too. A link with no return address tells nobody. */
export const isOfSameSite = (request: Request, earlier: Broadcast) =>
  earlier.origin === request.origin && (!request.signingLink?.returnHost || earlier.linkSites === linkSitesOf(request))

const hadSucceeded = ({ successTold = Infinity }: Broadcast, { arrived }: Request) => successTold <= arrived

/** Only the site that was told knows. A link stays on its page after a success, and asks the same of whoever clicks it. */
const wasToldOfSuccess = (earlier: Broadcast, request: Request) =>
  hadSucceeded(earlier, request) && earlier.origin === request.origin && !request.signingLink

/** Whether the site had reason to doubt it when it made this call, and had not been told since that it succeeded. */
export const wasDoubted = (earlier: Broadcast, request: Request) =>
  earlier.doubtedSince <= request.arrived && !wasToldOfSuccess(earlier, request)

/** One click or one script made both, before there was reason to doubt either. */
function wereMadeTogether(earlier: Broadcast, request: Request): boolean {
  const { origin, gesture, arrived, doubtedSince = Infinity, signingLink } = request
  const isUndoubted =
    earlier.doubtedSince > arrived && Math.min(doubtedSince, arrived + DOUBT_MS) > (earlier.arrived ?? Infinity)
  return isUndoubted && earlier.origin === origin && earlier.gesture === gesture && !signingLink
}

/** A success that came only with a second call has ended the doubt on that site alone. */
function isInDoubtFor(earlier: Broadcast, request: Request): boolean {
  if (!hadSucceeded(earlier, request)) return !wereMadeTogether(earlier, request)
  return Boolean(earlier.reuses) && !isOfSameSite(request, earlier)
}

/** The chain ends the same whether one of the two lands, or both. */
export function isHarmlessRepeat(request: Request, earlier: Broadcast): boolean {
  const operations = plannedOperationsOf(request)
  if (operations.length > 0 && operations.every(setsState)) return true
  if (request.task.type === 'transaction') return earlier.signedOnly === transactionHashOf(request)
  return !isHighStakes(request.task) && hasSameOperations(request, earlier) && isRepeatable(operations)
}

/**
 * Whether a request may be a second try at an earlier one. A duplicate payment always may, unless its site had been told
 * of the earlier one's success. Other duplicates, and whatever only moves the same money, may while that one is in doubt.
 */
export function mayBeRetryOf(request: Request, earlier: Broadcast): boolean {
  if (earlier.id === request.id || isProvenUnpaid(earlier) || isHarmlessRepeat(request, earlier)) return false
  // Between a site and a desktop wallet we do not step in.
  if (request.signer === 'desktop' && earlier.signer === 'desktop') return false
  if (!isDuplicate(request, earlier)) return isInDoubtFor(earlier, request) && !!sharedMovement(request, earlier)
  if (wasToldOfSuccess(earlier, request)) return false
  return request.vetting.earlier === earlier.id || isHighStakes(request.task) || wasDoubted(earlier, request)
}

/** The records that have anything in common with a request, oldest first. */
export function recordsLike(state: State, request: Request): Broadcast[] {
  const { fingerprint, movements } = identityOf(request)
  const keys = [KEYS.intent(intentOf(request)), KEYS.call(request.call), KEYS.operations(fingerprint)]
  return recordsWith(state, ...keys, ...[...movements.keys()].map(KEYS.movement))
}

/** The earlier broadcasts that a request may be a retry of, oldest first. */
export const retriedBy = (state: State, request: Request) =>
  recordsLike(state, request).filter((earlier) => mayBeRetryOf(request, earlier))

export const isProvenAbsent = ({ finding }: Broadcast) => finding === 'absent' || finding === 'missing'

/** It is not on the chain, or Hive Engine has refused all that it asked. */
export const isProvenUnpaid = (broadcast: Broadcast) =>
  isProvenAbsent(broadcast) || hiveEngineResultOf(broadcast)?.is === 'refused'

/** The wallet's word counts until the chain speaks against it. */
export const wentThrough = (broadcast: Broadcast) =>
  broadcast.transaction !== undefined &&
  !isProvenUnpaid(broadcast) &&
  broadcast.finding !== 'differs' &&
  !broadcast.isForked

/** What our own updates leave an account with, unless they are known not to have landed. */
export function expectedAccountOf(state: State, request: Request): AccountFingerprint | undefined {
  // Building the same change again undoes nothing.
  const isSameChange = (one: Broadcast) => one.intent === intentOf(request) && !wentThrough(one)
  // A payment is remembered for longer, but by then the account may have been changed elsewhere.
  const isRecent = ({ watch, keepUntil }: Broadcast) => watch !== undefined || keepUntil > state.meta.now
  const mayHaveLanded = (one: Broadcast) => !isProvenAbsent(one) && one.finding !== 'differs'
  const updates = recordsWith(state, KEYS.updates(request.account)).filter(
    (one) => isRecent(one) && mayHaveLanded(one) && !isSameChange(one),
  )
  return updates.length > 0
    ? updates.reduce((fingerprint, { accountAfter }) => ({ ...fingerprint, ...accountAfter }), {})
    : undefined
}
