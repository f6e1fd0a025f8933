// How an ended request is labelled. What the chain shows outranks what the site was told.
import type { ActivityEntry } from '../../../messages/popup.ts'
import type { MessageName } from '../../shared/text.ts'

/** `look` is the class of its chip. */
export function statusOf(entry: ActivityEntry): { label: MessageName; look: string } {
  const { status, finding, inClear, isForked, transaction } = entry
  if (finding?.is === 'differs') return { label: 'status_differs', look: 'failed' }
  if (finding?.is === 'missing' || isForked) return { label: 'status_missing', look: 'failed' }
  if (inClear) return { label: 'status_memoExposed', look: 'failed' }
  if (finding?.is === 'through') return { label: 'status_done', look: 'approved' }
  if (status !== 'approved') return { label: `status_${status}`, look: status }
  if (finding) return { label: 'status_unconfirmed', look: 'expired' }
  return { label: transaction ? 'status_done' : 'status_approved', look: status }
}

/** It failed, and nobody has shown that it was not carried out all the same. */
export const isInDoubt = ({ status, failure, finding }: ActivityEntry) =>
  failure?.mayHaveBroadcast === true && status !== 'rejected' && finding?.is !== 'absent'

/** The user may have to do something, or may believe something that is not so. */
export function needsAttention(entry: ActivityEntry): boolean {
  const { status, isPayment, refusals, hadFailed, reuses, summary } = entry
  if (status === 'approved' && summary.some(({ key }) => key === 'warnWasShort')) return true
  if (status === 'approved') return statusOf(entry).look !== 'approved' || Boolean(isPayment && hadFailed && !reuses)
  return (refusals !== undefined && entry.failure?.reason !== 'blocked') || (isPayment === true && isInDoubt(entry))
}
