// What the ledger's verdicts mean for the calls that are still open.
import { mustConfirm } from '../../messages/task.ts'
import type { Step } from '../events.ts'
import { isProvenAbsent } from '../ledger/duplicates.ts'
import type { Broadcast } from '../ledger/types.ts'
import { markAwaited } from '../ledger/watch.ts'
import type { Request } from '../state.ts'
import { approve, end, fail } from './endings.ts'
import { holdPhone, noteAnswered } from './pauses.ts'

/** After this many rounds in which no node answered, a confirmation gives up. */
const SILENT_ROUNDS = 3

export function giveUpConfirming(step: Step, request: Request): void {
  if (request.outcome) end(step, request)
  else fail(step, request, { reason: 'notConfirmed', detail: request.transaction })
}

function succeed(step: Step, request: Request, { transaction, block }: Broadcast): void {
  const { account = '', task, phase, attempt, outcome } = request
  request.transaction = transaction
  if (attempt?.wallet) {
    noteAnswered(step, account)
    // The wallet may not have heard from its node yet, and closes its screen when it does.
    holdPhone(step, attempt.wallet, account)
  }
  if (outcome && phase !== 'pending') return end(step, request)
  approve(step, request, { account, transaction, block: mustConfirm(task) ? block : undefined })
}

/** Ends a request that is pending, `searching` or `confirming`, once the ledger says enough. */
export function awaitChain(step: Step, request: Request): void {
  const { id, checks, phase, failure } = request
  const broadcast = step.state.broadcasts.get(id) ?? step.state.broadcasts.get(checks.earlier ?? '')
  if (broadcast?.finding === 'through') return succeed(step, request, broadcast)
  if (phase === 'pending') return
  const silent = broadcast?.watch?.silent ?? 0
  if (phase === 'searching' && (!broadcast || isProvenAbsent(broadcast) || silent > 0)) {
    fail(step, request, failure)
  } else if (phase === 'confirming' && broadcast?.finding === 'differs' && !request.outcome) {
    fail(step, request, { reason: 'otherOperations', detail: request.transaction })
  } else if (!broadcast || isProvenAbsent(broadcast) || silent >= SILENT_ROUNDS) giveUpConfirming(step, request)
  else markAwaited(step, broadcast)
}
