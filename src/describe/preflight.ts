import type { PreflightWarning } from '../messages/errors.ts'
import type { Phrase } from '../messages/popup.ts'
import { amount, say } from './phrases.ts'

export function describePreflightWarning(obstacle: PreflightWarning): Phrase {
  if (obstacle.is === 'credits') return say('warnCredits')
  if (obstacle.is === 'receiver') return say('warnNoReceiver', obstacle.name)
  const keys = {
    funds: 'warnFunds',
    tokens: 'warnFunds',
    savings: 'warnSavings',
    power: 'warnPower',
    stake: 'warnStake',
  }
  return say(keys[obstacle.is], amount(obstacle.has))
}
