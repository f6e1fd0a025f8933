// How long the record of a broadcast is kept. Dropping one too early would let its retry through with no question.
import { ACTIVITY_LENGTH } from '../../messages/limits.ts'
import type { Step } from '../events.ts'
import { dropRowIfOld } from '../rows.ts'
import { mayBeWithWallet, isUnsettled } from '../selectors.ts'
import type { State } from '../state.ts'
import { PAYMENT_REMEMBERED_MS, REMEMBERED_MS, RESPONSE_MS } from '../timing.ts'
import { isProvenUnpaid, mayBeRetryOf, wasHighStakes, wentThrough } from './duplicates.ts'
import { awaitsHiveEngine } from './hive-engine.ts'
import { isUnproven, KEYS, recordsWith, removeRecord } from './records.ts'
import type { Broadcast } from './types.ts'

/** The chain is searched for it, or Hive Engine is still asked about it. */
const isFollowed = (broadcast: Broadcast) => broadcast.watch !== undefined || awaitsHiveEngine(broadcast)

/** Its row can still change: it is followed, or its wallet can still answer. */
export function mayHaveNews(broadcast: Broadcast, now: number): boolean {
  const { finding, transaction, approvalDeadline, uuid } = broadcast
  return isFollowed(broadcast) || finding === 'open' || (!transaction && uuid !== undefined && approvalDeadline > now)
}

function remove(step: Step, broadcast: Broadcast): void {
  const { id, row } = broadcast
  removeRecord(step.state, broadcast)
  step.changes.broadcasts.set(id, undefined)
  if (row) dropRowIfOld(step, row.order)
}

export function dropBroadcast(step: Step, id: string): void {
  const broadcast = step.state.broadcasts.get(id)
  if (!broadcast) return
  remove(step, broadcast)
  // Judge again: a duplicate's verdict may have waited on this one, and blocks that nothing needs can be dropped.
  step.state.ledger.next = step.now
}

/** When a broadcast that is no longer watched may be forgotten. */
export function rememberedUntil(broadcast: Broadcast): number {
  const { keepUntil, successTold, sent, outcomeSeen = Infinity } = broadcast
  // A link can be clicked again whatever its notice has said.
  if ((successTold !== undefined && !broadcast.linkSites) || !wasHighStakes(broadcast) || isProvenUnpaid(broadcast))
    return keepUntil
  const afterSeen = wentThrough(broadcast) ? outcomeSeen + REMEMBERED_MS : Infinity
  return Math.max(keepUntil, Math.min(afterSeen, sent + PAYMENT_REMEMBERED_MS))
}

/** Whether a request that has yet to be sent may be its retry. A draft's operations can still change, so any of that site's may. */
function hasWaitingRetry(state: State, broadcast: Broadcast): boolean {
  for (const request of state.requests.values()) {
    if (!isUnsettled(request) || mayBeWithWallet(request)) continue
    const isDraft =
      request.task.type === 'draft' &&
      request.origin === broadcast.origin &&
      request.arrived < (broadcast.successTold ?? Infinity)
    if (isDraft || mayBeRetryOf(request, broadcast)) return true
  }
  return false
}

/** A duplicate that is still searched for must not be given the transaction of one that has been forgotten. */
const hasSearchedDuplicate = (state: State, { fingerprint }: Broadcast, except?: Broadcast) =>
  recordsWith(state, KEYS.operations(fingerprint)).some((one) => one !== except && one.watch && !one.transaction)

/** A busy site must not grow the list without end. Only what no retry and no search depends on makes room. */
export function makeRoom(step: Step, newcomer: Broadcast): void {
  const { state } = step
  for (const broadcast of state.broadcasts.values()) {
    if (state.broadcasts.size <= ACTIVITY_LENGTH) return
    const { successTold, accountAfter, watch, row } = broadcast
    if (successTold === undefined || accountAfter || (watch && row?.finding)) continue
    // The chain has yet to show it, or a retry from just before its success may still be on its way here.
    if (wasHighStakes(broadcast) && (isFollowed(broadcast) || step.now - successTold < RESPONSE_MS)) continue
    if (hasWaitingRetry(state, broadcast)) continue
    if (!hasSearchedDuplicate(state, broadcast, newcomer)) remove(step, broadcast)
  }
}

export function forgetOldBroadcasts(step: Step): void {
  const { state, now } = step
  setAsideSettled(state)
  if (now < state.index.forgetFrom) return
  state.index.forgetFrom = Infinity
  for (const broadcast of state.broadcasts.values()) {
    if (isFollowed(broadcast)) continue
    if (rememberedUntil(broadcast) <= now) {
      const isNeeded =
        (broadcast.transaction && hasSearchedDuplicate(state, broadcast)) || hasWaitingRetry(state, broadcast)
      if (isNeeded) broadcast.keepUntil = now + REMEMBERED_MS
      else dropBroadcast(step, broadcast.id)
    }
    const until = rememberedUntil(broadcast)
    if (until > now) state.index.forgetFrom = Math.min(state.index.forgetFrom, until)
  }
}

/** Of a record that nothing more is awaited for, later steps need only know when it may be forgotten. */
export function setAsideSettled({ index }: State): void {
  for (const broadcast of index.active) {
    if (isFollowed(broadcast)) continue
    index.active.delete(broadcast)
    if (!isUnproven(broadcast)) index.unproven.delete(broadcast)
    index.forgetFrom = Math.min(index.forgetFrom, rememberedUntil(broadcast))
  }
}

export const ledgerDeadline = ({ index, ledger }: State) =>
  Math.min(ledger.next, ledger.hiveEngine.next, index.forgetFrom)
