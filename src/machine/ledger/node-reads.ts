// Which node is asked what, and when.
import type { ChainAnswer, ChainRead, Progress } from '../../hive/nodes/chain-reads.ts'
import { createLimiter, type Urgency } from '../../hive/nodes/limiter.ts'
import type { NodeReply } from '../../hive/nodes/client.ts'
import type { Step } from '../events.ts'
import { broadcastsWhere, isLive, requestsWhere } from '../selectors.ts'
import type { State } from '../state.ts'
import { HEAD_EVERY_MS, READ_TIMEOUT_MS } from '../timing.ts'
import { coverageOf, irreversibleBefore } from './blocks.ts'
import { awaitsId, nextLookUp, noteAnswer } from './sightings.ts'
import { inclusionWindowOf } from './inclusion-window.ts'
import type { Broadcast, NodeService, ServiceName, Watch } from './types.ts'
import { stopWatching, watchEnd } from './watch.ts'

/** How long after a restart a search keeps to the smaller burst. */
const RESUMING_MS = 60_000
const FAILURE_REST_MS = { first: 1000, most: 30_000 }
/** A healthy node is no further behind. */
const LAGGING_MS = 15_000

/** A read to make now, or the time at which to think again. */
type NextRead = { read: ChainRead; isHurried: boolean } | number

type Watched = Broadcast & { watch: Watch }

function nextBlockRead({ state, now, hurried }: Step, watched: Watched[], url: string): NextRead {
  const { ledger } = state
  const startOf = ({ watch, seen, byNode }: Watched) =>
    // A transaction that was found by its id still needs the chain's time.
    seen.length > 0 && byNode === undefined ? now : (watch.blocksFrom ?? Infinity)
  const due = watched.filter((broadcast) => startOf(broadcast) <= now)
  const later = Math.min(...watched.map(startOf).filter((start) => start > now))
  const [first, tip] = [due[0], ledger.tips.findLast((one) => one.url === url)]
  if (!first) return later
  const isHurried = hurried.has(first)
  const progress = { read: { what: 'progress' }, isHurried } as const
  if (!tip || due.some(({ byNode }) => byNode === undefined)) return progress
  const nextHead =
    tip.heard + HEAD_EVERY_MS[isHurried ? 'hurried' : requestsWhere(state, isLive)[0] ? 'routine' : 'idle']
  for (const broadcast of due) {
    const coverage = coverageOf(ledger, broadcast)
    if (coverage.isWhole || coverage.wanted === undefined) continue
    // Catching up for an older broadcast must not keep a newer one from the head.
    if (coverage.wanted > tip.head && nextHead <= now) return progress
    if (coverage.wanted <= tip.head && irreversibleBefore(ledger, url, now) >= (coverage.end ?? 0)) {
      return { read: { what: 'block', number: coverage.wanted }, isHurried: hurried.has(broadcast) }
    }
  }
  return nextHead <= now ? progress : Math.min(nextHead, later)
}

function nextAccountRead({ now }: Step, watched: Watched[]): NextRead {
  const unknown = watched.filter(({ signers, finding }) => !signers && finding !== 'open')
  const due = unknown.find(({ watch }) => (watch.blocksFrom ?? 0) <= now)
  if (due) return { read: { what: 'account', account: due.actor }, isHurried: false }
  return Math.min(...unknown.map(({ watch }) => watch.blocksFrom ?? Infinity))
}

function nextHistoryRead({ now, hurried }: Step, watched: Watched[]): NextRead {
  const due = watched.find(({ watch }) => watch.nextLookUp <= now)
  if (!due) return Math.min(...watched.map(({ watch }) => watch.nextLookUp))
  const id = due.watch.lead?.id ?? (awaitsId(due) ? due.transaction : undefined)
  return {
    read: id ? { what: 'transaction', id } : { what: 'history', account: due.actor },
    isHurried: hurried.has(due),
  }
}

const NEXT_READS = { blocks: nextBlockRead, accounts: nextAccountRead, history: nextHistoryRead }

const limiterFor = ({ state, now }: Step, urgency: Urgency) => createLimiter(state.meta, () => now, urgency)

function urgencyOf({ state, now }: Step, isHurried: boolean): Urgency {
  if (!isHurried) return 'routine'
  return now < (state.ledger.resumed ?? -Infinity) + RESUMING_MS ? 'resumed' : 'awaited'
}

/** The last background may have asked more than it stored, so a search that is resumed starts with no burst. */
export function resumeReads(step: Step): void {
  const { state, now } = step
  if (broadcastsWhere(state, ({ watch }) => watch).length === 0) return
  state.ledger.resumed = now
  for (const url of state.settings.nodes) limiterFor(step, 'routine').spendBurst(url)
}

