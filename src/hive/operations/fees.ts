// What operations cost beyond the amounts that they name.
import { isRecord } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { engineCallsIn } from './engine-calls.ts'

const PROPOSAL = { hbd: 10, freeDays: 60 }
const DAY_MS = 86_400_000

/** Of a conversion from HIVE to HBD, in hundredths of a percent. */
export const CONVERSION_FEE = 500

/** Hive Engine drops an account's further market actions in that block. */
export const MOST_MARKET_ACTIONS = 20

/** A proposal costs 1 HBD more for each whole day that it runs beyond the free ones. */
export function proposalFee({ start_date, end_date }: Operation[1]): string {
  const days = Math.floor((Date.parse(`${String(end_date)}Z`) - Date.parse(`${String(start_date)}Z`)) / DAY_MS)
  return `${PROPOSAL.hbd + Math.max(0, days - PROPOSAL.freeDays)}.000 HBD`
}

export const countMarketActions = (operations: Operation[]) =>
  operations
    .flatMap((operation) => engineCallsIn(operation)?.calls ?? [])
    .filter((call) => isRecord(call) && (call.contractName === 'market' || call.contractName === 'marketpools')).length

/** The first in a block is free, and each of the others burns a thousandth of a BEED. */
export const marketFee = (actions: number) => `${((Math.min(actions, MOST_MARKET_ACTIONS) - 1) / 1000).toFixed(3)} BEED`
