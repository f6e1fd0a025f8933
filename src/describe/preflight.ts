import type { PreflightWarning } from '../messages/errors.ts'
import type { Phrase } from '../messages/popup.ts'
import { amount, count, say } from './phrases.ts'

const inKilobytes = (bytes: number) => count((bytes / 1000).toFixed(1), 'kB')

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
