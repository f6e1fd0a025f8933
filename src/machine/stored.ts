// What passes between the machine and storage.
import type { ActivityEntry } from '../messages/popup.ts'
import type { Settings } from '../messages/settings.ts'
import type { Meta, Request, StoredSession, Trace } from './state.ts'

export interface Snapshot {
  meta?: Meta
  settings?: Settings
  sessions: StoredSession[]
  requests: Request[]
  traces: Trace[]
}

/** What storage has yet to learn. An id that maps to undefined is to be deleted. */
export interface Changes {
  requests: Map<string, Request | undefined>
  traces: Map<string, Trace | undefined>
  sessions: Map<string, { origin: string; account: string; session?: StoredSession }>
  activity: Map<number, ActivityEntry>
  settings?: Settings
}

export const noChanges = (): Changes => ({
  requests: new Map(),
  traces: new Map(),
  sessions: new Map(),
  activity: new Map(),
})

export const isEmpty = ({ requests, traces, sessions, activity, settings }: Changes) =>
  requests.size + traces.size + sessions.size + activity.size === 0 && !settings
