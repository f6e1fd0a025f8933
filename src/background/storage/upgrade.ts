// What the migrations share.
import type { IDBPTransaction } from 'idb'

export type Upgrade = IDBPTransaction<unknown, string[], 'versionchange'>
export type Row = Record<string, unknown>

export async function rewrite(upgrade: Upgrade, name: string, convert: (row: Row) => Row): Promise<void> {
  const store = upgrade.objectStore(name)
  await Promise.all(((await store.getAll()) as Row[]).map((row) => store.put(convert(row))))
}
