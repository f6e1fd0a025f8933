// Hashes by which a payment is known again, without storing whom it pays or how much.
import { isOnHive, isToAnother, type Movement } from '../../messages/movement.ts'
import { shortestDecimal } from '../operations/amounts.ts'
import { withoutHashMemo } from '../operations/memo.ts'
import { digestOf } from './operations.ts'

/** Who gets how much of what. A token on Hive Engine can have the same symbol as one in a game. */
const essenceOf = (movement: Movement) => [
  movement.kind === 'own' ? '' : movement.to,
  isOnHive(movement) ? 'hive' : movement.via,
  movement.asset,
  movement.amount && shortestDecimal(movement.amount),
]

/** Whether making it a second time would cost a second time. Fees are left out, since unrelated requests have the same. */
export const addsUp = (movement: Movement) =>
  !movement.replaces &&
  movement.kind !== 'fee' &&
  movement.via !== 'share' &&
  (isToAnother(movement) || (movement.amount !== undefined && (movement.kind !== 'own' || !!movement.balance)))

/** The same for any memo, payer or operation. */
export const movementHashOf = (movement: Movement) => digestOf(essenceOf(movement))

/** For the payments to others among these: hashes that tell one invoice from another of the same amount, by its memo. */
export const invoiceHashesOf = (movements: Movement[] = []) =>
  movements
    .filter((movement) => isToAnother(movement) && addsUp(movement))
    .map((movement) => digestOf([essenceOf(movement), withoutHashMemo(movement).memo]))
