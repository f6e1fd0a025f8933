// An authority change that we build restates the account. Another update may have been sent since it was read.
import { showsMarks } from '../../hive/fingerprints/account.ts'
import { expectedOf } from '../ledger/duplicates.ts'
import { type Guard, PASS } from './guard.ts'

export const AUTHORITY: Guard = {
  name: 'authority',
  rule(state, request) {
    const builtOn = request.task.type === 'broadcast' && request.task.facts?.current
    const isStale = builtOn && !showsMarks(builtOn, expectedOf(state, request))
    return isStale ? { is: 'refuse', failure: { reason: 'accountBehind' } } : PASS
  },
}
