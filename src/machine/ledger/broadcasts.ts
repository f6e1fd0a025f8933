import { type Marks, marksOf } from '../../hive/marks.ts'
import { actorOf } from '../../hive/operations.ts'
import { ACTIVITY_LENGTH } from '../../messages/limits.ts'
import type { BroadcastTask } from '../../messages/task.ts'
import { touchTrace, type Turn } from '../events.ts'
import { isExposed, type Request, type State, type Trace, tracesWhere } from '../state.ts'
import { DOUBT_MS, LOOK_EVERY_MS, REMEMBERED_MS, WATCHING_MS } from '../timing.ts'

const marked = new WeakMap<BroadcastTask, Marks>()

function marksFor(task: BroadcastTask): Marks {
  const marks = marked.get(task) ?? marksOf(task.operations)
  marked.set(task, marks)
  return marks
}

export const intentOf = (task: BroadcastTask) => task.intent ?? marksFor(task).all

/** The earlier broadcasts with this one's origin, account and operations. */
export function twinsOf(state: State, { id, origin, account, task }: Request): Trace[] {
  if (task.type !== 'broadcast') return []
  const intent = intentOf(task)
  return tracesWhere(state, (t) => t.intent === intent && t.origin === origin && t.account === account && t.id !== id)
}

/** The twins that the site could not be sure of when it made this call. */
export const suspectsOf = (state: State, request: Request) =>
  twinsOf(state, request).filter(
    ({ doubted, assured = Infinity }) => doubted <= request.arrived && request.arrived < assured,
  )

/** The wallet's word counts until the chain speaks against it. */
export const wentThrough = ({ transaction, finding }: Trace) =>
  transaction !== undefined && finding !== 'missing' && finding !== 'differs'

export function dropTrace(turn: Turn, id: string): void {
  if (turn.state.traces.delete(id)) turn.changes.traces.set(id, undefined)
}

/** A busy site must not grow the list without end. Only what no retry and no search depends on makes room. */
function makeRoom(turn: Turn): void {
  const { traces } = turn.state
  if (traces.size <= ACTIVITY_LENGTH) return
  const searched = new Set(
    tracesWhere(turn.state, (trace) => trace.look && !trace.transaction).map(({ marks }) => marks.all),
  )
  for (const trace of traces.values()) {
    if (traces.size <= ACTIVITY_LENGTH) return
    if (trace.assured !== undefined && !searched.has(trace.marks.all)) dropTrace(turn, trace.id)
  }
}

/** It is stored in the same write as its request, and so before anything is sent. */
export function openTrace(turn: Turn, request: Request, closes: number): void {
  const { id, origin, account, task, arrived } = request
  if (task.type !== 'broadcast' || !account) return
  const trace: Trace = {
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
  turn.state.traces.set(id, trace)
  touchTrace(turn, trace)
  makeRoom(turn)
}

export function updateTrace(turn: Turn, id: string, update: (trace: Trace) => unknown): void {
  const trace = turn.state.traces.get(id)
  if (!trace) return
  update(trace)
  touchTrace(turn, trace)
}

export function watch(turn: Turn, trace: Trace): void {
  const until = Math.max(trace.closes, turn.now) + WATCHING_MS
  trace.look ??= { next: turn.now + LOOK_EVERY_MS.least, last: turn.now - LOOK_EVERY_MS.hurried, until, silent: 0 }
  touchTrace(turn, trace)
}

/** Its request no longer awaits the wallet. */
export function closeTrace(turn: Turn, request: Request): void {
  const trace = turn.state.traces.get(request.id)
  if (trace?.finding !== 'open') return
  if (!isExposed(request)) return dropTrace(turn, trace.id)
  trace.finding = 'looking'
  trace.transaction = request.transaction
  trace.forgotten = Math.max(trace.closes, turn.now) + REMEMBERED_MS
  touchTrace(turn, trace)
  if (turn.state.settings.lookUps) watch(turn, trace)
}

export const doubt = (turn: Turn, { id }: Request) =>
  updateTrace(turn, id, (trace) => (trace.doubted = Math.min(trace.doubted, turn.now)))

/** The site has a success in hand, which also settles the doubts that this call was made under. */
export function assure(turn: Turn, request: Request): void {
  const own = turn.state.traces.get(request.id) ?? turn.state.traces.get(request.earlier ?? '')
  if (!own || !request.outcome?.ok || turn.now - request.arrived > (request.patienceMs ?? Infinity)) return
  const isSettled = (trace: Trace) =>
    trace.assured === undefined &&
    (trace === own ||
      (trace.doubted <= request.arrived &&
        trace.intent === own.intent &&
        trace.origin === own.origin &&
        trace.account === own.account))
  for (const { id } of tracesWhere(turn.state, isSettled)) updateTrace(turn, id, (trace) => (trace.assured = turn.now))
}

export function forgetOldTraces(turn: Turn): void {
  for (const { id, forgotten } of turn.state.traces.values()) if (forgotten <= turn.now) dropTrace(turn, id)
}
