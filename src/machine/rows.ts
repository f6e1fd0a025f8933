// Which rows of Activity are stored. Payments have a store of their own, and are all kept.
// Of the rest the newest are kept, and any older one whose broadcast is still remembered.
import { ACTIVITY_LENGTH } from '../messages/limits.ts'
import type { ActivityEntry } from '../messages/popup.ts'
import type { Step } from './events.ts'
import { recordOfRow } from './ledger/records.ts'
import type { State } from './state.ts'

const MOST_NEWS = 50

const isKept = (state: State, order: number) =>
  order > state.meta.activityOrder - ACTIVITY_LENGTH || recordOfRow(state, order) !== undefined

export function dropRowIfOld({ state, changes }: Step, order: number): void {
  if (order > 0 && !isKept(state, order)) changes.activity.set(order, undefined)
}

/** Gives the place of a new row, and drops the row that this pushes out. */
export function newRowOrder(step: Step): number {
  const order = ++step.state.meta.activityOrder
  dropRowIfOld(step, order - ACTIVITY_LENGTH)
  return order
}

export function putRow({ state, changes }: Step, row: ActivityEntry): void {
  if (row.isOnRecord) changes.payments.set(row.order, row)
  else if (isKept(state, row.order)) changes.activity.set(row.order, row)
}

/** Puts "!" on the badge until the user has opened Activity, where this row is then marked. */
export function markAsNews({ state: { meta } }: Step, order: number): void {
  meta.hasNews = true
  meta.news = [...(meta.news ?? []).filter((other) => other !== order), order].slice(-MOST_NEWS)
}
