// When to ask the chain about broadcasts, and what follows from its answers.
import type { AnswerFrame } from '../../has/frames.ts'
import type { Sighting } from '../../hive/history.ts'
import { isTransactionId } from '../../hive/operations.ts'
import { type Look, touchTrace, type Turn } from '../events.ts'
import { showFinding } from '../requests/activity.ts'
import { approve, end, fail } from '../requests/endings.ts'
import { type Request, type State, type Trace, tracesWhere } from '../state.ts'
import { LOOK_EVERY_MS, LOOK_TIMEOUT_MS } from '../timing.ts'
import { watch } from './broadcasts.ts'
import { anchorFrom, judge } from './verdict.ts'

const TRACES_PER_LOOK = 20
/** After this many looks in a row that no node answered, a confirmation gives up. */
const SILENT_LOOKS = 3

/** Has the chain asked about a trace each second, for as long as this is called in every step. */
export function hurry(turn: Turn, trace: Trace): void {
  if (!trace.look) watch(turn, trace)
  if (!trace.look || trace.look.busy === 'hurried') return
  trace.look.next = Math.min(trace.look.next, trace.look.last + LOOK_EVERY_MS.hurried)
  turn.hurried.add(trace)
}

function startLook(turn: Turn, due: Trace): void {
  const { state, now } = turn
  const busy = turn.hurried.has(due) ? 'hurried' : 'routine'
  const alongside = tracesWhere(
    state,
    (other) => other !== due && other.actor === due.actor && other.look && !other.look.busy,
  )
  const traces = [due, ...alongside.sort((a, b) => (a.look?.next ?? 0) - (b.look?.next ?? 0))].slice(0, TRACES_PER_LOOK)
  for (const { look } of traces) if (look) Object.assign(look, { busy, last: now, next: now + LOOK_TIMEOUT_MS })
  const idsOf = (some: Trace[]) => [...new Set(some.flatMap(({ transaction }) => transaction ?? []))]
  const { nodes } = state.settings
  turn.effects.push({
    type: 'look',
    look: { traces: traces.map(({ id }) => id), started: now },
    // When nobody waits, the nodes take turns.
    urls: busy === 'hurried' ? nodes : nodes.slice(state.looks++ % nodes.length).slice(0, 1),
    search: {
      account: due.actor,
      backMs: now - Math.min(...traces.map(({ sent }) => sent)),
      marks: [...new Set(traces.map(({ marks }) => marks.first))],
      claimed: idsOf(traces),
      known: idsOf(tracesWhere(state, ({ actor }) => actor === due.actor)),
    },
  })
}

export function startDueLooks(turn: Turn): void {
  const { state, now } = turn
  for (const trace of state.traces.values()) {
    const { look } = trace
    if (!look || look.next > now) continue
    look.busy = undefined
    if (turn.hurried.has(trace)) startLook(turn, trace)
    else if (!state.settings.lookUps || look.until <= now) stopLooking(turn, trace)
    else if (tracesWhere(state, (other) => other.look?.busy).length > 0) look.next = now + LOOK_EVERY_MS.hurried
    else startLook(turn, trace)
  }
}

function stopLooking(turn: Turn, trace: Trace): void {
  trace.look = undefined
  if (trace.finding === 'looking') trace.finding = 'unclear'
  showFinding(turn, trace)
}

function record(turn: Turn, trace: Trace, { started }: Look, sightings: Sighting[]): void {
  const { look } = trace
  if (!look) return
  if (started >= trace.closes) trace.anchor ??= anchorFrom(trace, sightings, turn.now)
  const { is, seen } = judge(turn.state, trace, sightings)
  const { least, most } = LOOK_EVERY_MS
  look.busy = undefined
  look.silent = is === 'silent' ? look.silent + 1 : 0
  look.next = turn.now + Math.min(most, Math.max(least, (turn.now - trace.closes) / 3))
  touchTrace(turn, trace)
  // A node that is silent or behind takes nothing back of what another has shown.
  const isKnown = trace.finding === 'absent' || trace.finding === 'missing' || trace.finding === 'differs'
  if (isKnown && (is === 'silent' || is === 'looking')) return
  trace.finding = is
  trace.checked = started
  if (seen) Object.assign(trace, { transaction: seen.id, block: seen.block, look: undefined })
  showFinding(turn, trace)
}

export function onLooked(turn: Turn, look: Look, sightings: Sighting[]): void {
  const traces = look.traces.flatMap((id) => turn.state.traces.get(id) ?? [])
  // Among twins, a transaction goes to the one that the wallet reported it for, and else to the latest.
  const rank = ({ transaction, sent }: Trace) => (transaction ? sent - Number.MAX_SAFE_INTEGER / 4 : -sent)
  for (const trace of traces.sort((a, b) => rank(a) - rank(b))) record(turn, trace, look, sightings)
}

/** An ack for a request that has already ended. Its id is followed like any other that a wallet reports. */
export function onLateAck(turn: Turn, { cmd, uuid, data }: AnswerFrame): boolean {
  const [trace] = tracesWhere(turn.state, (other) => other.uuid === uuid && other.finding !== 'open')
  if (!trace || trace.transaction || cmd !== 'sign_ack' || !isTransactionId(data)) return trace !== undefined
  Object.assign(trace, { transaction: data.toLowerCase(), finding: 'looking', closes: turn.now, anchor: undefined })
  if (trace.look && !trace.look.busy) trace.look.next = turn.now
  showFinding(turn, trace)
  return true
}

export function giveUpConfirming(turn: Turn, request: Request): void {
  if (request.outcome) end(turn, request)
  else fail(turn, request, { reason: 'notConfirmed', detail: request.transaction })
}

/** Ends a request that is `looking` or `confirming`, once its trace says enough. */
export function awaitChain(turn: Turn, request: Request): void {
  const { id, earlier = '', account = '', phase, failure } = request
  const trace = turn.state.traces.get(id) ?? turn.state.traces.get(earlier)
  if (trace?.finding === 'through') {
    request.transaction = trace.transaction
    const confirms = request.task.type === 'broadcast' && request.task.confirm
    if (request.outcome) end(turn, request)
    else approve(turn, request, { account, transaction: trace.transaction, block: confirms ? trace.block : undefined })
  } else if (phase === 'looking' && failure && (!trace || trace.finding === 'absent' || trace.finding === 'silent')) {
    fail(turn, request, failure)
  } else if (phase === 'confirming' && trace?.finding === 'differs' && !request.outcome) {
    fail(turn, request, { reason: 'otherOperations', detail: request.transaction })
  } else if (!trace || (trace.look?.silent ?? 0) >= SILENT_LOOKS) giveUpConfirming(turn, request)
  else hurry(turn, trace)
}

export function traceDeadline({ traces }: State): number {
  let next = Infinity
  for (const { look, forgotten } of traces.values()) next = Math.min(next, forgotten, look?.next ?? Infinity)
  return next
}
