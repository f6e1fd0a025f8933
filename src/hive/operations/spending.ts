// How much movements take from each of an account's balances.
import type { Movement } from '../../messages/movement.ts'
import { unitsOf, withDecimals } from './amounts.ts'

/** No token has more. */
export const TOKEN_DECIMALS = 8

export interface Spending {
  from: 'funds' | 'savings' | 'tokens' | 'stake'
  symbol: string
  units: bigint
}

/** For the balances that nodes can show. Hive Power is left out, since a delegation names a total and takes only the increase. */
function takenBy({ via, balance, asset: symbol = '', amount = '' }: Movement): Spending | undefined {
  const isToken = via === 'token' && /^[A-Z][A-Z0-9.]{0,31}$/.test(symbol)
  if (!balance || (!isToken && (via === 'token' || via === 'game' || balance === 'stake'))) return undefined
  const exact = withDecimals(amount, isToken ? TOKEN_DECIMALS : 3)
  const from = balance === 'liquid' ? (isToken ? 'tokens' : 'funds') : balance
  return exact ? { from, symbol, units: unitsOf(exact) } : undefined
}

/** One total for each balance. It stops where funds may come in, since what follows can spend more than there is now. */
export function spendingOf(movements: Movement[]): Spending[] {
  const totals = new Map<string, Spending>()
  for (const movement of movements) {
    const taken = takenBy(movement)
    if (taken) {
      const balance = `${taken.from} ${taken.symbol}`
      totals.set(balance, { ...taken, units: taken.units + (totals.get(balance)?.units ?? 0n) })
    }
    if (movement.refills) break
  }
  return [...totals.values()]
}
