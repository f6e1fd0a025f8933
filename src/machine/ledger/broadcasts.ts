// The broadcasts that are remembered.
import { accountMarksAfter } from '../../hive/account-marks.ts'
import { actorOf } from '../../hive/operations.ts'
import { ACTIVITY_LENGTH } from '../../messages/limits.ts'
import { PROFILES } from '../../wallets/index.ts'
import { reportFinding, touchBroadcast, type Turn } from '../events.ts'
import { broadcastsWhere, isExposed } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { AFTER_ACK_MS, DOUBT_MS, LOOK_WHILE_PENDING_MS, REMEMBERED_MS } from '../timing.ts'
import { identityOf, suspectsOf } from './twins.ts'
import type { Broadcast } from './types.ts'
import { watchFrom } from './watch.ts'

export function dropBroadcast(turn: Turn, id: string): void {
  const { broadcasts, ledger } = turn.state
  if (!broadcasts.delete(id)) return
  turn.changes.broadcasts.set(id, undefined)
  // A twin may have been waiting for it, and the last one takes the blocks with it.
  ledger.next = turn.now
}

/** A twin that is still searched for must not be given the transaction of one that has been forgotten. */
const searchedMarks = (state: State, except?: Broadcast) =>
  new Set(
    broadcastsWhere(state, (one) => one !== except && one.watch && !one.transaction).map(({ marks }) => marks.all),
  )

/** A busy site must not grow the list without end. Only what no retry and no search depends on makes room. */
function makeRoom(turn: Turn, newcomer: Broadcast): void {
  const { broadcasts } = turn.state
  if (broadcasts.size <= ACTIVITY_LENGTH) return
  const searched = searchedMarks(turn.state, newcomer)
  for (const { id, assured, marks, leaves } of broadcasts.values()) {
    if (broadcasts.size <= ACTIVITY_LENGTH) return
    if (assured === undefined || leaves || searched.has(marks.all)) continue
    broadcasts.delete(id)
    turn.changes.broadcasts.set(id, undefined)
  }
}

/** It is stored in the same write as its request, and so before anything is sent. */
export function openBroadcast(turn: Turn, request: Request, closes: number): void {
  const { id, origin, account, task, arrived, attempt } = request
  if (task.type !== 'broadcast' || !account) return
  const actor = task.operations.map(actorOf)[0] ?? account
  const broadcast: Broadcast = {
    ...{ id, origin, account, actor, closes },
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
      ...suspectsOf(turn.state, request).map(({ doubted }) => doubted),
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

/** The site has a success in hand, which also settles the doubts that this call was made under. */
export function assure(turn: Turn, request: Request): void {
  const own = turn.state.broadcasts.get(request.id) ?? turn.state.broadcasts.get(request.earlier ?? '')
  if (!own || !request.outcome?.ok || turn.now - request.arrived > (request.patienceMs ?? Infinity)) return
  const isDoubtedTwin = (one: Broadcast) =>
    one.doubted <= request.arrived &&
    one.intent === own.intent &&
    one.origin === own.origin &&
    one.account === own.account
  for (const one of broadcastsWhere(
    turn.state,
    (one) => one.assured === undefined && (one === own || isDoubtedTwin(one)),
  )) {
    one.assured = turn.now
    touchBroadcast(turn, one)
  }
}

export function forgetOldBroadcasts(turn: Turn): void {
  for (const broadcast of turn.state.broadcasts.values()) {
    if (broadcast.watch || broadcast.forgotten > turn.now) continue
    if (broadcast.transaction && searchedMarks(turn.state).has(broadcast.marks.all))
      broadcast.forgotten = turn.now + REMEMBERED_MS
    else dropBroadcast(turn, broadcast.id)
  }
}
