// How an ended request is labelled. What the chain shows outranks what the site was told.
import { isOnHive, type Movement } from './movement.ts'
import type { ActivityEntry } from './popup.ts'

/** `label` is the name of a message, and `look` the class of its chip. */
export function statusOf(entry: ActivityEntry) {
  const { status, finding, inClear, isForked, transaction, hiveEngine } = entry
  if (finding?.is === 'differs') return { label: 'status_differs', look: 'failed' } as const
  if (finding?.is === 'missing' || isForked) return { label: 'status_missing', look: 'failed' } as const
  if (hiveEngine?.is === 'refused' || hiveEngine?.is === 'partlyRefused')
    return { label: `status_${hiveEngine.is}`, look: 'failed' } as const
  if (inClear) return { label: 'status_memoExposed', look: 'failed' } as const
  if (finding?.is === 'through' && hiveEngine?.is !== 'unknown')
    return { label: 'status_done', look: 'approved' } as const
  // A wallet has named a transaction for it, and no node has shown that.
  const isUnconfirmed = status === 'approved' ? finding && finding.is !== 'through' : transaction
  if (isUnconfirmed) return { label: 'status_unconfirmed', look: 'expired' } as const
  if (entry.isHighStakes && isInDoubt(entry)) return { label: 'status_inDoubt', look: 'expired' } as const
  if (status !== 'approved') return { label: `status_${status}`, look: status } as const
  return transaction
    ? ({ label: 'status_sent', look: 'sent' } as const)
    : ({ label: 'status_approved', look: status } as const)
}

/** The chain or the wallet says that its money has moved, or some of it, and nothing has contradicted that. */
export const isPaid = (entry: ActivityEntry) =>
  ['status_done', 'status_sent', 'status_memoExposed', 'status_partlyRefused'].includes(statusOf(entry).label)

/** Whether its amount has gone to someone else. A loan, an open order and what is paid only later have not. */
export function hasLeftAccount(movement: Movement, entry: ActivityEntry): boolean {
  const { kind, via, balance, refills } = movement
  const isRefused = entry.hiveEngine?.errors !== undefined
  // Hive has carried out its own part of a request that Hive Engine refused.
  const hasHappened = isRefused ? via !== 'token' && entry.finding?.is === 'through' : isPaid(entry)
  if (!hasHappened || entry.isOnlySigned || kind === 'lent' || kind === 'own' || refills) return false
  // What no balance has to cover, such as the release of an escrow, left it earlier.
  return balance !== undefined || (!isOnHive(movement) && kind !== 'scheduled')
}

/** It failed, and nobody has shown that it was not carried out all the same. */
export const isInDoubt = ({ status, failure, finding }: ActivityEntry) =>
  failure?.mayHaveBroadcast === true && status !== 'rejected' && finding?.is !== 'absent'

/** The user may have to do something, or may believe something that is not so. */
export function needsAttention(entry: ActivityEntry): boolean {
  const { status, isHighStakes, refusals, hadFailed, reuses } = entry
  if (status === 'approved')
    return !['approved', 'sent'].includes(statusOf(entry).look) || Boolean(isHighStakes && hadFailed && !reuses)
  return (refusals !== undefined && entry.failure?.reason !== 'blocked') || (isHighStakes === true && isInDoubt(entry))
}
