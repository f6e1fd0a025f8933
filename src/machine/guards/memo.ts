// Keychain Mobile encrypts a transfer's # memo. An app that we had mistaken for it would publish the memo.
import { say } from '../../describe/phrases.ts'
import { isPrivateTransfer } from '../../hive/operations/memo.ts'
import { sessionOf } from '../selectors.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

export const MEMO: Guard = {
  name: 'memo',
  // The answer is kept with the session, since it is about the wallet.
  rule(state, request) {
    const { task } = request
    if (task.type !== 'broadcast' || !task.operations.some(isPrivateTransfer)) return PASS
    const memos = sessionOf(state, request)?.memos
    if (memos === 'trusted') return PASS
    if (memos === 'published') return { is: 'refuse', failure: { reason: 'privateMemo' } }
    const question = { about: 'mistake' as const, concerns: [say('concernMemo')] }
    return { is: 'ask', question, topic: 'memo', ms: ASKING_MS.least }
  },
}
