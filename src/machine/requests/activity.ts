import { describePreflightWarning } from '../../describe/preflight.ts'
import { detail, say, warn } from '../../describe/phrases.ts'
import { describeOwnerRequest } from '../../describe/refusals.ts'
import { summarise } from '../../describe/summary.ts'
import { withoutHashMemo } from '../../hive/operations/memo.ts'
import { movementsIn } from '../../hive/operations/movements/index.ts'
import { codeOf, type Failure, isRefusal } from '../../messages/errors.ts'
import { ROWS_GROUPED } from '../../messages/limits.ts'
import { LINK_ORIGIN } from '../../messages/origins.ts'
import type { ActivityEntry, EndStatus, Phrase } from '../../messages/popup.ts'
import { type Outcome, plannedOperationsOf } from '../../messages/task.ts'
import { startOf } from '../../messages/text.ts'
import { type Event, type Step, type SubmitEvent } from '../events.ts'
import { orFailureNote } from '../guards/index.ts'
import { unaskedConcerns } from '../guards/mistakes.ts'
import { noteOutcomesSeen, updateBroadcast } from '../ledger/broadcasts.ts'
import { isHighStakes } from '../ledger/identity.ts'
import { recordOfRow } from '../ledger/records.ts'
import { markAsNews, newRowOrder, putRow } from '../rows.ts'
import { factsFor, mayBeWithWallet, lapsesAt } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { withFinding } from './findings.ts'
import { rememberPaid } from './receivers.ts'
import { offerResend } from './resend.ts'
import { isBlocked } from './sessions.ts'

const LONGEST_DETAIL = 300

export function endStatus(outcome: Outcome): EndStatus {
  if (outcome.ok) return 'approved'
  const code = codeOf(outcome.failure.reason)
  return code === 'rejected' || code === 'expired' || code === 'cancelled' ? code : 'failed'
}

/** Sites often swallow errors, so the user hears of a refusal here. However often it comes, it takes one row. */
function logRefusal(
  step: Step,
  row: Pick<ActivityEntry, 'origin' | 'account' | 'summary' | 'isHighStakes'>,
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
  const row = {
    origin,
    summary: [
      describeOwnerRequest(failure) ?? (origin === LINK_ORIGIN ? say('task_link') : say('calledMethod', method)),
    ],
  }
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
  ...orFailureNote(() => unaskedConcerns(state, request)).map((concern) => ({ ...concern, tone: 'warning' as const })),
  ...(request.signingLink?.site ? [detail('linkWasOn', request.signingLink.site)] : []),
]

/** A site can start and withdraw calls without end. Only those that reach the wallet join the long record of payments. */
function placeOf(step: Step, request: Request) {
  const { task } = request
  const isOnRecord =
    (isHighStakes(task) || ('keyType' in task && task.keyType === 'active')) && mayBeWithWallet(request)
  return {
    order: newRowOrder(step),
    ...(isHighStakes(task) && { isHighStakes: true }),
    ...(isOnRecord && { isOnRecord }),
  }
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
  if (request.vetting.earlier && request.transaction) return
  const summary = request.logged?.summary ?? summaryOf(step.state, request)
  if (!outcome.ok && isRefusal(outcome.failure) && !mayBeWithWallet(request)) {
    const { origin, account } = request
    return logRefusal(step, { origin, account, summary, isHighStakes: isHighStakes(request.task) }, outcome.failure)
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
      : { ...outcome.failure, ...(request.vetting.earlier && { mayHaveBroadcast: false }) },
    likely: outcome.ok ? undefined : outcome.failure.likely && describePreflightWarning(outcome.failure.likely),
    transaction,
    hadFailed: outcome.ok && request.outcome?.ok === false ? request.outcome.failure.reason : undefined,
    wasSiteTold: request.caller !== 'away' && !request.signingLink,
  }
  updateBroadcast(step, id, (broadcast) => (broadcast.row = row = withFinding(step, row, broadcast)))
  if (row.inClear || row.hiveEngine?.errors) markAsNews(step, row.order)
  if (row.failure?.reason === 'expired') offerResend(step, request, row.order)
  putRow(step, row)
}

export function onRowSeen(step: Step, order: number): void {
  const shown = recordOfRow(step.state, order)
  if (shown) noteOutcomesSeen(step, [shown])
}
