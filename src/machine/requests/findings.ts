// Keeps a broadcast's row in Activity in step with what the ledger has found.
import type { ActivityEntry } from '../../messages/popup.ts'
import { type Step, storeBroadcast } from '../events.ts'
import { hiveEngineResultOf } from '../ledger/hive-engine.ts'
import { inclusionEndAt } from '../ledger/inclusion-window.ts'
import type { Broadcast } from '../ledger/types.ts'
import { markAsNews, putRow } from '../rows.ts'
import { withdrawOffers } from './resend.ts'
import { noteMemos } from './sessions.ts'

/** The row says that the wallet reported this transaction, and nothing else of it. */
const isAsReported = (row: ActivityEntry, { transaction }: Broadcast) =>
  row.status === 'approved' && !row.finding && row.transaction === transaction

function withDetails(row: ActivityEntry, broadcast: Broadcast): ActivityEntry {
  const { reuses, isForked } = broadcast
  const details = {
    inClear: broadcast.inClear || row.inClear,
    reuses,
    isForked,
    hiveEngine: hiveEngineResultOf(broadcast),
  }
  const isSame = Object.entries(details).every(
    ([name, value]) => JSON.stringify(value) === JSON.stringify(row[name as keyof typeof details]),
  )
  return isSame ? row : { ...row, ...details }
}

/** A row that has the wallet's word stays as it is until the chain confirms or contradicts that. */
export function withFinding(step: Step, given: ActivityEntry, broadcast: Broadcast): ActivityEntry {
  const { finding, transaction, watch, isForked } = broadcast
  if (finding === 'open' || broadcast.signedOnly) return given
  const [row, found] = [withDetails(given, broadcast), { is: finding, at: step.nowAt }]
  if (finding === 'missing' || finding === 'differs') return { ...row, transaction, finding: found }
  const hadFailed = row.failure?.reason ?? row.hadFailed
  const approved = { ...row, status: 'approved', failure: undefined, hadFailed, transaction } as const
  if (finding === 'through') return row.finding?.is === 'through' ? row : { ...approved, finding: found }
  if (isAsReported(row, broadcast) && finding !== 'cosigned' && !isForked) return row
  // With look-ups off, a late answer of the wallet counts as an approval. Only the chain can show that it went through.
  if (transaction && !row.transaction && !watch) return { ...approved, finding: undefined }
  if (finding === 'looking' && !watch) return row
  return { ...row, finding: finding === 'absent' ? found : { ...found, until: inclusionEndAt(broadcast) } }
}

function isNews(before: ActivityEntry, row: ActivityEntry, broadcast: Broadcast): boolean {
  const is = row.finding?.is !== before.finding?.is && row.finding?.is
  if (is === 'missing' || is === 'differs' || (is === 'through' && !isAsReported(before, broadcast))) return true
  if (row.hiveEngine?.errors && !before.hiveEngine?.errors) return true
  return row.status !== before.status || row.inClear !== before.inClear || row.isForked !== before.isForked
}

/** Brings a broadcast's row up to date, and puts "!" on the badge if the site was told something else. */
export function showFinding(step: Step, broadcast: Broadcast): void {
  storeBroadcast(step, broadcast)
  if (broadcast.inClear) noteMemos(step, broadcast, 'published')
  const before = broadcast.row
  const row = before && withFinding(step, before, broadcast)
  if (!row || row === before) return
  if (isNews(before, row, broadcast)) markAsNews(step, row.order)
  if (row.status === 'approved') withdrawOffers(step, ({ order }) => order === row.order)
  putRow(step, (broadcast.row = row))
}

export function showReported(step: Step): void {
  const { state, reported } = step
  for (const broadcast of reported) if (state.broadcasts.get(broadcast.id) === broadcast) showFinding(step, broadcast)
  reported.clear()
}
