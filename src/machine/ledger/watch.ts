// Starts and ends the search for a broadcast, and records its verdict.
import type { Finding } from '../../messages/popup.ts'
import { reportFinding, storeBroadcast, type Step } from '../events.ts'
import { AFTER_ACK_MS, COSIGNING_MS, PROVING_MS, REMEMBERED_MS } from '../timing.ts'
import { dropBlock, dropOldBlocks, isIrreversible } from './blocks.ts'
import { watchedRecords } from './records.ts'
import { inclusionEnd } from './inclusion-window.ts'
import type { Broadcast, Ledger, ReadBlock, Sighting, Watch } from './types.ts'
import { judge } from './verdict.ts'

/** A longer silence means that the background was stopped, or the computer asleep. */
const GAP_MS = 60_000

export function createLedger(blocks: ReadBlock[]): Ledger {
  const service = () => ({ node: 0, restsUntil: 0 })
  return {
    blocks: new Map(blocks.map((block) => [block.number, block])),
    heads: [],
    services: { blocks: service(), accounts: service(), history: service() },
    hiveEngine: { next: Infinity, busyUntil: -Infinity },
    lastMiss: -Infinity,
    lastBlockRead: -Infinity,
    tickets: 0,
    awaited: new Set(),
    next: 0,
    lastJudged: -Infinity,
  }
}

/** Starts the search for a broadcast, or changes when its blocks and its history are next read. */
export function watchFrom(step: Step, broadcast: Broadcast, blocksFrom: number, nextLookUp = blocksFrom): void {
  broadcast.watch = { until: step.now + PROVING_MS, silent: 0, ...broadcast.watch, blocksFrom, nextLookUp }
  step.state.ledger.next = Math.min(step.state.ledger.next, blocksFrom, nextLookUp)
  storeBroadcast(step, broadcast)
}

/** A call is waiting for the verdict. It is searched for at once, even with look-ups off. Call this in every such step. */
export function markAwaited(step: Step, broadcast: Broadcast): void {
  const { watch, transaction } = broadcast
  // A look-up by id shows only irreversible blocks, so making that sooner would waste it.
  const nextLookUp = watch && transaction ? watch.nextLookUp : step.now
  if (!watch || (watch.blocksFrom ?? 0) > step.now) watchFrom(step, broadcast, step.now, nextLookUp)
  step.awaited.add(broadcast)
}

function setFinding(step: Step, broadcast: Broadcast, finding: Finding): void {
  if (broadcast.finding === finding) return
  broadcast.finding = finding
  // After a long sleep the news may come when the record is about to be dropped.
  if (finding === 'through') broadcast.keepUntil = Math.max(broadcast.keepUntil, step.now + REMEMBERED_MS)
  reportFinding(step, broadcast)
}

export function stopWatching(step: Step, broadcast: Broadcast): void {
  broadcast.watch = undefined
  storeBroadcast(step, broadcast)
  if (broadcast.finding === 'looking' || broadcast.finding === 'cosigned') setFinding(step, broadcast, 'unclear')
}

export const watchEnd = (broadcast: Broadcast) =>
  Math.max(broadcast.watch?.until ?? 0, inclusionEnd(broadcast) + PROVING_MS)

/** A second signer has a day. Blocks are read only for the usual time, and after that the history alone is asked. */
const isPastUsualTime = ({ now }: Step, broadcast: Broadcast, watch: Watch) =>
  broadcast.signers === 'several' && Math.max(watch.until, watchEnd(broadcast) - COSIGNING_MS) <= now

function stopReadingBlocks(step: Step, broadcast: Broadcast, watch: Watch): void {
  if (watch.blocksFrom !== undefined) storeBroadcast(step, broadcast)
  watch.blocksFrom = undefined
}

/** A block can be dropped until it is irreversible, so the watch goes on until then. */
function recordFound(step: Step, broadcast: Broadcast, watch: Watch, sighting: Sighting): void {
  const { id, block, inClear } = sighting
  Object.assign(broadcast, { transaction: id, block, inClear, isForked: undefined })
  // Once it is irreversible, one look-up by id ends the watch, and saves reading the blocks that follow.
  if (broadcast.finding !== 'through') watch.nextLookUp = step.now + AFTER_ACK_MS.id
  setFinding(step, broadcast, 'through')
  if (sighting.isFinal || isIrreversible(step.state.ledger, block)) {
    broadcast.sightings = []
    stopWatching(step, broadcast)
  } else if (watchEnd(broadcast) <= step.now) {
    setFinding(step, broadcast, 'unclear')
    stopWatching(step, broadcast)
  } else if (isPastUsualTime(step, broadcast, watch)) stopReadingBlocks(step, broadcast, watch)
}

function record(step: Step, broadcast: Broadcast, watch: Watch): void {
  const verdict = judge(step.state, broadcast)
  if (verdict.is === 'through') return recordFound(step, broadcast, watch, verdict.sighting)
  if (broadcast.finding === 'open') return
  if (broadcast.finding === 'through') broadcast.isForked = true
  setFinding(step, broadcast, verdict.is)
  if (watchEnd(broadcast) <= step.now) return stopWatching(step, broadcast)
  const isCosigned = verdict.is === 'cosigned'
  if (!verdict.isRead && !(isCosigned && isPastUsualTime(step, broadcast, watch))) return
  if (!isCosigned && verdict.is !== 'unclear') return stopWatching(step, broadcast)
  // A second signer may yet be seen in the history, and a duplicate may yet claim what was found.
  stopReadingBlocks(step, broadcast, watch)
}

/** No watch ends on time that passed unwatched. One that has run out meanwhile takes a last look. */
function extendAfterGap({ now }: Step, broadcast: Broadcast, watch: Watch): void {
  const hasRunOut = watchEnd(broadcast) <= now
  if (hasRunOut) watch.nextLookUp = now
  if (hasRunOut || watch.blocksFrom !== undefined) watch.until = Math.max(watch.until, now + PROVING_MS)
}

/** Brings the verdicts up to date with what has been read. */
export function judgeWatched(step: Step): void {
  const { state, now } = step
  if (now < state.ledger.next) return
  const hadGap = now - state.ledger.lastJudged > GAP_MS
  state.ledger.lastJudged = now
  // Among duplicates, a transaction goes to the one that the wallet reported it for, and else to the latest.
  const rank = ({ transaction }: Broadcast) => Number(!transaction)
  const watched = watchedRecords(state).sort((a, b) => rank(a) - rank(b) || b.sent - a.sent)
  for (const broadcast of watched) {
    const { watch } = broadcast
    if (hadGap) extendAfterGap(step, broadcast, watch)
    if (broadcast.finding !== 'open' || (watch.blocksFrom ?? 0) <= now) record(step, broadcast, watch)
  }
  dropOldBlocks(step)
}

/** The user may have replaced the nodes because they were wrong, so what those said is dropped. */
export function onNodesChanged(step: Step): void {
  const { state } = step
  for (const number of state.ledger.blocks.keys()) dropBlock(step, number)
  state.ledger = { ...createLedger([]), tickets: state.ledger.tickets, lastJudged: state.ledger.lastJudged }
}
