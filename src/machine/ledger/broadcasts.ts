// The record of a broadcast: opening it, and noting what the wallet and the site have learnt of it.
import { accountFingerprintAfter } from '../../hive/fingerprints/account.ts'
import { actorOf } from '../../hive/operations/index.ts'
import { operationsOf } from '../../messages/task.ts'
import { PROFILES } from '../../wallets/index.ts'
import { reportFinding, storeBroadcast, type Step } from '../events.ts'
import { lapsesAt, mayBeWithWallet } from '../selectors.ts'
import type { Request } from '../state.ts'
import { AFTER_ACK_MS, DOUBT_MS, SEARCH_WHILE_PENDING_MS, PROMPT_SUCCESS_MS, REMEMBERED_MS } from '../timing.ts'
import { addRecord, KEYS, recordsWith } from './records.ts'
import { dropBroadcast, makeRoom } from './retention.ts'
import { retriedBy, wasHighStakes, wentThrough } from './duplicates.ts'
import { hiveEngineCallsIn } from './hive-engine.ts'
import { identityToRecord, isHighStakes } from './identity.ts'
import type { Broadcast } from './types.ts'
import { watchFrom } from './watch.ts'

/** A payment that is only signed counts too, since its site will send it. Some sites log in with one that has expired. */
const needsRecord = ({ state, nowAt }: Step, request: Request) =>
  request.task.type === 'broadcast' || (isHighStakes(request.task) && lapsesAt(state, request) > nowAt)

/** It is stored in the same write as its request, and so before anything is sent. */
export function openBroadcast(step: Step, request: Request, approvalDeadline: number): void {
  const { account, task, arrived, attempt, isResent } = request
  if ((task.type !== 'broadcast' && task.type !== 'transaction') || !account || !needsRecord(step, request)) return
  const actor = operationsOf(task).map(actorOf)[0] ?? account
  const broadcast: Broadcast = {
    ...{ account, actor, approvalDeadline, isResent },
    ...identityToRecord(request),
    accountAfter: task.type === 'broadcast' ? accountFingerprintAfter(task.operations, actor) : undefined,
    hiveEngine: task.type === 'broadcast' ? hiveEngineCallsIn(task.operations) : undefined,
    role: task.keyType,
    signers: PROFILES[attempt?.wallet ?? 'unknown'].awaitsCosigners ? undefined : 'one',
    sent: step.now,
    clockOffsets: [step.nowAt - step.now],
    // A retry inherits the doubt, so that a second retry made together with it does not slip past.
    doubtedSince: Math.min(
      arrived + DOUBT_MS,
      request.doubtedSince ?? Infinity,
      ...retriedBy(step.state, request).map(({ doubtedSince }) => doubtedSince),
    ),
    finding: 'open',
    sightings: [],
    keepUntil: approvalDeadline + REMEMBERED_MS,
  }
  addRecord(step.state, broadcast)
  storeBroadcast(step, broadcast)
  step.changes.mustBeDurable ||= isHighStakes(task)
  if (step.state.settings.lookUps && !broadcast.signedOnly)
    watchFrom(step, broadcast, step.now + SEARCH_WHILE_PENDING_MS)
  makeRoom(step, broadcast)
}

export function updateBroadcast(step: Step, id: string, update: (broadcast: Broadcast) => unknown): void {
  const broadcast = step.state.broadcasts.get(id)
  if (!broadcast) return
  update(broadcast)
  storeBroadcast(step, broadcast)
}

/** Looks for the id that a wallet has reported, or else for the operations. */
function search(step: Step, broadcast: Broadcast, transaction?: string): void {
  const { state, now } = step
  const isReading = (broadcast.watch?.blocksFrom ?? Infinity) <= now
  Object.assign(broadcast, { finding: 'looking', transaction })
  broadcast.keepUntil = (transaction ? now : Math.max(broadcast.approvalDeadline, now)) + REMEMBERED_MS
  // An ack shows that the wallet still had the request just now.
  if (transaction) broadcast.approvalDeadline = Math.max(broadcast.approvalDeadline, now)
  storeBroadcast(step, broadcast)
  if (!state.settings.lookUps) return
  if (!transaction) watchFrom(step, broadcast, now)
  else watchFrom(step, broadcast, isReading ? now : now + AFTER_ACK_MS.blocks, now + AFTER_ACK_MS.id)
}

/** Its request no longer awaits the wallet. */
export function closeBroadcast(step: Step, request: Request): void {
  const broadcast = step.state.broadcasts.get(request.id)
  if (broadcast?.finding !== 'open') return
  if (!mayBeWithWallet(request)) dropBroadcast(step, broadcast.id)
  else if (broadcast.signedOnly) updateBroadcast(step, broadcast.id, () => (broadcast.finding = 'unclear'))
  else search(step, broadcast, request.transaction)
}

/** The id in an ack that came after its request had ended is followed like any other that a wallet reports. */
export function noteLateAck(step: Step, broadcast: Broadcast, transaction: string): void {
  if (broadcast.transaction || broadcast.signedOnly) return
  search(step, broadcast, transaction)
  reportFinding(step, broadcast)
}

/** The call failed, or its page left, so the site may well make it again. */
export function noteSiteInDoubt(step: Step, request: Request): void {
  request.doubtedSince ??= step.now
  updateBroadcast(
    step,
    request.id,
    (broadcast) => (broadcast.doubtedSince = Math.min(broadcast.doubtedSince, step.now)),
  )
}

/** The page has taken a call's outcome. If that is a success and came in time, a later duplicate is no retry. */
export function noteSuccessTold(step: Step, request: Request): void {
  const { state, now } = step
  const { outcome, arrived, sleptMs = 0, patienceMs = Infinity } = request
  const own = state.broadcasts.get(request.id) ?? state.broadcasts.get(request.vetting.earlier ?? '')
  if (!own || own.signedOnly || !outcome?.ok || outcome.approval.isForDesktop) return
  const isStrict = wasHighStakes(own)
  // No site waits for a link, whose notice tells the user whenever it ends.
  const isLate = now - arrived + sleptMs > Math.min(patienceMs, isStrict ? PROMPT_SUCCESS_MS : Infinity)
  if (isLate && !request.signingLink) return
  // A payment's success says nothing of an earlier try. For anything else it ends the doubts that led to this call.
  const isEarlierTry = (one: Broadcast) =>
    one.doubtedSince <= arrived && one.origin === own.origin && one.account === own.account
  for (const one of isStrict ? [own] : [own, ...recordsWith(state, KEYS.intent(own.intent)).filter(isEarlierTry)]) {
    if (one.successTold !== undefined) continue
    one.successTold = now
    // A retry that was made a moment before may still be on its way here.
    one.keepUntil = Math.max(one.keepUntil, now + REMEMBERED_MS)
    storeBroadcast(step, one)
  }
}

/** The user has been shown what became of these. Only "went through" counts: anything else leaves them unsure. */
export function noteOutcomesSeen(step: Step, shown: Broadcast[]): void {
  for (const broadcast of shown) {
    if (broadcast.outcomeSeen !== undefined || !wentThrough(broadcast)) continue
    broadcast.outcomeSeen = step.now
    storeBroadcast(step, broadcast)
  }
}
