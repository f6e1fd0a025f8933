// What all that has been read says of one broadcast. Anything can show that it is there. Only blocks show that it is not.
import { BLOCK_MS } from '../../hive/nodes/chain-reads.ts'
import type { Finding } from '../../messages/popup.ts'
import { broadcastsWhere } from '../selectors.ts'
import type { State } from '../state.ts'
import { TRANSACTION_LIFE_MS } from '../timing.ts'
import { isWhollyRead } from './blocks.ts'
import { isWindowKnown, inclusionWindowOf } from './inclusion-window.ts'
import { isProvenAbsent } from './duplicates.ts'
import type { Broadcast, Sighting } from './types.ts'

/** Our node and the wallet's may each be about six blocks behind. */
const NODES_APART_MS = 6 * BLOCK_MS

export type Verdict =
  | { is: 'through'; seen: Sighting }
  /** `isRead` when every block in which it could be has been read. */
  | { is: Exclude<Finding, 'through'>; isRead: boolean }

/** Whether a transaction was signed after this request, and landed while the request's own could. */
function fitsInTime(broadcast: Broadcast, { time, age = 0, expiration = Infinity }: Sighting): boolean {
  const { from, sent, to } = inclusionWindowOf(broadcast)
  if (time === undefined || time < sent || (time >= to + BLOCK_MS && broadcast.signers !== 'several')) return false
  // An older transaction can land late. It takes both of its own signs to call it that, as either may be off.
  return time - age * BLOCK_MS >= from - NODES_APART_MS || expiration >= from + TRANSACTION_LIFE_MS - NODES_APART_MS
}

/** A twin to which the transaction could as well belong, and which has the better claim or has yet to be heard. */
function mayOwn(rival: Broadcast, broadcast: Broadcast, seen: Sighting): boolean {
  if (rival.transaction || !rival.watch) return rival.finding === 'open'
  if (rival.finding === 'open') return (seen.time ?? Infinity) >= inclusionWindowOf(rival).from
  return (rival.sent > broadcast.sent || broadcast.finding === 'open') && fitsInTime(rival, seen)
}

/** Another payment that looks the same on the chain: it differs only in a private memo, or a desktop wallet had it. */
function isIndistinguishable(rival: Broadcast, broadcast: Broadcast, seen: Sighting): boolean {
  const isAnother = rival.signer === 'desktop' || (broadcast.isSealed && rival.intent !== broadcast.intent)
  return Boolean(isAnother) && !rival.transaction && !isProvenAbsent(rival) && fitsInTime(rival, seen)
}

function judgeReported({ ledger }: State, broadcast: Broadcast, seen: Sighting, rivals: Broadcast[]) {
  const { from, sent } = inclusionWindowOf(broadcast)
  const tip = broadcast.byNode === undefined ? undefined : ledger.tips.at(-1)
  const time = seen.time ?? (tip && tip.time - (tip.head - seen.block) * BLOCK_MS)
  const isOlder =
    (seen.time ?? Infinity) < from ||
    [...ledger.blocks.values()].some((block) => block.number >= seen.block && block.time < from)
  if (seen.all !== broadcast.marks.all || isOlder) return 'differs'
  if (time === undefined) return 'unclear'
  const owner = rivals.find(({ transaction, finding }) => transaction === seen.id && finding === 'through')
  if (owner) return owner.sent < broadcast.sent && (seen.time ?? Infinity) < sent + BLOCK_MS ? 'differs' : 'unclear'
  return time >= from ? 'through' : 'unclear'
}

export function judge(state: State, broadcast: Broadcast): Verdict {
  const { marks, transaction, signers, watch } = broadcast
  const rivals = broadcast.seen[0]
    ? broadcastsWhere(state, (one) => one !== broadcast && one.marks.all === marks.all)
    : []
  const reported = broadcast.seen.find(({ id }) => id === transaction)
  if (reported && broadcast.finding === 'through') return { is: 'through', seen: reported }
  const ofReported = reported && judgeReported(state, broadcast, reported, rivals)
  if (reported && ofReported === 'through') return { is: 'through', seen: reported }

  const { from } = inclusionWindowOf(broadcast)
  const possible = broadcast.seen.filter(
    (seen) => seen !== reported && seen.all === marks.all && (seen.time ?? Infinity) >= from,
  )
  const ownerOf = ({ id }: Sighting) => rivals.find((rival) => rival.transaction === id)
  const isContested = (seen: Sighting) =>
    rivals.some((rival) => mayOwn(rival, broadcast, seen) || isIndistinguishable(rival, broadcast, seen))
  const seen = possible.find((one) => !ownerOf(one) && fitsInTime(broadcast, one) && !isContested(one))
  if (seen) return { is: 'through', seen }

  const isRead = watch?.blocksFrom === undefined || isWhollyRead(state.ledger, broadcast)
  if (ofReported === 'differs') return { is: 'differs', isRead }
  if (signers === 'several') return { is: 'cosigned', isRead }
  if (!isRead || !signers) return { is: watch?.silent ? 'silent' : 'looking', isRead: false }
  // Which twin a transaction went to can be a guess, so "absent" is true only beside the row that says it went through.
  if (ofReported || possible.some((one) => !ownerOf(one)?.row) || !isWindowKnown(broadcast))
    return { is: 'unclear', isRead }
  return { is: transaction ? 'missing' : 'absent', isRead }
}
