import { type DBSchema, type IDBPDatabase, openDB, unwrap } from 'idb'
import type { Meta } from '../../machine/state.ts'
import type { Changes, Snapshot } from '../../machine/stored.ts'
import type { ActivityEntry } from '../../messages/popup.ts'
import type { Settings } from '../../messages/settings.ts'
import { FORMAT, migrate } from './migrations.ts'
import {
  type BlockRecord,
  type BroadcastRecord,
  fromRecord,
  type RequestRecord,
  type SessionRecord,
  toBroadcastRecord,
  toRecord,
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
  broadcasts: { key: string; value: BroadcastRecord }
  blocks: { key: number; value: BlockRecord }
  activity: { key: number; value: ActivityEntry }
  values: { key: keyof Values; value: Values[keyof Values] }
}

const STORES = ['sessions', 'requests', 'broadcasts', 'blocks', 'activity', 'values'] as const

/** A value to put, or none for keys to delete. */
type Row = [store: (typeof STORES)[number], key: IDBValidKey | IDBKeyRange, value?: object]

/** Under the 10 s within which a call that cannot be served must fail. */
const LOAD_TIMEOUT_MS = 8000

const rowsOf = (
  { sessions, requests, broadcasts, blocks, activity, settings, clearsActivity }: Changes,
  meta: Meta,
): Row[] => [
  ...(clearsActivity ? [['activity', IDBKeyRange.lowerBound(0)] satisfies Row] : []),
  ...[...sessions.values()].map(({ origin, account, session }): Row => ['sessions', [origin, account], session]),
  ...[...requests].map(([id, request]): Row => ['requests', id, request && toRecord(request)]),
  ...[...broadcasts].map(([id, broadcast]): Row => ['broadcasts', id, broadcast && toBroadcastRecord(broadcast)]),
  ...[...blocks].map(([number, block]): Row => ['blocks', number, block]),
  ...[...activity].map(([order, entry]): Row => ['activity', order, entry]),
  ...(settings ? [['values', 'settings', settings] satisfies Row] : []),
  ['values', 'meta', { ...meta, holds: { ...meta.holds } }],
]

/** Without idb's wrappers, whose promise for each row would fall on the user's click. */
const commit = (database: IDBDatabase, rows: Row[]) =>
  new Promise<void>((resolve, reject) => {
    const names = [...new Set(rows.map(([name]) => name))]
    // Relaxed is enough: it survives the background's death, and no page survives a power cut to resume anything.
    const transaction = database.transaction(names, 'readwrite', { durability: 'relaxed' })
    transaction.oncomplete = () => resolve()
    transaction.onabort = () => reject(transaction.error ?? new Error('The write was aborted'))
    try {
      for (const [name, key, value] of rows) {
        const store = transaction.objectStore(name)
        if (value) store.put(value, name === 'values' ? (key as string) : undefined)
        else store.delete(key)
      }
      transaction.commit()
    } catch {
      transaction.abort()
    }
  })

export type Storage = ReturnType<typeof createStorage>

/** `onEmptied` is called when the database turns out to have been cleared since it was loaded. */
export function createStorage(onEmptied?: () => void) {
  let opening: Promise<IDBPDatabase<Schema>> | undefined
  let opened: IDBPDatabase<Schema> | undefined
  let isLoaded = false

  function open(): Promise<IDBPDatabase<Schema>> {
    if (opening) return opening
    let wasEmpty = false
    // At once, while the background still knows what was in it.
    const reopen = () => void (discard(connection), open().catch(() => undefined))
    const connection = openDB<Schema>(DATABASE, FORMAT, {
      upgrade(upgrading, stored, _, upgrade) {
        wasEmpty = stored === 0
        void migrate(upgrading as never, stored, upgrade as never)
      },
      blocking: reopen,
      terminated: reopen,
    })
    connection.then(
      (database) => {
        if (opening === connection) opened = database
        if (wasEmpty && isLoaded) onEmptied?.()
      },
      () => discard(connection),
    )
    return (opening = connection)
  }

  function discard(connection: Promise<IDBPDatabase<Schema>>): void {
    if (opening === connection) opening = opened = undefined
    connection.then(
      (database) => database.close(),
      () => undefined,
    )
  }

  /** Browsers also close a connection without a word, so what fails is tried once more on a new one. */
  async function withDatabase<Result>(use: (database: IDBPDatabase<Schema>) => Promise<Result>): Promise<Result> {
    const connection = open()
    try {
      return await use(opened ?? (await connection))
    } catch {
      discard(connection)
      return use(await open())
    }
  }

  async function readAll(): Promise<Snapshot & Pick<Values, 'window'>> {
    const transaction = (await open()).transaction(STORES)
    const value = <Name extends keyof Values>(name: Name) =>
      transaction.objectStore('values').get(name) as Promise<Values[Name] | undefined>
    const [sessions, requests, broadcasts, blocks, meta, settings, window] = await Promise.all([
      transaction.objectStore('sessions').getAll(),
      transaction.objectStore('requests').getAll(),
      transaction.objectStore('broadcasts').getAll(),
      transaction.objectStore('blocks').getAll(),
      value('meta'),
      value('settings'),
      value('window'),
    ])
    isLoaded = true
    return { sessions, requests: requests.map(fromRecord), broadcasts, blocks, meta, settings, window }
  }

  /** It fails, rather than keep calls waiting, if the database does not answer. */
  function load(): ReturnType<typeof readAll> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error('The database did not answer')), LOAD_TIMEOUT_MS)
      void readAll()
        .then(resolve, reject)
        .finally(() => clearTimeout(timer))
    })
  }

  /** One transaction. It copies its arguments before it returns. */
  async function write(changes: Changes, meta: Meta): Promise<void> {
    const rows = rowsOf(changes, meta)
    await withDatabase((database) => commit(unwrap(database), rows))
  }

  return {
    /** Starts to open it. A failure is met again by `load`. */
    prepare: () => void open().catch(() => undefined),
    load,
    write,
    /** Newest first, from the row after `since`. */
    readActivity: (since = 0) =>
      withDatabase(async (database) =>
        (await database.getAll('activity', IDBKeyRange.lowerBound(since, true))).reverse(),
      ),
    saveWindow: (window?: LoginWindow) => withDatabase((database) => database.put('values', window, 'window')),
  }
}
