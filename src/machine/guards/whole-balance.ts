// A request that empties a balance into the hands of strangers.
import { amount, say } from '../../describe/phrases.ts'
import { isProperDeposit } from '../../hive/exchanges.ts'
import { decimalOf, unitsOf } from '../../hive/operations/amounts.ts'
import { movementsIn } from '../../hive/operations/movements/index.ts'
import { spendingOf } from '../../hive/operations/spending.ts'
import { isOnHive, isToAnother } from '../../messages/movement.ts'
import type { Phrase } from '../../messages/popup.ts'
import { plannedOperationsOf } from '../../messages/task.ts'
import type { Request, State } from '../state.ts'
import { isKnown } from './known-names.ts'
import { accountStateOf } from './takeover.ts'

/** Twenty coins. Less may well be all that a new account has. */
const SMALL_UNITS = 20_000n
const LEAST_PERCENT = 90n

/** For each balance from which more than a small sum goes to names that the user has never paid: that sum. */
export function largeSumsToStrangers(state: State, request: Request) {
  const payments = movementsIn(plannedOperationsOf(request))
    .filter(isToAnother)
    .filter((payment) => isOnHive(payment) && !isKnown(state, payment.to) && !isProperDeposit(payment))
  return [...new Set(payments.map(({ from }) => from))].flatMap((payer) =>
    spendingOf(payments.filter(({ from }) => from === payer))
      .filter(({ units }) => units > SMALL_UNITS)
      .map((sum) => ({ ...sum, payer })),
  )
}

export function aboutWholeBalances(state: State, request: Request): Phrase[] {
  if (!request.vetting.lookups?.accounts?.length) return []
  // More than the balance would fail, unless the batch first brings more in.
  const mayExceed = movementsIn(plannedOperationsOf(request)).some(({ refills }) => refills)
  return largeSumsToStrangers(state, request).flatMap(({ payer, from, symbol, units }) => {
    const isSavings = from === 'savings'
    const held = accountStateOf(request, payer)?.[
      `${isSavings ? 'savings_' : ''}${symbol === 'HBD' ? 'hbd_' : ''}balance`
    ]
    if (!held || units * 100n < unitsOf(held) * LEAST_PERCENT || (units > unitsOf(held) && !mayExceed)) return []
    if (units >= unitsOf(held)) return [say(isSavings ? 'concernAllSavings' : 'concernAll', symbol)]
    const left = amount(`${decimalOf(unitsOf(held) - units, 3)} ${symbol}`)
    return [say(isSavings ? 'concernNearlyAllSavings' : 'concernNearlyAll', symbol, left)]
  })
}
