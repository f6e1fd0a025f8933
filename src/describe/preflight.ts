import type { PreflightWarning } from '../messages/errors.ts'
import type { Phrase } from '../messages/popup.ts'
import { amount, count, say, warn } from './phrases.ts'

const inKilobytes = (bytes: number) => count((bytes / 1000).toFixed(1), 'kB')

/** Hive accepts such a request and its row says "Done", so the row keeps the warning. */
export const describeTokenShortage = (warning: PreflightWarning): Phrase[] =>
  warning.is === 'tokens' || warning.is === 'stake' ? [warn('warnWasShort', amount(warning.has))] : []

export function describePreflightWarning(warning: PreflightWarning): Phrase {
  if (warning.is === 'credits') return say('warnCredits')
  if (warning.is === 'receiver') return say('warnNoReceiver', warning.name)
  if (warning.is === 'size') return say('warnTooLong', inKilobytes(warning.bytes), inKilobytes(warning.mostBytes))
  if (warning.is === 'delegation')
    return say('warnLowersDelegation', warning.name, amount(warning.has), amount(warning.loses))
  const keys = {
    funds: 'warnFunds',
    tokens: 'warnFunds',
    savings: 'warnSavings',
    power: 'warnPower',
    stake: 'warnStake',
  }
  return say(keys[warning.is], amount(warning.has))
}
