// Finds the ledger's records without going through all of them. A day of payments can leave thousands, and a step of the
// machine must cost the same however many there are.
import type { State } from '../state.ts'
import type { Broadcast, RecordIndex, Watch } from './types.ts'

export const KEYS = {
  intent: (intent?: string) => `intent ${intent}`,
  operations: ({ all }: Broadcast['fingerprint']) => `operations ${all}`,
  movement: (hash: string) => `movement ${hash}`,
  shape: (shape?: string) => `shape ${shape}`,
  call: (call?: string) => `call ${call}`,
  updates: (account?: string) => `updates ${account}`,
  desktop: (origin: string) => `desktop ${origin}`,
  uuid: (uuid: string) => `uuid ${uuid}`,
  row: (order: number) => `row ${order}`,
}

function fixedKeysOf(broadcast: Broadcast) {
  const {
    intent,
    fingerprint,
    movements = [],
    actionFingerprint,
    call,
    accountAfter,
    actor,
    signer,
    origin,
  } = broadcast
  return [
    KEYS.intent(intent),
    KEYS.operations(fingerprint),
    ...movements.map(({ hash }) => KEYS.movement(hash)),
    actionFingerprint && KEYS.shape(actionFingerprint.shape),
    call && KEYS.call(call),
    accountAfter && KEYS.updates(actor),
    signer === 'desktop' && KEYS.desktop(origin),
  ]
}

/** A record gets these some time after it is opened. */
const laterKeysOf = ({ uuid, row }: Broadcast) => [uuid && KEYS.uuid(uuid), row && KEYS.row(row.order)]

const keysInUse = new WeakMap<Broadcast, Set<string>>()

function addKeys({ byKey }: RecordIndex, broadcast: Broadcast, keys: (string | false | undefined)[]): void {
  const used = keysInUse.get(broadcast) ?? new Set()
  keysInUse.set(broadcast, used)
  for (const key of keys) {
    if (!key) continue
    used.add(key)
    byKey.set(key, (byKey.get(key) ?? new Set()).add(broadcast))
  }
}

export function noteChanged({ index }: State, broadcast: Broadcast): void {
  addKeys(index, broadcast, laterKeysOf(broadcast))
  index.active.add(broadcast)
  index.unproven.add(broadcast)
}

export function addRecord(state: State, broadcast: Broadcast): void {
  state.broadcasts.set(broadcast.id, broadcast)
  addKeys(state.index, broadcast, fixedKeysOf(broadcast))
  noteChanged(state, broadcast)
}

export function removeRecord({ broadcasts, index }: State, broadcast: Broadcast): void {
  broadcasts.delete(broadcast.id)
  index.active.delete(broadcast)
  index.unproven.delete(broadcast)
  for (const key of keysInUse.get(broadcast) ?? []) {
    const records = index.byKey.get(key)
    records?.delete(broadcast)
    if (records?.size === 0) index.byKey.delete(key)
  }
}

export const createIndex = (): RecordIndex => ({
  byKey: new Map(),
  active: new Set(),
  unproven: new Set(),
  forgetFrom: Infinity,
})

const oldestFirst = (a: Broadcast, b: Broadcast) => a.sent - b.sent

/** The records that have any of these keys, oldest first. */
export function recordsWith({ index }: State, ...keys: string[]): Broadcast[] {
  const found = new Set<Broadcast>()
  for (const key of keys) for (const broadcast of index.byKey.get(key) ?? []) found.add(broadcast)
  return [...found].sort(oldestFirst)
}

/** Clearing Activity takes a record's row away. */
export const recordOfRow = (state: State, order: number) => recordsWith(state, KEYS.row(order)).find(({ row }) => row)

export type Watched = Broadcast & { watch: Watch }

/** Oldest first. */
export const watchedRecords = ({ index }: State) =>
  [...index.active].filter((broadcast): broadcast is Watched => broadcast.watch !== undefined).sort(oldestFirst)

export const isUnproven = ({ finding, watch }: Broadcast) => finding !== 'through' || watch !== undefined

/** Whatever a node shows is compared with these, watched or not: a block is read once, and a late answer may need it. */
export const unprovenRecords = ({ index }: State) => [...index.unproven].filter(isUnproven)
