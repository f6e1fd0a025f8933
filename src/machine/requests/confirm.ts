// Calls that wait for the ledger.
import type { Turn } from '../events.ts'
import { hurry } from '../ledger/reading.ts'
import type { Request } from '../state.ts'
import { approve, end, fail } from './endings.ts'

/** After this many looks in a row that no node answered, a confirmation gives up. */
const SILENT_LOOKS = 3

export function giveUpConfirming(turn: Turn, request: Request): void {
  if (request.outcome) end(turn, request)
  else fail(turn, request, { reason: 'notConfirmed', detail: request.transaction })
}

/** Ends a request that is `looking` or `confirming`, once its broadcast says enough. */
export function awaitChain(turn: Turn, request: Request): void {
  const { id, earlier = '', account = '', phase, failure } = request
  const broadcast = turn.state.broadcasts.get(id) ?? turn.state.broadcasts.get(earlier)
  if (broadcast?.finding === 'through') {
    request.transaction = broadcast.transaction
    const confirms = request.task.type === 'broadcast' && request.task.confirm
    if (request.outcome) end(turn, request)
    else
      approve(turn, request, {
        account,
        transaction: broadcast.transaction,
        block: confirms ? broadcast.block : undefined,
      })
  } else if (
    phase === 'looking' &&
    failure &&
    (!broadcast || broadcast.finding === 'absent' || broadcast.finding === 'silent')
  ) {
    fail(turn, request, failure)
  } else if (phase === 'confirming' && broadcast?.finding === 'differs' && !request.outcome) {
    fail(turn, request, { reason: 'otherOperations', detail: request.transaction })
  } else if (!broadcast || (broadcast.look?.silent ?? 0) >= SILENT_LOOKS) giveUpConfirming(turn, request)
  else hurry(turn, broadcast)
}
