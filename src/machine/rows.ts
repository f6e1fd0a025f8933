// Which rows of Activity are stored: the newest, and any older one whose broadcast is still remembered.
import { ACTIVITY_LENGTH } from '../messages/limits.ts'
import type { ActivityEntry } from '../messages/popup.ts'
import type { Step } from './events.ts'
import type { State } from './state.ts'

function isKept({ meta, broadcasts }: State, order: number): boolean {
  if (order > meta.activityOrder - ACTIVITY_LENGTH) return true
  for (const { row } of broadcasts.values()) if (row?.order === order) return true
  return false
}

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
  if (isKept(state, row.order)) changes.activity.set(row.order, row)
}
