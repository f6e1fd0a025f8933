// Schedules the reads that the search of the chain needs: what to read next, from which node, and when.
import type { ChainAnswer, ChainRead, Progress } from '../../hive/nodes/chain-reads.ts'
import { createLimiter, type Urgency } from '../../hive/nodes/limiter.ts'
import type { NodeReply } from '../../hive/nodes/client.ts'
import type { Step } from '../events.ts'
import { isLive, requestsWhere } from '../selectors.ts'
import type { State } from '../state.ts'
import { HEAD_EVERY_MS, NEXT_BLOCK_EVERY_MS, READ_TIMEOUT_MS } from '../timing.ts'
import { coverageOf, irreversibleBefore } from './blocks.ts'
import { awaitsId, nextLookUp, noteAnswer } from './sightings.ts'
import { inclusionWindowOf } from './inclusion-window.ts'
import { type Watched, watchedRecords } from './records.ts'
import type { NodeService, ServiceName } from './types.ts'
import { stopWatching, watchEnd } from './watch.ts'

/** How long after a restart a search keeps to the smaller burst. */
const RESUMING_MS = 60_000
const FAILURE_REST_MS = { first: 1000, most: 30_000 }
/** A healthy node is no further behind. */
const LAGGING_MS = 15_000

/** A read to make now, or else the time at which one may be needed. */
type NextRead = { read: ChainRead; isAwaited: boolean } | number

function nextBlockRead({ state, now, awaited }: Step, watched: Watched[], url: string): NextRead {
  const { ledger } = state
  const startOf = ({ watch, sightings, nodeOffset }: Watched) =>
    // A look-up by id gives a block's number and not its time, which is worked out from the head block.
    sightings.length > 0 && nodeOffset === undefined ? now : (watch.blocksFrom ?? Infinity)
  const due = watched.filter((broadcast) => startOf(broadcast) <= now)
  const later = Math.min(...watched.map(startOf).filter((start) => start > now))
  const [first, latest] = [due[0], ledger.heads.findLast((one) => one.url === url)]
  if (!first) return later
  const isAwaited = awaited.has(first)
  const progress = { read: { what: 'progress' }, isAwaited } as const
  if (!latest) return progress
  const needs = due.map((broadcast) => ({ coverage: coverageOf(ledger, broadcast), isAwaited: awaited.has(broadcast) }))
  const wanted = needs.flatMap(({ coverage, isAwaited }) => {
    if (coverage.isWhole || coverage.wanted === undefined) return []
    const isReady = irreversibleBefore(ledger, url, now) >= (coverage.end ?? 0)
    return {
      read: { what: 'block', number: coverage.wanted } as const,
      isAwaited,
      isReady,
      isMade: coverage.wanted <= latest.head,
    }
  })
  // New payments each need the head. A stream of them must not keep the blocks from being read.
  const urgent = wanted.find(({ isAwaited, isReady, isMade }) => isAwaited && isReady && isMade)
  const nextHead = latest.received + HEAD_EVERY_MS[requestsWhere(state, isLive)[0] ? 'routine' : 'idle']
  if (urgent && now < nextHead) return urgent
  if (due.some(({ nodeOffset }) => nodeOffset === undefined)) return progress
  const nextTry = ledger.lastMiss + NEXT_BLOCK_EVERY_MS
  let next = Math.min(nextHead, later)
  for (const one of wanted) {
    // A recent broadcast needs the newest blocks, and must not wait while old blocks are read for another.
    if (!one.isMade && nextHead <= now) return progress
    if (one.isReady && (one.isMade || (one.isAwaited && nextTry <= now))) return one
    if (one.isReady && one.isAwaited) next = Math.min(next, nextTry)
  }
  return nextHead <= now ? progress : next
}

function nextAccountRead({ now }: Step, watched: Watched[]): NextRead {
  const unknown = watched.filter(({ signers, finding }) => !signers && finding !== 'open')
  const due = unknown.find(({ watch }) => (watch.blocksFrom ?? 0) <= now)
  if (due) return { read: { what: 'account', account: due.actor }, isAwaited: false }
  return Math.min(...unknown.map(({ watch }) => watch.blocksFrom ?? Infinity))
}

function nextHistoryRead({ now, awaited }: Step, watched: Watched[]): NextRead {
  const due = watched.find(({ watch }) => watch.nextLookUp <= now)
  if (!due) return Math.min(...watched.map(({ watch }) => watch.nextLookUp))
  const id = due.watch.lead?.id ?? (awaitsId(due) ? due.transaction : undefined)
  return {
    read: id ? { what: 'transaction', id } : { what: 'history', account: due.actor },
    isAwaited: awaited.has(due),
  }
}

const NEXT_READS = { blocks: nextBlockRead, accounts: nextAccountRead, history: nextHistoryRead }

const limiterFor = ({ state, now }: Step, urgency: Urgency) => createLimiter(state.meta, () => now, urgency)

function urgencyOf({ state, now }: Step, isAwaited: boolean): Urgency {
  if (!isAwaited) return 'routine'
  return now < (state.ledger.resumed ?? -Infinity) + RESUMING_MS ? 'resumed' : 'awaited'
}

