import { type DBSchema, type IDBPDatabase, openDB } from 'idb'
import type { Changes, Meta, Snapshot } from '../../machine/state.ts'
import { ACTIVITY_LENGTH } from '../../messages/limits.ts'
import type { ActivityEntry } from '../../messages/popup.ts'
import type { Settings } from '../../messages/settings.ts'
import { FORMAT, migrate } from './migrations.ts'
import {
  fromRecord,
  type RequestRecord,
  type SessionRecord,
  toRecord,
  toTraceRecord,
  type TraceRecord,
} from './records.ts'

// IndexedDB, not storage.local: content scripts can read the latter, and Firefox cannot forbid it.
const DATABASE = 'hiveauth-bridge'

/** The fallback window that the extension opened, with the logins that closing it cancels. */
export interface LoginWindow {
  id: number
  logins: string[]
}

interface Values {
  meta: Meta
  settings: Settings
  window: LoginWindow | undefined
}

interface Schema extends DBSchema {
  sessions: { key: [origin: string, account: string]; value: SessionRecord }
  requests: { key: string; value: RequestRecord }
  traces: { key: string; value: TraceRecord }
  activity: { key: number; value: ActivityEntry }
  values: { key: keyof Values; value: Values[keyof Values] }
}

const STORES = ['sessions', 'requests', 'traces', 'activity', 'values'] as const

export type Storage = ReturnType<typeof createStorage>

export function createStorage() {
  let database: IDBPDatabase<Schema> | undefined
  let opening: Promise<IDBPDatabase<Schema>> | undefined

  function open() {
    return (opening ??= openDB<Schema>(DATABASE, FORMAT, {
      upgrade: (upgrading, stored, _, upgrade) => void migrate(upgrading as never, stored, upgrade as never),
      terminated: () => (database = opening = undefined),
    }).then(
      (opened) => (database = opened),
      (error: unknown) => {
        opening = undefined
        throw error
      },
    ))
  }

  async function load(): Promise<Snapshot & Pick<Values, 'window'>> {
    const transaction = (await open()).transaction(STORES)
    const value = <Name extends keyof Values>(name: Name) =>
      transaction.objectStore('values').get(name) as Promise<Values[Name] | undefined>
    const [sessions, requests, traces, meta, settings, window] = await Promise.all([
      transaction.objectStore('sessions').getAll(),
      transaction.objectStore('requests').getAll(),
      transaction.objectStore('traces').getAll(),
      value('meta'),
      value('settings'),
      value('window'),
    ])
    return { sessions, requests: requests.map(fromRecord), traces, meta, settings, window }
  }

  /** One transaction. It copies its arguments before the first await. */
  async function write(changes: Changes, meta: Meta): Promise<void> {
    if (!database) {
      await open()
      throw new Error('The database was closed')
    }
    // Relaxed is enough: it survives the background's death, and no page survives a power cut to resume anything.
    const transaction = database.transaction(STORES, 'readwrite', { durability: 'relaxed' })
    const steps: Promise<unknown>[] = [transaction.done]
    try {
      const [sessions, requests] = [transaction.objectStore('sessions'), transaction.objectStore('requests')]
      const [activity, values] = [transaction.objectStore('activity'), transaction.objectStore('values')]
      for (const { origin, account, session } of changes.sessions.values()) {
        steps.push(session ? sessions.put(session) : sessions.delete([origin, account]))
      }
      for (const [id, request] of changes.requests)
        steps.push(request ? requests.put(toRecord(request)) : requests.delete(id))
      const traces = transaction.objectStore('traces')
      for (const [id, trace] of changes.traces) steps.push(trace ? traces.put(toTraceRecord(trace)) : traces.delete(id))
      for (const entry of changes.activity.values()) steps.push(activity.put(entry))
      if (changes.activity.size > 0) {
        steps.push(activity.delete(IDBKeyRange.upperBound(meta.activityOrder - ACTIVITY_LENGTH)))
      }
      if (changes.settings) steps.push(values.put(changes.settings, 'settings'))
      steps.push(values.put(meta, 'meta'))
      transaction.commit()
    } catch {
      transaction.abort()
    }
    await Promise.all(steps)
  }

  /** Newest first, from the row after `since`. */
  async function readActivity(since = 0): Promise<ActivityEntry[]> {
    return (await (await open()).getAll('activity', IDBKeyRange.lowerBound(since, true))).reverse()
  }

  return {
    load,
    write,
    readActivity,
    clearActivity: async () => (await open()).clear('activity'),
    saveWindow: async (window?: LoginWindow) => (await open()).put('values', window, 'window'),
  }
}
