// When to ask the chain about broadcasts, and what follows from its answers.
import type { Sighting } from '../../hive/history.ts'
import { type Look, touchBroadcast, type Turn } from '../events.ts'
import { type Broadcast, broadcastsWhere, type State } from '../state.ts'
import { LOOK_EVERY_MS, LOOK_TIMEOUT_MS } from '../timing.ts'
import { reportFinding, watch } from './broadcasts.ts'
import { anchorFrom, judge } from './verdict.ts'

const TRACES_PER_LOOK = 20
/** Has the chain asked about a broadcast each second, for as long as this is called in every step. */
export function hurry(turn: Turn, broadcast: Broadcast): void {
  if (!broadcast.look) watch(turn, broadcast)
  if (!broadcast.look || broadcast.look.busy === 'hurried') return
  broadcast.look.next = Math.min(broadcast.look.next, broadcast.look.last + LOOK_EVERY_MS.hurried)
  turn.hurried.add(broadcast)
}

function startLook(turn: Turn, due: Broadcast): void {
  const { state, now } = turn
  const busy = turn.hurried.has(due) ? 'hurried' : 'routine'
  const alongside = broadcastsWhere(
    state,
    (other) => other !== due && other.actor === due.actor && other.look && !other.look.busy,
  )
  const broadcasts = [due, ...alongside.sort((a, b) => (a.look?.next ?? 0) - (b.look?.next ?? 0))].slice(
    0,
    TRACES_PER_LOOK,
  )
  for (const { look } of broadcasts) if (look) Object.assign(look, { busy, last: now, next: now + LOOK_TIMEOUT_MS })
  const idsOf = (some: Broadcast[]) => [...new Set(some.flatMap(({ transaction }) => transaction ?? []))]
  const { nodes } = state.settings
  turn.effects.push({
    type: 'look',
    look: { broadcasts: broadcasts.map(({ id }) => id), started: now },
    // When nobody waits, the nodes take turns.
    urls: busy === 'hurried' ? nodes : nodes.slice(state.looks++ % nodes.length).slice(0, 1),
    search: {
      account: due.actor,
      backMs: now - Math.min(...broadcasts.map(({ sent }) => sent)),
      marks: [...new Set(broadcasts.map(({ marks }) => marks.first))],
      claimed: idsOf(broadcasts),
      known: idsOf(broadcastsWhere(state, ({ actor }) => actor === due.actor)),
    },
  })
}

export function startDueLooks(turn: Turn): void {
  const { state, now } = turn
  for (const broadcast of state.broadcasts.values()) {
    const { look } = broadcast
    if (!look || look.next > now) continue
    look.busy = undefined
    if (turn.hurried.has(broadcast)) startLook(turn, broadcast)
    else if (!state.settings.lookUps || look.until <= now) stopLooking(turn, broadcast)
    else if (broadcastsWhere(state, (other) => other.look?.busy).length > 0) look.next = now + LOOK_EVERY_MS.hurried
    else startLook(turn, broadcast)
  }
}

function stopLooking(turn: Turn, broadcast: Broadcast): void {
  broadcast.look = undefined
  if (broadcast.finding === 'looking') broadcast.finding = 'unclear'
  reportFinding(turn, broadcast)
}

function record(turn: Turn, broadcast: Broadcast, { started }: Look, sightings: Sighting[]): void {
  const { look } = broadcast
  if (!look) return
  if (started >= broadcast.closes) broadcast.anchor ??= anchorFrom(broadcast, sightings, turn.now)
  const { is, seen } = judge(turn.state, broadcast, sightings)
  const { least, most } = LOOK_EVERY_MS
  look.busy = undefined
  look.silent = is === 'silent' ? look.silent + 1 : 0
  look.next = turn.now + Math.min(most, Math.max(least, (turn.now - broadcast.closes) / 3))
  touchBroadcast(turn, broadcast)
  // A node that is silent or behind takes nothing back of what another has shown.
  const isKnown = broadcast.finding === 'absent' || broadcast.finding === 'missing' || broadcast.finding === 'differs'
  if (isKnown && (is === 'silent' || is === 'looking')) return
  broadcast.finding = is
  broadcast.checked = started
  if (seen) Object.assign(broadcast, { transaction: seen.id, block: seen.block, look: undefined })
  reportFinding(turn, broadcast)
}

export function onLooked(turn: Turn, look: Look, sightings: Sighting[]): void {
  const broadcasts = look.broadcasts.flatMap((id) => turn.state.broadcasts.get(id) ?? [])
  // Among twins, a transaction goes to the one that the wallet reported it for, and else to the latest.
  const rank = ({ transaction, sent }: Broadcast) => (transaction ? sent - Number.MAX_SAFE_INTEGER / 4 : -sent)
  for (const broadcast of broadcasts.sort((a, b) => rank(a) - rank(b))) record(turn, broadcast, look, sightings)
}

/** The id in an ack that came after its request had ended is followed like any other that a wallet reports. */
export function noteLateAck(turn: Turn, broadcast: Broadcast, transaction: string): void {
  if (broadcast.transaction) return
  Object.assign(broadcast, { transaction, finding: 'looking', closes: turn.now, anchor: undefined })
  if (broadcast.look && !broadcast.look.busy) broadcast.look.next = turn.now
  reportFinding(turn, broadcast)
}

export function ledgerDeadline({ broadcasts }: State): number {
  let next = Infinity
  for (const { look, forgotten } of broadcasts.values()) next = Math.min(next, forgotten, look?.next ?? Infinity)
  return next
}
