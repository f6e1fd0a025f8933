// Decides what became of one broadcast, from all that nodes have shown. Any read can show that its transaction is on the
// chain. Only an unbroken run of irreversible blocks can show that it is not.
import { BLOCK_MS } from '../../hive/nodes/chain-reads.ts'
import type { Finding } from '../../messages/popup.ts'
import type { State } from '../state.ts'
import { TRANSACTION_LIFE_MS } from '../timing.ts'
import { isWhollyRead } from './blocks.ts'
import { isWindowKnown, inclusionWindowOf } from './inclusion-window.ts'
import { isProvenAbsent } from './duplicates.ts'
import { KEYS, recordsWith } from './records.ts'
import type { Broadcast, Sighting } from './types.ts'

/** Our node and the wallet's may each be about six blocks behind. */
const NODES_APART_MS = 6 * BLOCK_MS

export type Verdict =
  | { is: 'through'; sighting: Sighting }
  /** `isRead` when every block in which it could be has been read. */
  | { is: Exclude<Finding, 'through'>; isRead: boolean }

/** Whether a transaction was signed after this request, and landed while the request's own could. */
function fitsInTime(broadcast: Broadcast, { time, age = 0, expiration = Infinity }: Sighting): boolean {
  const { from, sent, to } = inclusionWindowOf(broadcast)
  if (time === undefined || time < sent || (time >= to + BLOCK_MS && broadcast.signers !== 'several')) return false
  // An older transaction can land late. We take it for one only if both its reference block and its expiry are too early.
  return time - age * BLOCK_MS >= from - NODES_APART_MS || expiration >= from + TRANSACTION_LIFE_MS - NODES_APART_MS
}

/** A duplicate comes first if its wallet may yet name this transaction, or if it was sent later and fits as well. */
function hasBetterClaim(duplicate: Broadcast, broadcast: Broadcast, sighting: Sighting): boolean {
  if (duplicate.transaction || !duplicate.watch) return duplicate.finding === 'open'
  if (duplicate.finding === 'open') return (sighting.time ?? Infinity) >= inclusionWindowOf(duplicate).from
  return (duplicate.sent > broadcast.sent || broadcast.finding === 'open') && fitsInTime(duplicate, sighting)
}

/** Another payment that looks the same on the chain: it differs only in a private memo, or someone else was to send it. */
function isIndistinguishable(duplicate: Broadcast, broadcast: Broadcast, sighting: Sighting): boolean {
  const isAnother =
    duplicate.signer === 'desktop' ||
    duplicate.signedOnly ||
    (broadcast.hasPrivateMemo && duplicate.intent !== broadcast.intent)
  return Boolean(isAnother) && !duplicate.transaction && !isProvenAbsent(duplicate) && fitsInTime(duplicate, sighting)
}

/** Checks the transaction whose id the wallet reported. That id is not signed, so a relay can put any there. */
function judgeReported({ ledger }: State, broadcast: Broadcast, sighting: Sighting, duplicates: Broadcast[]) {
  const { from, sent } = inclusionWindowOf(broadcast)
  const latest = broadcast.nodeOffset === undefined ? undefined : ledger.heads.at(-1)
  const time = sighting.time ?? (latest && latest.time - (latest.head - sighting.block) * BLOCK_MS)
  const isOlder =
    (sighting.time ?? Infinity) < from ||
    [...ledger.blocks.values()].some((block) => block.number >= sighting.block && block.time < from)
  if (sighting.all !== broadcast.fingerprint.all || isOlder) return 'differs'
  if (time === undefined) return 'unclear'
  const owner = duplicates.find(({ transaction, finding }) => transaction === sighting.id && finding === 'through')
  if (owner) return owner.sent < broadcast.sent && (sighting.time ?? Infinity) < sent + BLOCK_MS ? 'differs' : 'unclear'
  return time >= from ? 'through' : 'unclear'
}

export function judge(state: State, broadcast: Broadcast): Verdict {
  const { fingerprint, transaction, signers, watch } = broadcast
  const duplicates = broadcast.sightings[0]
    ? recordsWith(state, KEYS.operations(fingerprint)).filter((one) => one !== broadcast)
    : []
  const reported = broadcast.sightings.find(({ id }) => id === transaction)
  if (reported && broadcast.finding === 'through') return { is: 'through', sighting: reported }
  const ofReported = reported && judgeReported(state, broadcast, reported, duplicates)
  if (reported && ofReported === 'through') return { is: 'through', sighting: reported }

  const { from } = inclusionWindowOf(broadcast)
  const possible = broadcast.sightings.filter(
    (sighting) => sighting !== reported && sighting.all === fingerprint.all && (sighting.time ?? Infinity) >= from,
  )
  const ownerOf = ({ id }: Sighting) => duplicates.find((duplicate) => duplicate.transaction === id)
  const isContested = (sighting: Sighting) =>
    duplicates.some(
      (duplicate) =>
        hasBetterClaim(duplicate, broadcast, sighting) || isIndistinguishable(duplicate, broadcast, sighting),
    )
  const sighting = possible.find((one) => !ownerOf(one) && fitsInTime(broadcast, one) && !isContested(one))
  if (sighting) return { is: 'through', sighting }

  const isRead = watch?.blocksFrom === undefined || isWhollyRead(state.ledger, broadcast)
  if (ofReported === 'differs') return { is: 'differs', isRead }
  if (signers === 'several') return { is: 'cosigned', isRead }
  if (!isRead || !signers) return { is: watch?.silent ? 'silent' : 'looking', isRead: false }
  // Two identical requests and one transaction: we cannot know which was paid. We say that this one was not only while
  // the other is still listed in Activity.
  const isAmbiguous = ofReported || possible.some((one) => !ownerOf(one)?.row)
  if (isAmbiguous || broadcast.isResent || !isWindowKnown(broadcast)) return { is: 'unclear', isRead }
  return { is: transaction ? 'missing' : 'absent', isRead }
}
