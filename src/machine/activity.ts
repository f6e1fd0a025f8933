import { summarise } from '../describe/summary.ts'
import { codeOf } from '../messages/errors.ts'
import type { ActivityEntry, EndStatus } from '../messages/popup.ts'
import type { Outcome } from '../messages/task.ts'
import type { Request, Trace } from './state.ts'
import { updateTrace } from './traces.ts'
import { touchTrace, type Turn } from './turn.ts'

export function endStatus(outcome: Outcome): EndStatus {
  if (outcome.ok) return 'approved'
  const code = codeOf(outcome.failure.reason)
  return code === 'rejected' || code === 'expired' || code === 'cancelled' ? code : 'failed'
}

/** A row as it should read in the light of its trace. An approval that the chain does not contradict needs no word. */
function withFinding(turn: Turn, row: ActivityEntry, { finding, transaction, look }: Trace): ActivityEntry {
  if (finding === 'open') return row
  const found = { is: finding, at: turn.nowAt }
  if (finding === 'missing' || finding === 'differs') return { ...row, transaction, finding: found }
  if (row.status === 'approved' && !row.finding && row.transaction === transaction) return row
  // With nobody to ask, a late ack is taken at its word like any other.
  if (finding === 'through' || (transaction && !row.transaction && !look)) {
    return { ...row, status: 'approved', failure: undefined, transaction, finding: { ...found, is: 'through' } }
  }
  return finding === 'looking' && !look ? row : { ...row, finding: found }
}

export function log(turn: Turn, request: Request, outcome: Outcome): void {
  request.logged ??= { order: ++turn.state.meta.activityOrder, summary: summarise(request, 'brief') }
  const { id, origin, account, transaction } = request
  let row: ActivityEntry = {
    ...request.logged,
    origin,
    account,
    endedAt: turn.nowAt,
    status: endStatus(outcome),
    failure: outcome.ok ? undefined : outcome.failure,
    transaction,
  }
  updateTrace(turn, id, (trace) => (trace.row = row = withFinding(turn, row, trace)))
  turn.changes.activity.set(row.order, row)
}

/** Brings a trace's row up to date, and marks the badge if the site was told something else. */
export function showFinding(turn: Turn, trace: Trace): void {
  touchTrace(turn, trace)
  const before = trace.row
  const row = before && withFinding(turn, before, trace)
  if (!row || row === before) return
  const is = row.finding?.is
  if (is !== before.finding?.is && (is === 'through' || is === 'missing' || is === 'differs'))
    turn.state.meta.hasNews = true
  turn.changes.activity.set(row.order, (trace.row = row))
}

/** A cleared row must not come back with the next finding. */
export function onActivityCleared(turn: Turn): void {
  turn.state.meta.hasNews = false
  for (const id of turn.state.traces.keys()) updateTrace(turn, id, (trace) => (trace.row = undefined))
}
