// The hashes by which a request is compared with the ledger's records.
import { type ActionFingerprint, actionFingerprintOf, intentFingerprint } from '../../hive/fingerprints/duplicates.ts'
import { addsUp, movementHashOf } from '../../hive/fingerprints/movements.ts'
import { digestOf, type Fingerprint, fingerprintOf } from '../../hive/fingerprints/operations.ts'
import { isPrivateTransfer, withoutPrivateMemo } from '../../hive/operations/memo.ts'
import { movementsIn, spendsFunds } from '../../hive/operations/movements/index.ts'
import { areReactions } from '../../hive/operations/reactions.ts'
import type { Movement } from '../../messages/movement.ts'
import type { Operation } from '../../messages/provider.ts'
import { plannedOperationsOf, type Submission, type Task } from '../../messages/task.ts'
import type { Request } from '../state.ts'
import type { Broadcast } from './types.ts'

interface Identity {
  fingerprint: Fingerprint
  hasPrivateMemo: boolean
  /** Absent for a request that has no operations. */
  intent?: string
  actionFingerprint?: ActionFingerprint
  /** The movements that would cost a second time, by their hashes. */
  movements: Map<string, Movement[]>
}

const NO_OPERATIONS: Identity = { fingerprint: { first: '', all: '' }, hasPrivateMemo: false, movements: new Map() }

const identities = new WeakMap<Operation[], Identity>()

function identify(operations: Operation[]): Identity {
  const [whole, hasPrivateMemo] = [fingerprintOf(operations), operations.some(isPrivateTransfer)]
  const movements = new Map<string, Movement[]>()
  for (const movement of movementsIn(operations).filter(addsUp)) {
    const hash = movementHashOf(movement)
    if (!movements.get(hash)?.push(movement)) movements.set(hash, [movement])
  }
  return {
    fingerprint: hasPrivateMemo ? fingerprintOf(operations.map(withoutPrivateMemo)) : whole,
    hasPrivateMemo,
    intent: intentFingerprint(operations) ?? whole.all,
    actionFingerprint: actionFingerprintOf(operations),
    movements,
  }
}

export function identityOf(request: Submission): Identity {
  const operations = plannedOperationsOf(request)
  if (operations.length === 0) return NO_OPERATIONS
  const identity = identities.get(operations) ?? identify(operations)
  identities.set(operations, identity)
  return identity
}

export const intentOf = (request: Submission) =>
  ('intent' in request.task ? request.task.intent : undefined) ?? identityOf(request).intent

/** A payment is whatever needs the active key or moves tokens. */
export function isHighStakes(task: Task): boolean {
  if (task.type !== 'broadcast' && task.type !== 'transaction' && task.type !== 'draft') return false
  const sketched = task.type === 'draft' && task.sketch && 'operations' in task.sketch && task.sketch.operations
  return task.keyType === 'active' || spendsFunds(sketched || plannedOperationsOf({ task }))
}

/** A desktop wallet chooses the account itself if the call names none, and always for a link. It does not tell us which. */
export const isPayerUnknown = ({ signer, call, signingLink }: Submission) =>
  signer === 'desktop' && (call !== undefined || signingLink !== undefined)

/** The chain takes one transaction once, however many signatures it gets. */
export const transactionHashOf = ({ task }: Submission) =>
  task.type === 'transaction' ? digestOf({ ...task.transaction, signatures: [] }) : undefined

/** Whoever learns a transaction's id through a link: the site that holds it, and the one that it returns to. */
export const linkSitesOf = ({ signingLink }: Submission) =>
  signingLink && JSON.stringify([signingLink.site, signingLink.returnHost])

/** What the record of a request says of it, whoever signs. */
export function identityToRecord(request: Request) {
  const { id, origin, task, call, arrived, gesture } = request
  const { movements, ...hashes } = identityOf(request)
  const payersOf = (alike: Movement[]) =>
    isPayerUnknown(request) ? [undefined] : [...new Set(alike.map(({ from }) => from))]
  return {
    ...{ id, origin, call, arrived, gesture, ...hashes },
    intent: intentOf(request) ?? id,
    movements: [...movements].flatMap(([hash, alike]) => payersOf(alike).map((from) => ({ hash, from }))),
    movesTokens: isHighStakes(task),
    signedOnly: transactionHashOf(request),
    linkSites: linkSitesOf(request),
  } satisfies Partial<Broadcast>
}

/** A vote, follow or reblog. */
export const isReaction = (task: Task) =>
  task.type === 'broadcast' && !isHighStakes(task) && areReactions(task.operations)
