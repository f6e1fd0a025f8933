// What the ledger's verdicts mean for the calls that are still open.
import type { Turn } from '../events.ts'
import { isProvenAbsent } from '../ledger/duplicates.ts'
import type { Broadcast } from '../ledger/types.ts'
import { hurry } from '../ledger/watch.ts'
import type { Request } from '../state.ts'
import { approve, end, fail } from './endings.ts'
import { holdPhone, noteAnswered } from './pauses.ts'

/** After this many rounds in which no node answered, a confirmation gives up. */
const SILENT_ROUNDS = 3

export function giveUpConfirming(turn: Turn, request: Request): void {
  if (request.outcome) end(turn, request)
  else fail(turn, request, { reason: 'notConfirmed', detail: request.transaction })
}

function succeed(turn: Turn, request: Request, { transaction, block }: Broadcast): void {
  const { account = '', task, phase, attempt, outcome } = request
  request.transaction = transaction
  if (attempt?.wallet) {
    noteAnswered(turn, account)
    // The wallet may not have heard from its node yet, and closes its screen when it does.
    holdPhone(turn, attempt.wallet, account)
  }
  if (outcome && phase !== 'pending') return end(turn, request)
  approve(turn, request, { account, transaction, block: task.type === 'broadcast' && task.confirm ? block : undefined })
}

/** Ends a request that is pending, `looking` or `confirming`, once the ledger says enough. */
export function awaitChain(turn: Turn, request: Request): void {
  const { id, earlier = '', phase, failure } = request
  const broadcast = turn.state.broadcasts.get(id) ?? turn.state.broadcasts.get(earlier)
  if (broadcast?.finding === 'through') return succeed(turn, request, broadcast)
  if (phase === 'pending') return
  const silent = broadcast?.watch?.silent ?? 0
  if (phase === 'looking' && failure && (!broadcast || isProvenAbsent(broadcast) || silent > 0)) {
    fail(turn, request, failure)
  } else if (phase === 'confirming' && broadcast?.finding === 'differs' && !request.outcome) {
    fail(turn, request, { reason: 'otherOperations', detail: request.transaction })
  } else if (!broadcast || isProvenAbsent(broadcast) || silent >= SILENT_ROUNDS) giveUpConfirming(turn, request)
  else hurry(turn, broadcast)
}
