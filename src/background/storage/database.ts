import { type DBSchema, type IDBPDatabase, openDB } from 'idb'
import type { Meta } from '../../machine/state.ts'
import type { Changes, Snapshot } from '../../machine/stored.ts'
import { RESPONSE_MS } from '../../machine/timing.ts'
import type { ActivityEntry } from '../../messages/popup.ts'
import { DATABASE, newestFirst } from '../../messages/rows.ts'
import type { Settings } from '../../messages/settings.ts'
import { FORMAT, migrate } from './migrations.ts'
import * as records from './records.ts'

/** The fallback window that the extension opened, with the logins that closing it cancels. */
export interface LoginWindow {
  id: number
  logins: string[]
}

interface Values {
  meta: records.MetaRecord
  settings: Settings
  window: LoginWindow | undefined
}

interface Schema extends DBSchema {
  sessions: { key: [origin: string, account: string]; value: records.SessionRecord }
  requests: { key: string; value: records.RequestRecord }
  broadcasts: { key: string; value: records.BroadcastRecord }
  blocks: { key: number; value: records.BlockRecord }
  activity: { key: number; value: ActivityEntry }
  payments: { key: number; value: records.PaymentRecord; indexes: { invoices: string } }
  values: { key: keyof Values; value: Values[keyof Values] }
}

const STORES = ['sessions', 'requests', 'broadcasts', 'blocks', 'activity', 'payments', 'values'] as const

/** A value to put, or none for keys to delete. */
type Row = [store: (typeof STORES)[number], key: IDBValidKey | IDBKeyRange, value?: object]

/** Under the 10 s within which a call that cannot be served must fail. */
const LOAD_TIMEOUT_MS = 8000

function rowsOf({ sessions, requests, broadcasts, blocks, activity, ...changes }: Changes, meta: Meta): Row[] {
  const rows: Row[] = [['values', 'meta', records.toMetaRecord(meta)]]
  if (changes.settings) rows.push(['values', 'settings', changes.settings])
  if (changes.clearsActivity)
    rows.push(['activity', IDBKeyRange.lowerBound(0)], ['payments', IDBKeyRange.lowerBound(0)])
  for (const { origin, account, session } of sessions.values())
    rows.push(['sessions', [origin, account], session && records.toSessionRecord(session)])
  for (const [id, request] of requests) rows.push(['requests', id, request && records.toRequestRecord(request)])
  for (const [id, one] of broadcasts) rows.push(['broadcasts', id, one && records.toBroadcastRecord(one)])
  for (const [number, block] of blocks) rows.push(['blocks', number, block && records.toBlockRecord(block)])
  for (const [order, entry] of activity) rows.push(['activity', order, entry])
  for (const [order, entry] of changes.payments) rows.push(['payments', order, records.toPaymentRecord(entry)])
  return rows
}

/** All of the rows or none. */
async function commit(database: IDBPDatabase, rows: Row[], isDurable?: boolean): Promise<void> {
  // A relaxed write survives the background's death, but not a power cut.
  // Only the stores that it changes, so that it does not wait for a popup that is reading the payments.
  const transaction = database.transaction([...new Set(rows.map(([name]) => name))], 'readwrite', {
    durability: isDurable ? 'strict' : 'relaxed',
  })
  const apply = async ([name, key, value]: Row) => {
    const store = transaction.objectStore(name)
    await (value ? store.put(value, store.keyPath ? undefined : key) : store.delete(key))
  }
  // A value that cannot be stored does not abort the transaction by itself.
  Promise.all(rows.map(apply)).catch(() => transaction.error ?? transaction.abort())
  await transaction.done
}

/** A database that hangs must not leave pages waiting behind it. */
function within<Result>(ms: number, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('The database did not answer')), ms)
    void work.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

export type Storage = ReturnType<typeof createStorage>

export function createStorage() {
  let connection: Promise<IDBPDatabase<Schema>> | undefined
  let onEmptied: (() => void) | undefined

  function open(): Promise<IDBPDatabase<Schema>> {
    // At once, while the background still knows what was in it.
    const reopen = () => void (close(), open().catch(() => undefined))
    return (connection ??= openDB<Schema>(DATABASE, FORMAT, {
      upgrade(upgrading, stored, _, upgrade) {
        void migrate(upgrading as never, stored, upgrade as never)
        if (stored === 0) queueMicrotask(() => onEmptied?.())
      },
      blocking: reopen,
      terminated: reopen,
    }))
  }

  function close(): void {
    connection?.then((database) => database.close()).catch(() => undefined)
    connection = undefined
  }

  /** Browsers also close a connection without a word, so what fails is tried once more on a new one. */
  async function withDatabase<Result>(use: (database: IDBPDatabase<Schema>) => Promise<Result>): Promise<Result> {
    const used = open()
    try {
      return await use(await used)
    } catch {
      if (connection === used) close()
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
    return {
      ...{ sessions, meta, settings, window },
      requests: requests.map(records.fromRequestRecord),
      broadcasts: broadcasts.map(records.fromBroadcastRecord),
      blocks: blocks.map(records.fromBlockRecord),
    }
  }

  /** Says whether it was stored. It copies its arguments before it returns. */
  function write(changes: Changes, meta: Meta): Promise<boolean> {
    const rows = rowsOf(changes, meta)
    const writing = withDatabase((database) => commit(database as never, rows, changes.mustBeDurable)).then(() => true)
    return within(RESPONSE_MS, writing).catch(() => false)
  }

  /** Newest first: of the rows after `since`, the last so many payments, whose rows can be long, and all others. */
  const readLatest = (payments: number, since = 0) =>
    withDatabase(async (database) => {
      const [transaction, range] = [database.transaction(['activity', 'payments']), IDBKeyRange.lowerBound(since, true)]
      const rows = await transaction.objectStore('activity').getAll(range)
      const last = await transaction.objectStore('payments').openKeyCursor(range, 'prev')
      const before = await last?.advance(payments)
      const newest = await transaction
        .objectStore('payments')
        .getAll(before ? IDBKeyRange.lowerBound(before.key, true) : range)
      return [...rows, ...newest.map(records.fromPaymentRecord)].sort(newestFirst)
    })

  /** The latest row that pays any of these invoices, and passes the test. */
  const findPayment = (invoices: string[], test: (row: ActivityEntry) => boolean) =>
    withDatabase(async (database) => {
      const index = database.transaction('payments').store.index('invoices')
      const latest = await Promise.all(
        invoices.map(async (invoice) => {
          for await (const { value } of index.iterate(invoice, 'prev')) if (test(value)) return [value]
          return []
        }),
      )
      return latest.flat().sort(newestFirst).map(records.fromPaymentRecord)[0]
    })

  return {
    load: () => within(LOAD_TIMEOUT_MS, readAll()),
    write,
    /** The browser can delete the database while the background runs. */
    whenEmptied: (listener: () => void) => void (onEmptied = listener),
    readLatest,
    findPayment,
    saveWindow: (window?: LoginWindow) => withDatabase((database) => database.put('values', window, 'window')),
  }
}
