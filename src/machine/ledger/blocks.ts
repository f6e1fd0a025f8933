// Which blocks have been read, and which a broadcast still needs.
import { BLOCK_MS } from '../../hive/nodes/chain-reads.ts'
import type { Step } from '../events.ts'
import { BLOCK_CACHE_MS } from '../timing.ts'
import { inclusionWindowOf } from './inclusion-window.ts'
import { watchedRecords } from './records.ts'
import type { Broadcast, Ledger, ReadBlock } from './types.ts'

/** A block is kept this long, and for as long as any broadcast from about then is watched. */
const KEPT_MS = 60_000

/** A node may answer from a cache, with a block of a fork. This is what it called irreversible before any such copy was made. */
export const irreversibleBefore = ({ heads }: Ledger, url: string, started: number) =>
  heads.findLast((latest) => latest.url === url && latest.received <= started - BLOCK_CACHE_MS)?.irreversible ?? 0

/** The last block from before that time, or the best guess at it that is yet to be read. */
function blockBefore({ blocks, heads }: Ledger, time: number): number | undefined {
  const isJustBefore = (number: number) =>
    (blocks.get(number)?.time ?? Infinity) <= time && (blocks.get(number + 1)?.time ?? 0) > time
  const latest = heads.at(-1)
  if (!latest) return undefined
  // A missed slot skips three seconds but no number, so on Hive this guess can only be too early.
  let number = latest.head - Math.ceil((latest.time - time) / BLOCK_MS)
  if (isJustBefore(number)) return number
  for (const known of blocks.keys()) if (isJustBefore(known)) return known
  while ((blocks.get(number)?.time ?? 0) > time) number--
  return number
}

/** `wanted` is the next block to read. `end` is the window's last block, once that is read but not yet known to be final. */
export type Coverage = { isWhole: true } | { isWhole: false; wanted?: number; end?: number }

export function coverageOf(ledger: Ledger, broadcast: Broadcast): Coverage {
  const { from, to } = inclusionWindowOf(broadcast)
  let number = broadcast.nodeOffset === undefined ? undefined : blockBefore(ledger, from)
  if (number === undefined) return { isWhole: false }
  let end: number | undefined
  for (let block; (block = ledger.blocks.get(number)); number++) {
    if (block.time >= to) end ??= number
    if (end !== undefined && block.irreversible >= end) return { isWhole: true }
  }
  return { isWhole: false, wanted: number, end }
}

/** Whether every block in which it could be has been read, linked and irreversible. */
export function isWhollyRead(ledger: Ledger, broadcast: Broadcast): boolean {
  const isTooEarly = (ledger.heads.at(-1)?.time ?? Infinity) < inclusionWindowOf(broadcast).to
  return !isTooEarly && coverageOf(ledger, broadcast).isWhole
}

/** Whether every block in which it could be so far has been read, but for the very newest. */
export function isReadUpToHead(ledger: Ledger, broadcast: Broadcast): boolean {
  const coverage = coverageOf(ledger, broadcast)
  return coverage.isWhole || (coverage.wanted ?? 0) >= (ledger.heads.at(-1)?.head ?? Infinity)
}

/** Whether our copy of this block is linked to a later one that shows it to be irreversible. */
export function isIrreversible({ blocks }: Ledger, number: number): boolean {
  for (let at = number, block; (block = blocks.get(at)); at++) if (block.irreversible >= number) return true
  return false
}

export function dropBlock(step: Step, number: number): void {
  step.state.ledger.blocks.delete(number)
  step.changes.blocks.set(number, undefined)
}

/** False when it does not link to a neighbour. One of the two is from a fork, so neither is kept. */
export function keepBlock(step: Step, block: ReadBlock): boolean {
  const { blocks } = step.state.ledger
  const [before, after] = [blocks.get(block.number - 1), blocks.get(block.number + 1)]
  const unlinked = before && before.id !== block.previous ? before : after?.previous !== block.id && after
  if (unlinked) {
    dropBlock(step, unlinked.number)
    return false
  }
  blocks.set(block.number, block)
  step.changes.blocks.set(block.number, block)
  return true
}

export function dropOldBlocks(step: Step): void {
  const needing = watchedRecords(step.state).filter(({ watch }) => watch.blocksFrom !== undefined)
  const oldest = Math.min(step.now, ...needing.map(({ sent }) => sent)) - KEPT_MS
  for (const { number, read } of step.state.ledger.blocks.values()) {
    if (read < oldest || step.state.broadcasts.size === 0) dropBlock(step, number)
  }
}
