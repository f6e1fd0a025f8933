// The record of payments has no limit, so it never crosses a port and is never held whole. The popup reads it in pieces.
import { type IDBPDatabase, openDB } from 'idb'
import type { ActivityEntry } from '../../../messages/popup.ts'
import { DATABASE } from '../../../messages/rows.ts'

/** A write to the record waits for the piece that is being read. */
const PIECE = { ms: 25, least: 5, most: 250 }

let connection: Promise<IDBPDatabase> | undefined

/** Only after the background has answered, which has then made or upgraded the database. */
function open(): Promise<IDBPDatabase> {
  const forget = () => {
    void connection?.then((database) => database.close())
    connection = undefined
  }
  return (connection ??= openDB(DATABASE, undefined, { blocking: forget, terminated: forget }))
}

/** Newest first. */
export const readOrders = async () => ((await (await open()).getAllKeys('payments')) as number[]).reverse()

export async function readRows(orders: number[]): Promise<ActivityEntry[]> {
  const { store } = (await open()).transaction('payments')
  const rows = await Promise.all(orders.map((order) => store.get(order) as Promise<ActivityEntry | undefined>))
  return rows.filter((row) => row !== undefined)
}

/** One payment may be a batch of hundreds, so each piece is sized by how long the last one took. */
export async function* readInPieces(orders: number[]) {
  for (let [at, size] = [0, PIECE.least]; at < orders.length;) {
    const started = performance.now()
    const rows = await readRows(orders.slice(at, (at += size)))
    yield { rows, share: Math.min(1, at / orders.length) }
    const fitting = Math.round((size * PIECE.ms) / (performance.now() - started + 1))
    size = Math.max(PIECE.least, Math.min(fitting, 2 * size, PIECE.most))
  }
}
