// Which rows match a search and a filter. Of the older payments only their words are kept in memory.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import { ACTIVITY_PAGE } from '../../../messages/limits.ts'
import type { ActivityEntry, View } from '../../../messages/popup.ts'
import { newestFirst } from '../../../messages/rows.ts'
import { useQuery } from '../../shared/hooks.tsx'
import { readInPieces, readOrders, readRows } from './record.ts'
import { type Indexed, indexed } from './row-words.ts'

const REDRAW_MS = 200

/** `share` is how much of the record has been indexed. */
function useIndex(orders: number[] | undefined, isWanted: boolean, onFault: () => void) {
  const index = useRef(new Map<number, Indexed>()).current
  const [progress, setProgress] = useState<{ orders?: number[]; share: number }>({ share: 0 })
  useEffect(() => {
    if (!orders || !isWanted) return
    let [isCurrent, drawnAt] = [true, performance.now()]
    async function fill(all: number[]): Promise<void> {
      for await (const { rows } of readInPieces(all.filter((order) => !index.has(order)))) {
        if (!isCurrent) return
        for (const row of rows) index.set(row.order, indexed(row))
        if (performance.now() - drawnAt < REDRAW_MS) continue
        drawnAt = performance.now()
        setProgress({ share: Math.min(0.99, index.size / all.length) })
      }
      setProgress({ orders, share: 1 })
    }
    fill(orders).catch(onFault)
    return () => void (isCurrent = false)
  }, [orders, isWanted])
  return { index, progress }
}

interface Wanted {
  /** With none, every row matches. */
  test?: (row: Indexed) => boolean
  limit: number
  /** The user is about to search. */
  isSearching: boolean
}

export function useRows({ revision, paymentsRevision }: View, { test, limit, isSearching }: Wanted) {
  const latest = useQuery('activity', {}, revision)
  const [orders, setOrders] = useState<number[]>()
  const [older, setOlder] = useState<ActivityEntry[]>([])
  const [isFaulty, setFaulty] = useState(false)
  const onFault = () => setFaulty(true)
  useEffect(() => void (latest && readOrders().then(setOrders, onFault)), [paymentsRevision, !latest])
  const { index, progress } = useIndex(orders, isSearching || !!test, onFault)

  const found = useMemo(() => {
    const known = new Set(latest?.map(({ order }) => order))
    // These are the rows that still change.
    for (const row of latest ?? []) if (index.has(row.order)) index.set(row.order, indexed(row))
    const rest = (orders ?? []).filter((order) => !known.has(order))
    const isMatch = (row?: Indexed) => !test || (row !== undefined && test(row))
    return {
      all: { latest: latest ?? [], older: rest },
      latest: latest?.filter((row) => !test || test(indexed(row))) ?? [],
      older: test ? rest.filter((order) => isMatch(index.get(order))) : rest,
    }
  }, [latest, orders, test, test && progress])

  const needed = found.older.slice(0, Math.max(0, limit - found.latest.filter(({ isOnRecord }) => isOnRecord).length))
  useEffect(() => {
    let isCurrent = true
    if (needed.length > 0) readRows(needed).then((rows) => isCurrent && setOlder(rows), onFault)
    return () => void (isCurrent = false)
  }, [String(needed), paymentsRevision])

  const wanted = new Set(needed)
  const shown = older.filter(({ order }) => wanted.has(order))
  // A row must not be listed below a payment that is newer and has not been read.
  const oldestRead = latest?.filter(({ isOnRecord }) => isOnRecord)[ACTIVITY_PAGE - 1]?.order ?? 1
  const unread = orders ? (found.older[shown.length] ?? 0) : oldestRead - 1
  return {
    found,
    rows: latest && [...found.latest, ...shown].filter(({ order }) => order > unread).sort(newestFirst),
    hasMore: unread > 0,
    isFaulty,
    /** How much of the record the search has covered. */
    share: !orders ? 0 : !test || progress.orders === orders ? 1 : Math.min(progress.share, 0.99),
  }
}