/** The last background may have made reads that it never stored, so a search that is resumed starts with no burst. */
export function resumeReads(step: Step): void {
  const { state, now } = step
  if (watchedRecords(state).length === 0) return
  state.ledger.resumed = now
  for (const url of state.settings.nodes) limiterFor(step, 'routine').spendBurst(url)
}

/** Starts this service's next read if one is due. Gives the time at which to call this again. */
function startNextRead(step: Step, name: ServiceName, watched: Watched[]): number {
  const { state, now } = step
  const [service, { nodes }] = [state.ledger.services[name], state.settings]
  if (service.awaiting && service.awaiting.started + READ_TIMEOUT_MS <= now) {
    onRead(step, service.awaiting.ticket, { fault: 'failed' })
  }
  if (service.awaiting) return service.awaiting.started + READ_TIMEOUT_MS
  const soonest = step.awaited.size > 0 ? FAILURE_REST_MS.first : Infinity
  service.restsUntil = Math.min(service.restsUntil, now + soonest)
  if (now < service.restsUntil) return service.restsUntil
  let next = Infinity
  for (let skipped = 0; skipped < nodes.length; skipped++) {
    const url = nodes[(service.node + skipped) % nodes.length] ?? ''
    const wanted = NEXT_READS[name](step, watched, url)
    if (typeof wanted === 'number') return Math.min(next, wanted)
    const limiter = limiterFor(step, urgencyOf(step, wanted.isAwaited))
    next = Math.min(next, limiter.nextFree(url))
    if (!limiter.admits(url)) continue
    service.node += skipped
    service.awaiting = { ticket: ++state.ledger.tickets, url, read: wanted.read, started: now }
    step.effects.push({ type: 'read', ticket: service.awaiting.ticket, url, read: wanted.read })
    return now + READ_TIMEOUT_MS
  }
  return next
}

/** Asks the nodes for what the watched broadcasts need next. */
export function startReads(step: Step): void {
  const { state, now, awaited } = step
  const isNewlyAwaited = [...awaited].some((one) => !state.ledger.awaited.has(one))
  state.ledger.awaited = awaited
  if (now < state.ledger.next && !isNewlyAwaited) return
  if (!state.settings.lookUps) {
    for (const one of watchedRecords(state)) if (!awaited.has(one)) stopWatching(step, one)
  }
  const watched = watchedRecords(state).sort(
    (a, b) => Number(awaited.has(b)) - Number(awaited.has(a)) || b.sent - a.sent,
  )
  const names = watched.length > 0 ? (Object.keys(NEXT_READS) as ServiceName[]) : []
  const ends = watched.map(watchEnd).filter((end) => end > now)
  const next = Math.min(...ends, ...names.map((name) => startNextRead(step, name, watched)))
  // If this step changed something after the verdicts were given, another step follows at once to give them again.
  state.ledger.next = state.ledger.next <= now && state.ledger.lastJudged < now ? now : next
}

function noteFailure(step: Step, service: NodeService, { what }: ChainRead, isSilence: boolean): void {
  const { state, now } = step
  const times = (service.failing?.times ?? 0) + 1
  service.failing = { what, times }
  service.node++
  if (times % state.settings.nodes.length > 0) return
  const { first, most } = FAILURE_REST_MS
  service.restsUntil = now + Math.min(first * 2 ** (times / state.settings.nodes.length - 1), most)
  for (const { watch } of watchedRecords(state)) {
    if (isSilence && what === 'progress') watch.silent++
    // A failed look-up waits for its usual interval too. A search can last a day, and must not retry all through it.
    const isPutOff = watch.nextLookUp <= now || watch.blocksFrom === undefined
    if (isPutOff && service === state.ledger.services.history) watch.nextLookUp = nextLookUp(step, watch)
  }
}

function isLagging(state: State, { time }: Progress): boolean {
  const latest = watchedRecords(state).at(-1)
  return latest !== undefined && time < inclusionWindowOf(latest).sent + state.meta.now - latest.sent - LAGGING_MS
}

export function onRead(step: Step, ticket: number, reply: NodeReply<ChainAnswer>): void {
  const { state, now } = step
  const service = Object.values(state.ledger.services).find(({ awaiting }) => awaiting?.ticket === ticket)
  if (!service?.awaiting) return
  const { url, read, started } = service.awaiting
  service.awaiting = undefined
  state.ledger.next = now
  if ('fault' in reply) {
    if (reply.fault === 'limited') limiterFor(step, 'routine').backOff(url)
    return noteFailure(step, service, read, reply.fault === 'failed')
  }
  for (const { watch } of watchedRecords(state)) watch.silent = 0
  const headOf = () => state.ledger.heads.findLast((one) => one.url === url)
  if (reply.answer.what === 'block' && !reply.answer.answer && reply.answer.number > (headOf()?.head ?? Infinity)) {
    state.ledger.lastMiss = now
    return
  }
  if (!noteAnswer(step, reply.answer, url, started)) return noteFailure(step, service, read, false)
  if (service.failing?.what === read.what) service.failing = undefined
  // Each history is read from the next node, in case one lacks the transaction. Blocks stay with a node that keeps up.
  if (read.what === 'history') service.node++
  const head = headOf()
  if (head && read.what === 'progress' && (head.isLagging = isLagging(state, head))) service.node++
  if (read.what === 'block' && !head?.isLagging) state.ledger.lastBlockRead = now
}
