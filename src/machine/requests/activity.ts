import { describeObstacle } from '../../describe/preflight.ts'
import { say, warn } from '../../describe/phrases.ts'
import { summarise } from '../../describe/summary.ts'
import { codeOf, type Failure, isRefusal } from '../../messages/errors.ts'
import type { ActivityEntry, EndStatus, Phrase } from '../../messages/popup.ts'
import type { Outcome } from '../../messages/task.ts'
import { type Event, touchBroadcast, type Turn } from '../events.ts'
import { orFailureNote } from '../guards/index.ts'
import { unaskedConcerns } from '../guards/receiver.ts'
import { noteOutcomesSeen, updateBroadcast } from '../ledger/broadcasts.ts'
import { lastLandingAt } from '../ledger/inclusion-window.ts'
import type { Broadcast } from '../ledger/types.ts'
import { newRowOrder, putRow } from '../rows.ts'
import { broadcastsWhere, factsFor, isExposed, lapsesAt } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { rememberPaid } from './receivers.ts'
import { noteMemos } from './sessions.ts'

/** A refusal joins the row of its kind, unless this many rows have come since. */
const ROWS_GROUPED = 20
const LONGEST_DETAIL = 300

export function endStatus(outcome: Outcome): EndStatus {
  if (outcome.ok) return 'approved'
  const code = codeOf(outcome.failure.reason)
  return code === 'rejected' || code === 'expired' || code === 'cancelled' ? code : 'failed'
}

/** A row as it should read in the light of its broadcast. An approval that the chain does not contradict needs no word. */
function withFinding(turn: Turn, row: ActivityEntry, broadcast: Broadcast): ActivityEntry {
  const { finding, transaction, watch, inClear, reuses, isForked } = broadcast
  if (finding === 'open') return row
  if ((inClear && !row.inClear) || reuses !== row.reuses || isForked !== row.isForked) {
    return withFinding(turn, { ...row, inClear: inClear || row.inClear, reuses, isForked }, broadcast)
  }
  const found = { is: finding, at: turn.nowAt }
  if (finding === 'missing' || finding === 'differs') return { ...row, transaction, finding: found }
  const isAsReported = row.status === 'approved' && !row.finding && row.transaction === transaction
  if (isAsReported && finding !== 'cosigned' && !isForked) return row
  const hadFailed = row.failure?.reason ?? row.hadFailed
  const approved = { ...row, status: 'approved', failure: undefined, hadFailed, transaction } as const
  if (finding === 'through') return { ...approved, finding: found }
  // With nobody to ask, a late ack counts as an approval like any other. Only the chain says "went through".
  if (transaction && !row.transaction && !watch) return { ...approved, finding: undefined }
  if (finding === 'looking' && !watch) return row
  return { ...row, finding: finding === 'absent' ? found : { ...found, until: lastLandingAt(broadcast) } }
}

/** Sites often swallow errors, so the user hears of a refusal here. However often it comes, it takes one row. */
function logRefusal(
  turn: Turn,
  row: Pick<ActivityEntry, 'origin' | 'account' | 'summary'>,
  { reason, detail }: Failure,
) {
  const { meta } = turn.state
  const groups = new Map(
    Object.entries(meta.refusals ?? {}).filter(([, { order }]) => order > meta.activityOrder - ROWS_GROUPED),
  )
  const kind = `${row.origin} ${reason}`
  const { order, count } = groups.get(kind) ?? { order: newRowOrder(turn), count: 0 }
  meta.refusals = Object.fromEntries(groups.set(kind, { order, count: count + 1 }))
  meta.hasNews = true
  const failure = { reason, detail: detail?.slice(0, LONGEST_DETAIL).toWellFormed() }
  putRow(turn, {
    ...row,
    order,
    endedAt: turn.nowAt,
    status: 'failed',
    failure,
    refusals: count + 1,
  })
}

export function onRefused(turn: Turn, { origin, method, failure }: Extract<Event, { type: 'refused' }>): void {
  if (isRefusal(failure)) logRefusal(turn, { origin, summary: [say('calledMethod', method)] }, failure)
}

const summaryOf = (state: State, request: Request): Phrase[] => [
  ...summarise(request, 'brief', factsFor(state, request)),
  ...orFailureNote(() => unaskedConcerns(state, request)).map((concern) => ({ ...concern, tone: 'warning' as const })),
]

export function log(turn: Turn, request: Request, outcome: Outcome): void {
  // It was answered with an earlier request's transaction, and that request's row says so.
  if (request.earlier && request.transaction) return
  const summary = request.logged?.summary ?? summaryOf(turn.state, request)
  if (!outcome.ok && isRefusal(outcome.failure) && !isExposed(request)) {
    const { origin, account } = request
    return logRefusal(turn, { origin, account, summary }, outcome.failure)
  }
  if (outcome.ok && lapsesAt(turn.state, request) <= turn.nowAt) summary.push(warn('warnSignedLate'))
  if (outcome.ok) rememberPaid(turn, request)
  request.logged ??= { order: newRowOrder(turn), summary }
  const { id, origin, account, transaction } = request
  let row: ActivityEntry = {
    ...request.logged,
    origin,
    account,
    endedAt: turn.nowAt,
    status: endStatus(outcome),
    // A held retry's site is warned about the earlier broadcast. That one has a row of its own.
    failure: outcome.ok ? undefined : { ...outcome.failure, ...(request.earlier && { mayHaveBroadcast: false }) },
    likely: outcome.ok ? undefined : outcome.failure.likely && describeObstacle(outcome.failure.likely),
    transaction,
    hadFailed: outcome.ok && request.outcome?.ok === false ? request.outcome.failure.reason : undefined,
    wasSiteTold: request.caller !== 'away',
  }
  updateBroadcast(turn, id, (broadcast) => (broadcast.row = row = withFinding(turn, row, broadcast)))
  if (row.inClear) turn.state.meta.hasNews = true
  putRow(turn, row)
}

/** Brings a trace's row up to date, and marks the badge if the site was told something else. */
export function showFinding(turn: Turn, broadcast: Broadcast): void {
  touchBroadcast(turn, broadcast)
  if (broadcast.inClear) noteMemos(turn, broadcast, 'published')
  const before = broadcast.row
  const row = before && withFinding(turn, before, broadcast)
  if (!row || row === before) return
  const is = row.finding?.is
  const isNews = is !== before.finding?.is && (is === 'through' || is === 'missing' || is === 'differs')
  const isChanged = row.status !== before.status || row.inClear !== before.inClear || row.isForked !== before.isForked
  if (isNews || isChanged) turn.state.meta.hasNews = true
  putRow(turn, (broadcast.row = row))
}

export function showReported(turn: Turn): void {
  for (const broadcast of turn.reported) showFinding(turn, broadcast)
  turn.reported.clear()
}

export function onRowSeen(turn: Turn, order: number): void {
  const shown = broadcastsWhere(turn.state, ({ row }) => row?.order === order)
  noteOutcomesSeen(turn, shown)
}
