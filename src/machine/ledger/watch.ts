// Starts and ends the search for a broadcast, and records its verdict.
import type { Finding } from '../../messages/popup.ts'
import { reportFinding, touchBroadcast, type Turn } from '../events.ts'
import { broadcastsWhere } from '../selectors.ts'
import type { State } from '../state.ts'
import { COSIGNING_MS, PROVING_MS, REMEMBERED_MS } from '../timing.ts'
import { dropBlock, dropOldBlocks, isIrreversible } from './blocks.ts'
import { rememberedUntil } from './retention.ts'
import { lastLanding } from './inclusion-window.ts'
import type { Broadcast, Ledger, ReadBlock, Seen, Watch } from './types.ts'
import { judge } from './verdict.ts'

/** A longer silence means that the background was stopped, or the computer asleep. */
const GAP_MS = 60_000

export function createLedger(blocks: ReadBlock[]): Ledger {
  const service = () => ({ node: 0, restsUntil: 0 })
  return {
    blocks: new Map(blocks.map((block) => [block.number, block])),
    tips: [],
    services: { blocks: service(), accounts: service(), history: service() },
    tickets: 0,
    hurried: new Set(),
    next: 0,
    tended: -Infinity,
  }
}

/** Has the chain watched for it, with blocks from then on. */
export function watchFrom(turn: Turn, broadcast: Broadcast, blocksFrom: number, nextLookUp = blocksFrom): void {
  broadcast.watch = { until: turn.now + PROVING_MS, silent: 0, ...broadcast.watch, blocksFrom, nextLookUp }
  turn.state.ledger.next = Math.min(turn.state.ledger.next, blocksFrom, nextLookUp)
  touchBroadcast(turn, broadcast)
}

/** A call is waiting for the verdict. That holds for as long as this is called in every step, whatever the setting. */
export function hurry(turn: Turn, broadcast: Broadcast): void {
  if (!broadcast.watch || (broadcast.watch.blocksFrom ?? 0) > turn.now) watchFrom(turn, broadcast, turn.now)
  turn.hurried.add(broadcast)
}

function setFinding(turn: Turn, broadcast: Broadcast, finding: Finding): void {
  if (broadcast.finding === finding) return
  broadcast.finding = finding
  // After a long sleep the news may come when the record is about to be dropped.
  if (finding === 'through') broadcast.forgotten = Math.max(broadcast.forgotten, turn.now + REMEMBERED_MS)
  reportFinding(turn, broadcast)
}

export function stopWatching(turn: Turn, broadcast: Broadcast): void {
  broadcast.watch = undefined
  touchBroadcast(turn, broadcast)
  if (broadcast.finding === 'looking' || broadcast.finding === 'cosigned') setFinding(turn, broadcast, 'unclear')
}

export const watchEnd = (broadcast: Broadcast) =>
  Math.max(broadcast.watch?.until ?? 0, lastLanding(broadcast) + PROVING_MS)

/** A second signer has a day. Blocks are read only for the usual time, and after that the history alone is asked. */
const isPastUsualTime = ({ now }: Turn, broadcast: Broadcast, watch: Watch) =>
  broadcast.signers === 'several' && Math.max(watch.until, watchEnd(broadcast) - COSIGNING_MS) <= now

function stopReadingBlocks(turn: Turn, broadcast: Broadcast, watch: Watch): void {
  if (watch.blocksFrom !== undefined) touchBroadcast(turn, broadcast)
  watch.blocksFrom = undefined
}

/** A block can be dropped until it is irreversible, so the watch goes on until then. */
function recordFound(turn: Turn, broadcast: Broadcast, watch: Watch, seen: Seen): void {
  const { id, block, inClear } = seen
  Object.assign(broadcast, { transaction: id, block, inClear, isForked: undefined })
  setFinding(turn, broadcast, 'through')
  if (seen.isFinal || isIrreversible(turn.state.ledger, block)) {
    broadcast.seen = []
    stopWatching(turn, broadcast)
  } else if (watchEnd(broadcast) <= turn.now) {
    setFinding(turn, broadcast, 'unclear')
    stopWatching(turn, broadcast)
  } else if (isPastUsualTime(turn, broadcast, watch)) stopReadingBlocks(turn, broadcast, watch)
}

function record(turn: Turn, broadcast: Broadcast, watch: Watch): void {
  const verdict = judge(turn.state, broadcast)
  if (verdict.is === 'through') return recordFound(turn, broadcast, watch, verdict.seen)
  if (broadcast.finding === 'open') return
  if (broadcast.finding === 'through') broadcast.isForked = true
  setFinding(turn, broadcast, verdict.is)
  if (watchEnd(broadcast) <= turn.now) return stopWatching(turn, broadcast)
  const isCosigned = verdict.is === 'cosigned'
  if (!verdict.isRead && !(isCosigned && isPastUsualTime(turn, broadcast, watch))) return
  if (!isCosigned && verdict.is !== 'unclear') return stopWatching(turn, broadcast)
  // A second signer may yet be seen in the history, and a twin may yet claim what was found.
  stopReadingBlocks(turn, broadcast, watch)
}

/** No watch ends on time that passed unwatched. One that has run out meanwhile takes a last look. */
function extendAfterGap({ now }: Turn, broadcast: Broadcast, watch: Watch): void {
  const hasRunOut = watchEnd(broadcast) <= now
  if (hasRunOut) watch.nextLookUp = now
  if (hasRunOut || watch.blocksFrom !== undefined) watch.until = Math.max(watch.until, now + PROVING_MS)
}

/** Brings the verdicts up to date with what has been read. */
export function judgeWatched(turn: Turn): void {
  const { state, now } = turn
  if (now < state.ledger.next) return
  const hadGap = now - state.ledger.tended > GAP_MS
  state.ledger.tended = now
  // Among twins, a transaction goes to the one that the wallet reported it for, and else to the latest.
  const rank = ({ transaction }: Broadcast) => Number(!transaction)
  const watched = broadcastsWhere(state, ({ watch }) => watch).sort((a, b) => rank(a) - rank(b) || b.sent - a.sent)
  for (const broadcast of watched) {
    const { watch } = broadcast
    if (!watch) continue
    if (hadGap) extendAfterGap(turn, broadcast, watch)
    if (broadcast.finding !== 'open' || (watch.blocksFrom ?? 0) <= now) record(turn, broadcast, watch)
  }
  dropOldBlocks(turn)
}

/** What other nodes said is not held against the ones that the user has now chosen. */
export function onNodesChanged(turn: Turn): void {
  const { state } = turn
  for (const number of state.ledger.blocks.keys()) dropBlock(turn, number)
  state.ledger = { ...createLedger([]), tickets: state.ledger.tickets, tended: state.ledger.tended }
}

export function ledgerDeadline({ broadcasts, ledger }: State): number {
  let { next } = ledger
  for (const broadcast of broadcasts.values()) if (!broadcast.watch) next = Math.min(next, rememberedUntil(broadcast))
  return next
}
