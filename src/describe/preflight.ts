import type { PreflightWarning } from '../messages/errors.ts'
import type { Phrase } from '../messages/popup.ts'
import { amount, say } from './phrases.ts'

export function describePreflightWarning(warning: PreflightWarning): Phrase {
  if (warning.is === 'credits') return say('warnCredits')
  if (warning.is === 'receiver') return say('warnNoReceiver', warning.name)
  const keys = {
    funds: 'warnFunds',
    tokens: 'warnFunds',
    savings: 'warnSavings',
    power: 'warnPower',
    stake: 'warnStake',
  }
  return say(keys[warning.is], amount(warning.has))
}