/** Gives the time at which this service next needs a thought. */
function useService(step: Step, name: ServiceName, watched: Watched[]): number {
  const { state, now } = step
  const [service, { nodes }] = [state.ledger.services[name], state.settings]
  if (service.awaiting && service.awaiting.asked + READ_TIMEOUT_MS <= now) {
    onRead(step, service.awaiting.ticket, { fault: 'failed' })
  }
  if (service.awaiting) return service.awaiting.asked + READ_TIMEOUT_MS
  const soonest = step.hurried.size > 0 ? FAILURE_REST_MS.first : Infinity
  service.restsUntil = Math.min(service.restsUntil, now + soonest)
  if (now < service.restsUntil) return service.restsUntil
  let next = Infinity
  for (let skipped = 0; skipped < nodes.length; skipped++) {
    const url = nodes[(service.node + skipped) % nodes.length] ?? ''
    const wish = NEXT_READS[name](step, watched, url)
    if (typeof wish === 'number') return Math.min(next, wish)
    const limiter = limiterFor(step, urgencyOf(step, wish.isHurried))
    next = Math.min(next, limiter.nextFree(url))
    if (!limiter.admits(url)) continue
    service.node += skipped
    service.awaiting = { ticket: ++state.ledger.tickets, url, read: wish.read, asked: now }
    step.effects.push({ type: 'read', ticket: service.awaiting.ticket, url, read: wish.read })
    return now + READ_TIMEOUT_MS
  }
  return next
}

/** Asks the nodes for what the watched broadcasts need next. */
export function startReads(step: Step): void {
  const { state, now, hurried } = step
  const isNewlyHurried = [...hurried].some((one) => !state.ledger.hurried.has(one))
  state.ledger.hurried = hurried
  if (now < state.ledger.next && !isNewlyHurried) return
  if (!state.settings.lookUps) {
    for (const one of broadcastsWhere(state, (one) => one.watch && !hurried.has(one))) stopWatching(step, one)
  }
  const watched = (broadcastsWhere(state, ({ watch }) => watch) as Watched[]).sort(
    (a, b) => Number(hurried.has(b)) - Number(hurried.has(a)) || b.sent - a.sent,
  )
  const names = watched.length > 0 ? (Object.keys(NEXT_READS) as ServiceName[]) : []
  const ends = watched.map(watchEnd).filter((end) => end > now)
  const next = Math.min(...ends, ...names.map((name) => useService(step, name, watched)))
  // What this step has changed since the verdicts were given gets a step of its own.
  state.ledger.next = state.ledger.next <= now && state.ledger.tended < now ? now : next
}

function noteFailure(step: Step, service: NodeService, { what }: ChainRead, isSilence: boolean): void {
  const { state, now } = step
  const times = (service.failing?.times ?? 0) + 1
  service.failing = { what, times }
  service.node++
  if (times % state.settings.nodes.length > 0) return
  const { first, most } = FAILURE_REST_MS
  service.restsUntil = now + Math.min(first * 2 ** (times / state.settings.nodes.length - 1), most)
  for (const { watch } of state.broadcasts.values()) {
    if (watch && isSilence && what === 'progress') watch.silent++
    // Or a history that is down would be asked all day for a broadcast that awaits a second signer.
    const isPutOff = watch && (watch.nextLookUp <= now || watch.blocksFrom === undefined)
    if (isPutOff && service === state.ledger.services.history) watch.nextLookUp = nextLookUp(step, watch)
  }
}

function isLagging(state: State, { time }: Progress): boolean {
  const latest = broadcastsWhere(state, ({ watch }) => watch).at(-1)
  return latest !== undefined && time < inclusionWindowOf(latest).sent + state.meta.now - latest.sent - LAGGING_MS
}

export function onRead(step: Step, ticket: number, reply: NodeReply<ChainAnswer>): void {
  const { state, now } = step
  const service = Object.values(state.ledger.services).find(({ awaiting }) => awaiting?.ticket === ticket)
  if (!service?.awaiting) return
  const { url, read, asked } = service.awaiting
  service.awaiting = undefined
  state.ledger.next = now
  if ('fault' in reply) {
    if (reply.fault === 'limited') limiterFor(step, 'routine').backOff(url)
    return noteFailure(step, service, read, reply.fault === 'failed')
  }
  for (const { watch } of state.broadcasts.values()) if (watch) watch.silent = 0
  if (!noteAnswer(step, reply.answer, url, asked)) return noteFailure(step, service, read, false)
  if (service.failing?.what === read.what) service.failing = undefined
  // Histories take turns, so that no one node decides what is not seen. Blocks stay with a node that keeps up.
  if (read.what === 'history') service.node++
  if (reply.answer.what === 'progress' && isLagging(state, reply.answer.answer)) service.node++
}
