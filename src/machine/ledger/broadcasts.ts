import { type Marks, marksOf } from '../../hive/marks.ts'
import { actorOf } from '../../hive/operations.ts'
import { ACTIVITY_LENGTH } from '../../messages/limits.ts'
import type { BroadcastTask } from '../../messages/task.ts'
import { touchBroadcast, type Turn } from '../events.ts'
import { type Broadcast, broadcastsWhere, isExposed, type Request, type State } from '../state.ts'
import { DOUBT_MS, LOOK_EVERY_MS, REMEMBERED_MS, WATCHING_MS } from '../timing.ts'

const marked = new WeakMap<BroadcastTask, Marks>()

function marksFor(task: BroadcastTask): Marks {
  const marks = marked.get(task) ?? marksOf(task.operations)
  marked.set(task, marks)
  return marks
}

export const intentOf = (task: BroadcastTask) => task.intent ?? marksFor(task).all

/** The earlier broadcasts with this one's origin, account and operations. */
export function twinsOf(state: State, { id, origin, account, task }: Request): Broadcast[] {
  if (task.type !== 'broadcast') return []
  const intent = intentOf(task)
  return broadcastsWhere(
    state,
    (t) => t.intent === intent && t.origin === origin && t.account === account && t.id !== id,
  )
}

/** The twins that the site could not be sure of when it made this call. */
export const suspectsOf = (state: State, request: Request) =>
  twinsOf(state, request).filter(
    ({ doubted, assured = Infinity }) => doubted <= request.arrived && request.arrived < assured,
  )

/** The wallet's word counts until the chain speaks against it. */
export const wentThrough = ({ transaction, finding }: Broadcast) =>
  transaction !== undefined && finding !== 'missing' && finding !== 'differs'

export function dropBroadcast(turn: Turn, id: string): void {
  if (turn.state.broadcasts.delete(id)) turn.changes.broadcasts.set(id, undefined)
}

/** A busy site must not grow the list without end. Only what no retry and no search depends on makes room. */
function makeRoom(turn: Turn): void {
  const { broadcasts } = turn.state
  if (broadcasts.size <= ACTIVITY_LENGTH) return
  const searched = new Set(
    broadcastsWhere(turn.state, (broadcast) => broadcast.look && !broadcast.transaction).map(({ marks }) => marks.all),
  )
  for (const broadcast of broadcasts.values()) {
    if (broadcasts.size <= ACTIVITY_LENGTH) return
    if (broadcast.assured !== undefined && !searched.has(broadcast.marks.all)) dropBroadcast(turn, broadcast.id)
  }
}

/** It is stored in the same write as its request, and so before anything is sent. */
export function openBroadcast(turn: Turn, request: Request, closes: number): void {
  const { id, origin, account, task, arrived } = request
  if (task.type !== 'broadcast' || !account) return
  const broadcast: Broadcast = {
    id,
    origin,
    account,
    actor: task.operations.map(actorOf)[0] ?? account,
    intent: intentOf(task),
    marks: marksFor(task),
    sent: turn.now,
    clocks: [turn.nowAt - turn.now],
    closes,
    // A retry inherits the doubt, so that a second retry made together with it does not slip past.
    doubted: Math.min(arrived + DOUBT_MS, ...suspectsOf(turn.state, request).map(({ doubted }) => doubted)),
    finding: 'open',
    forgotten: closes + REMEMBERED_MS,
  }
  turn.state.broadcasts.set(id, broadcast)
  touchBroadcast(turn, broadcast)
  makeRoom(turn)
}

export function updateBroadcast(turn: Turn, id: string, update: (broadcast: Broadcast) => unknown): void {
  const broadcast = turn.state.broadcasts.get(id)
  if (!broadcast) return
  update(broadcast)
  touchBroadcast(turn, broadcast)
}

export function watch(turn: Turn, broadcast: Broadcast): void {
  const until = Math.max(broadcast.closes, turn.now) + WATCHING_MS
  broadcast.look ??= { next: turn.now + LOOK_EVERY_MS.least, last: turn.now - LOOK_EVERY_MS.hurried, until, silent: 0 }
  touchBroadcast(turn, broadcast)
}

/** Its request no longer awaits the wallet. */
export function closeBroadcast(turn: Turn, request: Request): void {
  const broadcast = turn.state.broadcasts.get(request.id)
  if (broadcast?.finding !== 'open') return
  if (!isExposed(request)) return dropBroadcast(turn, broadcast.id)
  broadcast.finding = 'looking'
  broadcast.transaction = request.transaction
  broadcast.forgotten = Math.max(broadcast.closes, turn.now) + REMEMBERED_MS
  touchBroadcast(turn, broadcast)
  if (turn.state.settings.lookUps) watch(turn, broadcast)
}

export const doubt = (turn: Turn, { id }: Request) =>
  updateBroadcast(turn, id, (broadcast) => (broadcast.doubted = Math.min(broadcast.doubted, turn.now)))

/** The site has a success in hand, which also settles the doubts that this call was made under. */
export function assure(turn: Turn, request: Request): void {
  const own = turn.state.broadcasts.get(request.id) ?? turn.state.broadcasts.get(request.earlier ?? '')
  if (!own || !request.outcome?.ok || turn.now - request.arrived > (request.patienceMs ?? Infinity)) return
  const isSettled = (broadcast: Broadcast) =>
    broadcast.assured === undefined &&
    (broadcast === own ||
      (broadcast.doubted <= request.arrived &&
        broadcast.intent === own.intent &&
        broadcast.origin === own.origin &&
        broadcast.account === own.account))
  for (const { id } of broadcastsWhere(turn.state, isSettled))
    updateBroadcast(turn, id, (broadcast) => (broadcast.assured = turn.now))
}

export function forgetOldBroadcasts(turn: Turn): void {
  for (const { id, forgotten } of turn.state.broadcasts.values()) if (forgotten <= turn.now) dropBroadcast(turn, id)
}

/** Has the activity list brought up to date with it. */
export function reportFinding(turn: Turn, broadcast: Broadcast): void {
  touchBroadcast(turn, broadcast)
  turn.reported.add(broadcast)
}
