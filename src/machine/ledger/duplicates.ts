// What earlier broadcasts have to do with a new request.
import type { AccountFingerprint } from '../../hive/fingerprints/account.ts'
import { type Fingerprint, fingerprintOf } from '../../hive/fingerprints/operations.ts'
import { isPrivateTransfer, withoutPrivateMemo } from '../../hive/operations/memo.ts'
import { spendsFunds } from '../../hive/operations/movements/index.ts'
import { type ActionFingerprint, actionFingerprintOf, intentFingerprint } from '../../hive/fingerprints/duplicates.ts'
import type { Task, TaskOf } from '../../messages/task.ts'
import { operationsOf } from '../../messages/task.ts'
import { isUnattended } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { KEYS, recordsWith } from './records.ts'
import type { Broadcast } from './types.ts'

interface Identity {
  fingerprint: Fingerprint
  hasPrivateMemo: boolean
  intent: string
  actionFingerprint?: ActionFingerprint
  movesTokens: boolean
}

const identities = new WeakMap<Task, Identity>()

const hasOperations = (task: Task) => task.type === 'broadcast' || task.type === 'transaction'

export function identityOf(task: TaskOf<'broadcast' | 'transaction'>): Identity {
  const known = identities.get(task)
  if (known) return known
  const operations = operationsOf(task)
  const [whole, hasPrivateMemo] = [fingerprintOf(operations), operations.some(isPrivateTransfer)]
  const fingerprint = hasPrivateMemo ? fingerprintOf(operations.map(withoutPrivateMemo)) : whole
  const identity = {
    fingerprint,
    hasPrivateMemo,
    intent: ('intent' in task ? task.intent : undefined) ?? intentFingerprint(operations) ?? whole.all,
    actionFingerprint: actionFingerprintOf(operations),
    movesTokens: spendsFunds(operations),
  }
  identities.set(task, identity)
  return identity
}

export const intentOf = (task: Task) =>
  hasOperations(task) ? identityOf(task).intent : task.type === 'draft' ? task.intent : undefined

/** A payment is whatever needs the active key or moves tokens. */
export function isPayment(task: Task): boolean {
  if (hasOperations(task)) return task.keyType === 'active' || identityOf(task).movesTokens
  if (task.type !== 'draft') return false
  return (
    task.keyType === 'active' || (!!task.sketch && 'operations' in task.sketch && spendsFunds(task.sketch.operations))
  )
}

/** A record from storage format 2 does not say which key it needed, and counts as a payment. */
export const wasPayment = ({ role, movesTokens }: Broadcast) => role !== 'posting' || movesTokens === true

export function isDuplicate(request: Request, earlier: Broadcast): boolean {
  const { id, origin, account, task, call } = request
  if (earlier.origin !== origin || earlier.id === id) return false
  // A call that names no account leaves the choice to the desktop wallet, which does not tell us.
  if (call && earlier.call === call && (request.signer === 'desktop' || earlier.signer === 'desktop')) return true
  if (earlier.account !== account) return false
  return earlier.intent === intentOf(task) || (hasOperations(task) && hasSameOperations(task, earlier))
}

/** Private memos are not in the fingerprint, but they are in the intent. */
export function hasSameOperations(task: TaskOf<'broadcast' | 'transaction'>, earlier: Broadcast): boolean {
  const { fingerprint, intent } = identityOf(task)
  return earlier.fingerprint.all === fingerprint.all && (!earlier.hasPrivateMemo || earlier.intent === intent)
}

const wasToldOfSuccess = ({ successTold = Infinity }: Broadcast, { arrived }: Request) => successTold <= arrived

/** Whether the site had reason to doubt it when it made this call, and had not been told since that it succeeded. */
export const wasDoubted = (earlier: Broadcast, request: Request) =>
  earlier.doubtedSince <= request.arrived && !wasToldOfSuccess(earlier, request)

/**
 * Whether a request may be a site's second try at an earlier one. A duplicate payment always may, unless the site had
 * been told of the earlier one's success. Other duplicates, and those in Service Mode, only if the site was in doubt.
 */
export function mayBeRetryOf(state: State, request: Request, earlier: Broadcast): boolean {
  if (wasToldOfSuccess(earlier, request) || isProvenAbsent(earlier) || !isDuplicate(request, earlier)) return false
  // Between a site and a desktop wallet we do not step in.
  if (request.signer === 'desktop' && earlier.signer === 'desktop') return false
  const isUnderQuestion = request.checks.earlier === earlier.id
  return isUnderQuestion || wasDoubted(earlier, request) || (isPayment(request.task) && !isUnattended(state, request))
}

/** The records that have anything in common with a request, oldest first. */
export function recordsLike(state: State, { task, call }: Request): Broadcast[] {
  const byOperations = hasOperations(task) ? [KEYS.operations(identityOf(task).fingerprint)] : []
  return recordsWith(state, KEYS.intent(intentOf(task)), KEYS.call(call), ...byOperations)
}

/** The earlier broadcasts that a request may be a retry of, oldest first. */
export const retriedBy = (state: State, request: Request) =>
  recordsLike(state, request).filter((earlier) => mayBeRetryOf(state, request, earlier))

export const isProvenAbsent = ({ finding }: Broadcast) => finding === 'absent' || finding === 'missing'

/** The wallet's word counts until the chain speaks against it. */
export const wentThrough = (broadcast: Broadcast) =>
  broadcast.transaction !== undefined &&
  !isProvenAbsent(broadcast) &&
  broadcast.finding !== 'differs' &&
  !broadcast.isForked

/** What our own updates leave an account with, unless they are known not to have landed. */
export function expectedAccountOf(state: State, { account, task }: Request): AccountFingerprint | undefined {
  // Building the same change again undoes nothing.
  const isSameChange = (one: Broadcast) => one.intent === intentOf(task) && !wentThrough(one)
  // A payment is remembered for longer, but by then the account may have been changed elsewhere.
  const isRecent = ({ watch, keepUntil }: Broadcast) => watch !== undefined || keepUntil > state.meta.now
  const mayHaveLanded = (one: Broadcast) => !isProvenAbsent(one) && one.finding !== 'differs'
  const updates = recordsWith(state, KEYS.updates(account)).filter(
    (one) => isRecent(one) && mayHaveLanded(one) && !isSameChange(one),
  )
  return updates.length > 0
    ? updates.reduce((fingerprint, { accountAfter }) => ({ ...fingerprint, ...accountAfter }), {})
    : undefined
}
