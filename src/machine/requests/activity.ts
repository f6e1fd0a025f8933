import { describePreflightWarning, describeTokenShortage } from '../../describe/preflight.ts'
import { detail, say, warn } from '../../describe/phrases.ts'
import { summarise } from '../../describe/summary.ts'
import { withoutHashMemo } from '../../hive/operations/memo.ts'
import { movementsIn } from '../../hive/operations/movements/index.ts'
import { codeOf, type Failure, isRefusal } from '../../messages/errors.ts'
import { ROWS_GROUPED } from '../../messages/limits.ts'
import { LINK_ORIGIN } from '../../messages/origins.ts'
import type { ActivityEntry, EndStatus, Phrase } from '../../messages/popup.ts'
import { type Outcome, plannedOperationsOf } from '../../messages/task.ts'
import { startOf } from '../../messages/text.ts'
import { type Event, storeBroadcast, type Step, type SubmitEvent } from '../events.ts'
import { orFailureNote } from '../guards/index.ts'
import { unaskedConcerns } from '../guards/receiver.ts'
import { noteOutcomesSeen, updateBroadcast } from '../ledger/broadcasts.ts'
import { isPayment } from '../ledger/identity.ts'
import { inclusionEndAt } from '../ledger/inclusion-window.ts'
import { recordOfRow } from '../ledger/records.ts'
import type { Broadcast } from '../ledger/types.ts'
import { markAsNews, newRowOrder, putRow } from '../rows.ts'
import { factsFor, mayBeWithWallet, lapsesAt } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { rememberPaid } from './receivers.ts'
import { offerResend, withdrawOffers } from './resend.ts'
import { isBlocked, noteMemos } from './sessions.ts'

const LONGEST_DETAIL = 300

export function endStatus(outcome: Outcome): EndStatus {
  if (outcome.ok) return 'approved'
  const code = codeOf(outcome.failure.reason)
  return code === 'rejected' || code === 'expired' || code === 'cancelled' ? code : 'failed'
}

/** A row with what the chain has shown of its broadcast. An approved row stays as it is unless the chain contradicts it. */
function withFinding(step: Step, row: ActivityEntry, broadcast: Broadcast): ActivityEntry {
  const { finding, transaction, watch, inClear, reuses, isForked } = broadcast
  if (finding === 'open' || broadcast.signedOnly) return row
  if ((inClear && !row.inClear) || reuses !== row.reuses || isForked !== row.isForked) {
    return withFinding(step, { ...row, inClear: inClear || row.inClear, reuses, isForked }, broadcast)
  }
  const found = { is: finding, at: step.nowAt }
  if (finding === 'missing' || finding === 'differs') return { ...row, transaction, finding: found }
  const isAsReported = row.status === 'approved' && !row.finding && row.transaction === transaction
  if (isAsReported && finding !== 'cosigned' && !isForked) return row
  const hadFailed = row.failure?.reason ?? row.hadFailed
  const approved = { ...row, status: 'approved', failure: undefined, hadFailed, transaction } as const
  if (finding === 'through') return { ...approved, finding: found }
  // With look-ups off, a late answer of the wallet counts as an approval. Only the chain can show that it went through.
  if (transaction && !row.transaction && !watch) return { ...approved, finding: undefined }
  if (finding === 'looking' && !watch) return row
  return { ...row, finding: finding === 'absent' ? found : { ...found, until: inclusionEndAt(broadcast) } }
}

/** Sites often swallow errors, so the user hears of a refusal here. However often it comes, it takes one row. */
function logRefusal(
  step: Step,
  row: Pick<ActivityEntry, 'origin' | 'account' | 'summary' | 'isPayment'>,
  { reason, detail, routedBy }: Failure,
) {
  const { meta } = step.state
  const groups = new Map(
    Object.entries(meta.refusals ?? {}).filter(([, { order }]) => order > meta.activityOrder - ROWS_GROUPED),
  )
  const kind = `${row.origin} ${reason}`
  const { order, count } = groups.get(kind) ?? { order: newRowOrder(step), count: 0 }
  meta.refusals = Object.fromEntries(groups.set(kind, { order, count: count + 1 }))
  // The user blocked the site in order not to be bothered by it.
  if (reason !== 'blocked') markAsNews(step, order)
  const failure = { reason, routedBy, detail: detail && startOf(detail, LONGEST_DETAIL) }
  const raisedAbove = order < meta.activityOrder ? meta.activityOrder : undefined
  putRow(step, { ...row, order, raisedAbove, endedAt: step.nowAt, status: 'failed', failure, refusals: count + 1 })
}

