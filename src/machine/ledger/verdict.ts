// What nodes' answers say of one broadcast.
import { BLOCK_MS, type Seen, type Sighting } from '../../hive/history.ts'
import type { Finding } from '../../messages/popup.ts'
import { type State, type Trace, tracesWhere } from '../state.ts'
import { MISSING_MS } from '../timing.ts'

export interface Verdict {
  is: Finding
  seen?: Seen
}

/** The chain's times are whole seconds. */
const toSecond = (time: number) => Math.floor(time / 1000) * 1000

/** A trace's moments in the chain's time. The computer's clock, the relay's and the node may each be off. */
function timesOf({ clocks, sent, closes }: Trace, sighting: Sighting, now: number) {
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
export function anchorFrom(trace: Trace, sightings: Sighting[], now: number): number | undefined {
  const heads = sightings.filter((sighting) => timesOf(trace, sighting, now).hasCaughtUp).map(({ head }) => head)
  return heads.length > 0 ? Math.max(...heads) : undefined
}

function judgeOne(state: State, trace: Trace, sighting: Sighting): Verdict {
  const { now } = state.meta
  const { surelyAfter, perhapsAfter, hasCaughtUp } = timesOf(trace, sighting, now)
  const rivals = tracesWhere(state, (other) => other !== trace && other.marks.all === trace.marks.all)
  const fits = ({ all, time = -Infinity }: Seen) => all === trace.marks.all && time >= perhapsAfter
  const claimants = ({ id }: Seen) => rivals.filter(({ transaction }) => transaction === id)

  const reported = sighting.transactions.find(({ id }) => id === trace.transaction)
  const isTaken = reported && claimants(reported).some(({ finding }) => finding === 'through')
  if (reported && fits(reported) && !isTaken) return { is: 'through', seen: reported }

  const free = sighting.transactions.filter((seen) => fits(seen) && claimants(seen).length === 0)
  const seen = free.find(({ time = 0 }) => time >= surelyAfter)
  // Its true owner may be a twin that the wallet has yet to answer for, or a later one that is still looked for.
  const mayOwn = (rival: Trace) =>
    rival.finding === 'open' ||
    (rival.sent > trace.sent &&
      rival.look &&
      !rival.transaction &&
      timesOf(rival, sighting, now).surelyAfter <= (seen?.time ?? 0))
  if (seen) return rivals.some(mayOwn) ? { is: 'unclear' } : { is: 'through', seen }

  const isOlder = reported && sighting.complete && reported.block + 2 <= sighting.irreversible
  if (reported && (reported.all !== trace.marks.all || isTaken || isOlder)) return { is: 'differs' }
  if (!hasCaughtUp || reported) return { is: 'looking' }
  if (free.length > 0 || !sighting.complete) return { is: 'unclear' }
  if (sighting.irreversible < (trace.anchor ?? Infinity) + 2) return { is: 'looking' }
  if (!trace.transaction) return { is: 'absent' }
  return { is: now - trace.closes >= MISSING_MS ? 'missing' : 'looking' }
}

/** A node that shows something outweighs those that do not. */
const WEIGHTIEST_FIRST: Finding[] = ['through', 'differs', 'unclear', 'absent', 'missing', 'looking']

export function judge(state: State, trace: Trace, sightings: Sighting[]): Verdict {
  const verdicts = sightings.map((sighting) => judgeOne(state, trace, sighting))
  const weight = ({ is }: Verdict) => WEIGHTIEST_FIRST.indexOf(is)
  return verdicts.sort((a, b) => weight(a) - weight(b))[0] ?? { is: 'silent' }
}
