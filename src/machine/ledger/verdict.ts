// What nodes' answers say of one broadcast.
import { BLOCK_MS, type Seen, type Sighting } from '../../hive/history.ts'
import type { Finding } from '../../messages/popup.ts'
import { type Broadcast, broadcastsWhere, type State } from '../state.ts'
import { MISSING_MS } from '../timing.ts'

export interface Verdict {
  is: Finding
  seen?: Seen
}

/** The chain's times are whole seconds. */
const toSecond = (time: number) => Math.floor(time / 1000) * 1000

/** A trace's moments in the chain's time. The computer's clock, the relay's and the node may each be off. */
function timesOf({ clocks, sent, closes }: Broadcast, sighting: Sighting, now: number) {
  // A node is never ahead of the chain, so this is never too late.
  const byNode = sighting.time - now
  const [byClock = byNode] = clocks.toSorted((a, b) => Math.abs(a - byNode) - Math.abs(b - byNode))
  const offset = Math.max(byNode, byClock)
  return {
    surelyAfter: toSecond(sent + offset),
    perhapsAfter: toSecond(sent + byNode - BLOCK_MS),
    hasCaughtUp: sighting.time >= toSecond(closes + offset - BLOCK_MS),
  }
}

/** The highest block that is known to be from the time when the wallet could no longer send it. */
export function anchorFrom(broadcast: Broadcast, sightings: Sighting[], now: number): number | undefined {
  const heads = sightings.filter((sighting) => timesOf(broadcast, sighting, now).hasCaughtUp).map(({ head }) => head)
  return heads.length > 0 ? Math.max(...heads) : undefined
}

function judgeOne(state: State, broadcast: Broadcast, sighting: Sighting): Verdict {
  const { now } = state.meta
  const { surelyAfter, perhapsAfter, hasCaughtUp } = timesOf(broadcast, sighting, now)
  const rivals = broadcastsWhere(state, (other) => other !== broadcast && other.marks.all === broadcast.marks.all)
  const fits = ({ all, time = -Infinity }: Seen) => all === broadcast.marks.all && time >= perhapsAfter
  const claimants = ({ id }: Seen) => rivals.filter(({ transaction }) => transaction === id)

  const reported = sighting.transactions.find(({ id }) => id === broadcast.transaction)
  const isTaken = reported && claimants(reported).some(({ finding }) => finding === 'through')
  if (reported && fits(reported) && !isTaken) return { is: 'through', seen: reported }

  const free = sighting.transactions.filter((seen) => fits(seen) && claimants(seen).length === 0)
  const seen = free.find(({ time = 0 }) => time >= surelyAfter)
  // Its true owner may be a twin that the wallet has yet to answer for, or a later one that is still looked for.
  const mayOwn = (rival: Broadcast) =>
    rival.finding === 'open' ||
    (rival.sent > broadcast.sent &&
      rival.look &&
      !rival.transaction &&
      timesOf(rival, sighting, now).surelyAfter <= (seen?.time ?? 0))
  if (seen) return rivals.some(mayOwn) ? { is: 'unclear' } : { is: 'through', seen }

  const isOlder = reported && sighting.complete && reported.block + 2 <= sighting.irreversible
  if (reported && (reported.all !== broadcast.marks.all || isTaken || isOlder)) return { is: 'differs' }
  if (!hasCaughtUp || reported) return { is: 'looking' }
  if (free.length > 0 || !sighting.complete) return { is: 'unclear' }
  if (sighting.irreversible < (broadcast.anchor ?? Infinity) + 2) return { is: 'looking' }
  if (!broadcast.transaction) return { is: 'absent' }
  return { is: now - broadcast.closes >= MISSING_MS ? 'missing' : 'looking' }
}

/** A node that shows something outweighs those that do not. */
const WEIGHTIEST_FIRST: Finding[] = ['through', 'differs', 'unclear', 'absent', 'missing', 'looking']

export function judge(state: State, broadcast: Broadcast, sightings: Sighting[]): Verdict {
  const verdicts = sightings.map((sighting) => judgeOne(state, broadcast, sighting))
  const weight = ({ is }: Verdict) => WEIGHTIEST_FIRST.indexOf(is)
  return verdicts.sort((a, b) => weight(a) - weight(b))[0] ?? { is: 'silent' }
}
