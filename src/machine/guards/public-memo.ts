// People take a memo that starts with # to be private. A wallet encrypts one only in a transfer that it broadcasts itself.
import { say } from '../../describe/phrases.ts'
import { hasHashMemo, isPrivateTransfer } from '../../hive/operations/memo.ts'
import { plannedOperationsOf } from '../../messages/task.ts'
import type { Request } from '../state.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

const publishesHashMemo = (request: Request) =>
  plannedOperationsOf(request).some(
    (operation) => (request.task.type === 'transaction' || !isPrivateTransfer(operation)) && hasHashMemo(operation),
  )

export const PUBLIC_MEMO: Guard = {
  name: 'publicMemo',
  rule(_, request, agreed) {
    if (agreed || !publishesHashMemo(request)) return PASS
    const question = { about: 'mistake' as const, concerns: [say('concernPublicMemo')] }
    return { is: 'ask', question, topic: 'publicMemo', ms: ASKING_MS.least }
  },
  notes: (_, { vetting }) => (vetting.agreed?.publicMemo ? [say('warnPublicMemo')] : []),
}
