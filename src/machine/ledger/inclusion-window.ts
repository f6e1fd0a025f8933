// The inclusion window: the time in which a broadcast's transaction can get into a block. Turning it into the chain's time
// takes three clocks, the computer's, the relay's and a node's, and any of them may be wrong.
import { BLOCK_MS } from '../../hive/nodes/chain-reads.ts'
import type { Step } from '../events.ts'
import { COSIGNING_MS, INCLUSION_MS } from '../timing.ts'
import type { Broadcast } from './types.ts'

/** A clock that is further from the nodes than this, while another is nearer, is taken to be wrong. */
const PLAUSIBLE_MS = 600_000

/** In the chain's time. */
export interface InclusionWindow {
  /** It cannot be in a block that is stamped before this. */
  from: number
  /** A block from this moment on was made after the request, by the best of the clocks. */
  sent: number
  /** Nor can it be in a block after the first that is stamped this or later, unless it awaits a second signer. */
  to: number
}

/** A long sleep and a clock that was set far forward look alike, and leave two very different values for the nodes' time. */
const hasTwoNodeOffsets = ({ nodeOffset = 0, nodeOffsetIfAwake = nodeOffset }: Broadcast) =>
  nodeOffsetIfAwake - nodeOffset > PLAUSIBLE_MS

/** Only the relay's clock can decide between those. Without it the blocks that are read may be the wrong ones. */
export const isWindowKnown = (broadcast: Broadcast) =>
  !hasTwoNodeOffsets(broadcast) || broadcast.clockOffsets.length > 1

function nodeOffsetsOf(broadcast: Broadcast): [byNode: number, ifAwake: number] {
  const best = broadcast.clockOffsets.at(-1) ?? 0
  const { nodeOffset = best, nodeOffsetIfAwake = nodeOffset } = broadcast
  if (!hasTwoNodeOffsets(broadcast)) return [nodeOffset, Math.max(nodeOffset, nodeOffsetIfAwake)]
  const chosen = Math.abs(nodeOffsetIfAwake - best) < Math.abs(nodeOffset - best) ? nodeOffsetIfAwake : nodeOffset
  return [chosen, chosen]
}

/** What to add to machine time to get the chain's. The computer's clock, the relay's and the node may each be off. */
function offsetsOf(broadcast: Broadcast) {
  const [byNode, ifAwake] = nodeOffsetsOf(broadcast)
  const fromNodes = (clock: number) => Math.min(Math.abs(clock - byNode), Math.abs(clock - ifAwake))
  let [nearest, most] = [Infinity, ifAwake]
  for (const clock of broadcast.clockOffsets) {
    if (fromNodes(clock) < fromNodes(nearest)) nearest = clock
    if (fromNodes(clock) <= PLAUSIBLE_MS) most = Math.max(most, clock)
  }
  // A node is never ahead of the chain.
  const likely = Math.max(byNode, nearest)
  // After a sleep the nodes' offset is too large, and a fast computer may be nearer to it. So the relay's counts too.
  const earliest = [nearest, ...broadcast.clockOffsets.slice(1)].filter((clock) => byNode - clock <= PLAUSIBLE_MS)
  return { least: Math.min(byNode, ...earliest), likely, most: Math.max(likely, most) }
}

export function inclusionWindowOf(broadcast: Broadcast): InclusionWindow {
  const { sent, approvalDeadline } = broadcast
  const { least, likely, most } = offsetsOf(broadcast)
  // The chain's times are whole seconds.
  return {
    from: sent + least - BLOCK_MS,
    sent: Math.floor((sent + likely) / 1000) * 1000,
    to: approvalDeadline + most + INCLUSION_MS,
  }
}

/** The machine time from which it can no longer land. */
export function inclusionEnd(broadcast: Broadcast): number {
  const { likely, most } = offsetsOf(broadcast)
  return (
    broadcast.approvalDeadline + INCLUSION_MS + most - likely + (broadcast.signers === 'several' ? COSIGNING_MS : 0)
  )
}

/** The same on the computer's clock, as that stood when it was sent. */
export const inclusionEndAt = (broadcast: Broadcast) =>
  Math.round(inclusionEnd(broadcast) + (broadcast.clockOffsets[0] ?? 0))

/** Works out the chain's time from that of a node's newest block. */
export function noteNodeTime({ now, nowAt }: Step, broadcast: Broadcast, headTime: number): void {
  // Machine time may stand still while the computer sleeps, and the computer's clock may be set. Nothing tells which.
  broadcast.nodeOffsetIfAwake ??= headTime - now
  const byNode = Math.min(headTime - now, headTime - nowAt + (broadcast.clockOffsets[0] ?? 0))
  broadcast.nodeOffset = Math.max(byNode, broadcast.nodeOffset ?? -Infinity)
}
