/**
 * `scheduled` is paid later or repeatedly, `lent` can be taken back, and `own` stays among the payer's own balances.
 */
export type MovementKind = 'paid' | 'scheduled' | 'lent' | 'traded' | 'fee' | 'own'

/** One thing that an operation does with money. Everything that speaks of money reads these. */
export interface Movement {
  kind: MovementKind
  /**
   * What carries it: on Hive a plain `transfer`, another `operation` or a `share` of a post's rewards; a `token` on
   * Hive Engine; or the `game` Splinterlands.
   */
  via: 'transfer' | 'operation' | 'share' | 'token' | 'game'
  from: string
  /** Absent for a trade, and for what is burnt. */
  to?: string
  /** A symbol, or the name of one item such as a card. Absent where the operation does not say. */
  asset?: string
  /** Decimal digits, exactly as given. Absent where the operation does not say. */
  amount?: string
  /** In place of an amount: its part of something that is not known yet, such as a post's rewards. */
  percent?: number
  memo?: string
  /** Which of the payer's balances must cover it now. Absent if none must. */
  balance?: 'liquid' | 'savings' | 'stake'
  /** It replaces the last one to that receiver, so making it twice is the same as making it once. */
  replaces?: true
  /** It can at once add to a balance that the payer can spend. */
  refills?: true
}

/** A movement to someone else. */
export type Payment = Movement & { to: string }

export const isToAnother = (movement: Movement): movement is Payment =>
  movement.to !== undefined && movement.to !== movement.from

export const receiversOf = (payments: Payment[]) => [...new Set(payments.map(({ to }) => to))]

/** Whether its receiver must be a Hive account for the chain to accept it. */
export const isOnHive = ({ via }: Movement) => via !== 'token' && via !== 'game'