export function onRefused(step: Step, { origin, method, failure }: Extract<Event, { type: 'refused' }>): void {
  const row = { origin, summary: [origin === LINK_ORIGIN ? say('task_link') : say('calledMethod', method)] }
  if (failure.reason === 'blocked' || isBlocked(step.state.settings, origin))
    logRefusal(step, row, { reason: 'blocked' })
  else if (isRefusal(failure)) logRefusal(step, row, failure)
}

export function logBlocked(step: Step, { origin, submission }: SubmitEvent): void {
  logRefusal(
    step,
    { origin, account: submission.account, summary: summarise(submission, 'brief') },
    { reason: 'blocked' },
  )
}

const summaryOf = (state: State, request: Request): Phrase[] => [
  ...summarise(request, 'brief', factsFor(state, request)),
  ...orFailureNote(() => unaskedConcerns(request)).map((concern) => ({ ...concern, tone: 'warning' as const })),
  ...(mayBeWithWallet(request) ? (request.unstored.preflight ?? []).flatMap(describeTokenShortage) : []),
  ...(request.signingLink?.site ? [detail('linkWasOn', request.signingLink.site)] : []),
]

/** A site can start and withdraw calls without end. Only those that reach the wallet join the long record of payments. */
function placeOf(step: Step, request: Request) {
  const { task } = request
  const isOnRecord = (isPayment(task) || ('keyType' in task && task.keyType === 'active')) && mayBeWithWallet(request)
  return { order: newRowOrder(step), ...(isPayment(task) && { isPayment: true }), ...(isOnRecord && { isOnRecord }) }
}

function moneyOf(request: Request): Pick<ActivityEntry, 'movements' | 'isOnlySigned'> {
  const movements = movementsIn(plannedOperationsOf(request)).map(withoutHashMemo)
  return {
    ...(movements.length > 0 && { movements }),
    ...(request.task.type === 'transaction' && { isOnlySigned: true }),
  }
}

export function log(step: Step, request: Request, outcome: Outcome): void {
  // It was answered with an earlier request's transaction, and that request's row says so.
  if (request.checks.earlier && request.transaction) return
  const summary = request.logged?.summary ?? summaryOf(step.state, request)
  if (!outcome.ok && isRefusal(outcome.failure) && !mayBeWithWallet(request)) {
    const { origin, account } = request
    return logRefusal(step, { origin, account, summary, isPayment: isPayment(request.task) }, outcome.failure)
  }
  if (outcome.ok && lapsesAt(step.state, request) <= step.nowAt) summary.push(warn('warnSignedLate'))
  if (outcome.ok) rememberPaid(step, request)
  request.logged ??= { ...placeOf(step, request), ...moneyOf(request), summary }
  const { id, origin, account, transaction } = request
  let row: ActivityEntry = {
    ...request.logged,
    origin,
    account,
    endedAt: step.nowAt,
    status: endStatus(outcome),
    // A held retry's site is warned about the earlier broadcast. That one has a row of its own.
    failure: outcome.ok
      ? undefined
      : { ...outcome.failure, ...(request.checks.earlier && { mayHaveBroadcast: false }) },
    likely: outcome.ok ? undefined : outcome.failure.likely && describePreflightWarning(outcome.failure.likely),
    transaction,
    hadFailed: outcome.ok && request.outcome?.ok === false ? request.outcome.failure.reason : undefined,
    wasSiteTold: request.caller !== 'away' && !request.signingLink,
  }
  updateBroadcast(step, id, (broadcast) => (broadcast.row = row = withFinding(step, row, broadcast)))
  if (row.inClear) markAsNews(step, row.order)
  if (row.failure?.reason === 'expired') offerResend(step, request, row.order)
  putRow(step, row)
}

/** Brings a broadcast's row up to date, and puts "!" on the badge if the site was told something else. */
export function showFinding(step: Step, broadcast: Broadcast): void {
  storeBroadcast(step, broadcast)
  if (broadcast.inClear) noteMemos(step, broadcast, 'published')
  const before = broadcast.row
  const row = before && withFinding(step, before, broadcast)
  if (!row || row === before) return
  const is = row.finding?.is
  const isNews = is !== before.finding?.is && (is === 'through' || is === 'missing' || is === 'differs')
  const isChanged = row.status !== before.status || row.inClear !== before.inClear || row.isForked !== before.isForked
  if (isNews || isChanged) markAsNews(step, row.order)
  if (row.status === 'approved') withdrawOffers(step, ({ order }) => order === row.order)
  putRow(step, (broadcast.row = row))
}

export function showReported(step: Step): void {
  for (const broadcast of step.reported)
    if (step.state.broadcasts.get(broadcast.id) === broadcast) showFinding(step, broadcast)
  step.reported.clear()
}

export function onRowSeen(step: Step, order: number): void {
  const shown = recordOfRow(step.state, order)
  if (shown) noteOutcomesSeen(step, [shown])
}
