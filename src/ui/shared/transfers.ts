import type { Argument, Phrase } from '../../messages/popup.ts'

export type Amount = Extract<Argument, { number: string }> & { unit: string }

/** The messages whose first two arguments are an amount and the account that gets it. */
const TRANSFERS = new Set([
  'opTransfer',
  'opRecurrent',
  'opToSavings',
  'opFromSavings',
  'opPowerUp',
  'opDelegate',
  'appIssue',
  'appStake',
  'appSmTransfer',
  'appSmStakeFor',
  'appSmDelegate',
])

export const isAmount = (arg?: Argument): arg is Amount => typeof arg === 'object' && 'unit' in arg && !!arg.unit

export function transferIn({ key, args: [amount, receiver] = [] }: Phrase) {
  return TRANSFERS.has(key) && isAmount(amount) && typeof receiver === 'string' ? { amount, receiver } : undefined
}
