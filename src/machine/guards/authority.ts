// An authority change that we build restates the account. Another update may have been sent since it was read.
import { matchesFingerprint } from '../../hive/fingerprints/account.ts'
import { expectedAccountOf } from '../ledger/duplicates.ts'
import { type Guard, PASS } from './guard.ts'

export const AUTHORITY: Guard = {
  name: 'authority',
  rule(state, request) {
    const builtOn = request.task.type === 'broadcast' && request.task.facts?.current
    const isStale = builtOn && !matchesFingerprint(builtOn, expectedAccountOf(state, request))
    return isStale ? { is: 'refuse', failure: { reason: 'accountBehind' } } : PASS
  },
}
