// The record of a broadcast: opening it, and noting what the wallet and the site have learnt of it.
import { accountMarksAfter } from '../../hive/fingerprints/account.ts'
import { actorOf } from '../../hive/operations/index.ts'
import { PROFILES } from '../../wallets/index.ts'
import { reportFinding, touchBroadcast, type Turn } from '../events.ts'
import { broadcastsWhere, isExposed, isUnattended } from '../selectors.ts'
import type { Request } from '../state.ts'
import { AFTER_ACK_MS, DOUBT_MS, LOOK_WHILE_PENDING_MS, PROMPT_SUCCESS_MS, REMEMBERED_MS } from '../timing.ts'
import { dropBroadcast, makeRoom } from './retention.ts'
import { identityOf, retriedBy, wasPayment, wentThrough } from './duplicates.ts'
import type { Broadcast } from './types.ts'
import { watchFrom } from './watch.ts'

/** It is stored in the same write as its request, and so before anything is sent. */
export function openBroadcast(turn: Turn, request: Request, closes: number): void {
  const { id, origin, account, task, arrived, attempt, call } = request
  if (task.type !== 'broadcast' || !account) return
  const actor = task.operations.map(actorOf)[0] ?? account
  const broadcast: Broadcast = {
    ...{ id, origin, account, actor, closes, call },
    ...identityOf(task),
    leaves: accountMarksAfter(task.operations, actor),
    role: task.keyType,
    signers: PROFILES[attempt?.wallet ?? 'unknown'].awaitsCosigners ? undefined : 'one',
    sent: turn.now,
    clocks: [turn.nowAt - turn.now],
    // A retry inherits the doubt, so that a second retry made together with it does not slip past.
    doubted: Math.min(
      arrived + DOUBT_MS,
      request.doubted ?? Infinity,
      ...retriedBy(turn.state, request).map(({ doubted }) => doubted),
    ),
    finding: 'open',
    seen: [],
    forgotten: closes + REMEMBERED_MS,
  }
  turn.state.broadcasts.set(id, broadcast)
  touchBroadcast(turn, broadcast)
  if (turn.state.settings.lookUps) watchFrom(turn, broadcast, turn.now + LOOK_WHILE_PENDING_MS)
  makeRoom(turn, broadcast)
}

export function updateBroadcast(turn: Turn, id: string, update: (broadcast: Broadcast) => unknown): void {
  const broadcast = turn.state.broadcasts.get(id)
  if (!broadcast) return
  update(broadcast)
  touchBroadcast(turn, broadcast)
}

/** Looks for the id that a wallet has reported, or else for the operations. */
function search(turn: Turn, broadcast: Broadcast, transaction?: string): void {
  const { state, now } = turn
  const isReading = (broadcast.watch?.blocksFrom ?? Infinity) <= now
  Object.assign(broadcast, { finding: 'looking', transaction })
  broadcast.forgotten = (transaction ? now : Math.max(broadcast.closes, now)) + REMEMBERED_MS
  // An ack shows that the wallet still had the request just now.
  if (transaction) broadcast.closes = Math.max(broadcast.closes, now)
  touchBroadcast(turn, broadcast)
  if (!state.settings.lookUps) return
  if (!transaction) watchFrom(turn, broadcast, now)
  else watchFrom(turn, broadcast, isReading ? now : now + AFTER_ACK_MS.blocks, now + AFTER_ACK_MS.id)
}

/** Its request no longer awaits the wallet. */
export function closeBroadcast(turn: Turn, request: Request): void {
  const broadcast = turn.state.broadcasts.get(request.id)
  if (broadcast?.finding !== 'open') return
  if (isExposed(request)) search(turn, broadcast, request.transaction)
  else dropBroadcast(turn, broadcast.id)
}

/** The id in an ack that came after its request had ended is followed like any other that a wallet reports. */
export function noteLateAck(turn: Turn, broadcast: Broadcast, transaction: string): void {
  if (broadcast.transaction) return
  search(turn, broadcast, transaction)
  reportFinding(turn, broadcast)
}

/** From now on its site cannot be sure of it. */
export function doubt(turn: Turn, request: Request): void {
  request.doubted ??= turn.now
  updateBroadcast(turn, request.id, (broadcast) => (broadcast.doubted = Math.min(broadcast.doubted, turn.now)))
}

/** The page has taken a call's outcome. If that is a success and came in time, a later duplicate is no retry. */
export function assure(turn: Turn, request: Request): void {
  const { state, now } = turn
  const { outcome, arrived, sleptMs = 0, patienceMs = Infinity } = request
  const own = state.broadcasts.get(request.id) ?? state.broadcasts.get(request.earlier ?? '')
  if (!own || !outcome?.ok || outcome.approval.isForDesktop) return
  const isStrict = wasPayment(own) && !isUnattended(state, request)
  if (now - arrived + sleptMs > Math.min(patienceMs, isStrict ? PROMPT_SUCCESS_MS : Infinity)) return
  // A payment's success says nothing of an earlier try. For anything else it ends the doubts that led to this call.
  const isEarlierTry = (one: Broadcast) =>
    one.doubted <= arrived && one.intent === own.intent && one.origin === own.origin && one.account === own.account
  for (const one of isStrict ? [own] : broadcastsWhere(state, (one) => one === own || isEarlierTry(one))) {
    if (one.assured !== undefined) continue
    one.assured = now
    // A retry that was made a moment before may still be on its way here.
    one.forgotten = Math.max(one.forgotten, now + REMEMBERED_MS)
    touchBroadcast(turn, one)
  }
}

/** The user has been shown what became of these. Only "went through" counts: anything else leaves them unsure. */
export function noteOutcomesSeen(turn: Turn, shown: Broadcast[]): void {
  for (const broadcast of shown) {
    if (broadcast.outcomeSeen !== undefined || !wentThrough(broadcast)) continue
    broadcast.outcomeSeen = turn.now
    touchBroadcast(turn, broadcast)
  }
}
