// What passes between the machine and storage.
import type { ActivityEntry } from '../messages/popup.ts'
import type { Settings } from '../messages/settings.ts'
import type { Broadcast, ReadBlock } from './ledger/types.ts'
import type { Meta, Request, StoredSession } from './state.ts'

export interface Snapshot {
  meta?: Meta
  settings?: Settings
  sessions: StoredSession[]
  requests: Request[]
  broadcasts: Broadcast[]
  blocks?: ReadBlock[]
}

/** What storage has yet to learn. An id that maps to undefined is to be deleted. */
export interface Changes {
  requests: Map<string, Request | undefined>
  broadcasts: Map<string, Broadcast | undefined>
  blocks: Map<number, ReadBlock | undefined>
  sessions: Map<string, { origin: string; account: string; session?: StoredSession }>
  /** Every stored row of Activity is to be deleted before `activity` and `payments` are applied. */
  clearsActivity?: boolean
  activity: Map<number, ActivityEntry | undefined>
  payments: Map<number, ActivityEntry>
  settings?: Settings
  /** A payment waits for this write. Its record must outlive a power cut, or its retry would go unasked. */
  mustBeDurable?: boolean
}

export const noChanges = (): Changes => ({
  requests: new Map(),
  broadcasts: new Map(),
  blocks: new Map(),
  sessions: new Map(),
  activity: new Map(),
  payments: new Map(),
})

export const isEmpty = ({ settings, clearsActivity, mustBeDurable: _, ...stores }: Changes) =>
  !settings && !clearsActivity && Object.values(stores).every(({ size }) => size === 0)
