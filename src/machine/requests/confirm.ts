// What the ledger's verdicts mean for the calls that are still open.
import { type Approval, mustConfirm, type Outcome } from '../../messages/task.ts'
import type { Step } from '../events.ts'
import { isReadUpToHead } from '../ledger/blocks.ts'
import { isProvenAbsent } from '../ledger/duplicates.ts'
import { isHighStakes } from '../ledger/identity.ts'
import type { Broadcast } from '../ledger/types.ts'
import { markAwaited } from '../ledger/watch.ts'
import type { Request } from '../state.ts'
import { CONFIRMING_MS, SERIAL_MS, UNREADABLE_MS } from '../timing.ts'
import { log } from './activity.ts'
import { approve, end, fail, settle } from './endings.ts'
import { holdPhone, noteAnswered } from './pauses.ts'
import { setDeadline, toConfirming } from './phases.ts'
import { rememberPaid } from './receivers.ts'

/** After this many rounds in which no node answered, a confirmation gives up. */
const SILENT_ROUNDS = 3

const recordOf = ({ state }: Step, { id, vetting }: Request) =>
  state.broadcasts.get(id) ?? state.broadcasts.get(vetting.earlier ?? '')

/** A call for the desktop wallet may name no account, and be answered with a transaction of the phone's. */
const accountOf = (step: Step, request: Request) => recordOf(step, request)?.account ?? request.account ?? ''

/** Its call waits for a block only for as long as nodes can be read. */
const mayTakeWalletsWord = ({ phase, task, outcome }: Request) =>
  phase === 'confirming' && !outcome && !mustConfirm(task)

function takeWalletsWord(step: Step, request: Request): void {
  const { task, transaction } = request
  const approval: Approval = { account: accountOf(step, request), transaction }
  if (task.type !== 'broadcast' || !task.serial) return approve(step, request, approval)
  // The next request that builds on this one still waits for its block.
  const outcome: Outcome = { ok: true, approval }
  toConfirming(step, request, SERIAL_MS)
  log(step, request, outcome)
  settle(step, request, outcome)
}

/** A wallet's answer is not signed, so a relay can make up the id in it. A payment's call waits for the chain to show it. */
export function onTransactionReported(step: Step, request: Request): void {
  const { task, outcome } = request
  // A look-alike of this receiver may be next in the queue.
  rememberPaid(step, request)
  const awaitsBlock = mustConfirm(task) || (isHighStakes(task) && step.state.settings.lookUps)
  if (awaitsBlock && !outcome) toConfirming(step, request)
  else takeWalletsWord(step, request)
}

function giveUp(step: Step, request: Request): void {
  if (request.outcome) end(step, request)
  else fail(step, request, { reason: 'notConfirmed', detail: request.transaction })
}

/** A payment fails here only if the nodes have been showing the chain all along, and it is not there. */
export function onConfirmingTimeout(step: Step, request: Request): void {
  const [{ ledger }, broadcast] = [step.state, recordOf(step, request)]
  const isReadable = ledger.lastBlockRead + UNREADABLE_MS > step.now && broadcast && isReadUpToHead(ledger, broadcast)
  if (mayTakeWalletsWord(request) && !isReadable) takeWalletsWord(step, request)
  else giveUp(step, request)
}

function succeed(step: Step, request: Request, { account, transaction, block }: Broadcast): void {
  const { task, phase, attempt, outcome } = request
  request.transaction = transaction
  if (attempt?.wallet) {
    noteAnswered(step, account)
    // The wallet may not have heard from its node yet, and closes its screen when it does.
    holdPhone(step, attempt.wallet, account)
  }
  if (outcome && phase !== 'pending') return end(step, request)
  approve(step, request, { account, transaction, block: mustConfirm(task) ? block : undefined })
}

function waitWhileReadable(step: Step, request: Request, broadcast: Broadcast): void {
  const { settings, ledger } = step.state
  if (!settings.lookUps) return takeWalletsWord(step, request)
  const since = (request.unstored.confirmingSince ??= step.now)
  setDeadline(request, Math.min(since + CONFIRMING_MS, Math.max(since, ledger.lastBlockRead) + UNREADABLE_MS))
  markAwaited(step, broadcast)
}

/** Ends a request that is pending, `searching` or `confirming`, once the ledger says enough. */
export function awaitChain(step: Step, request: Request): void {
  const [{ phase, failure }, broadcast] = [request, recordOf(step, request)]
  if (broadcast?.finding === 'through') return succeed(step, request, broadcast)
  if (phase === 'pending') return
  const silent = broadcast?.watch?.silent ?? 0
  if (phase === 'searching' && (!broadcast || isProvenAbsent(broadcast) || silent > 0)) {
    fail(step, request, failure)
  } else if (phase === 'confirming' && broadcast?.finding === 'differs' && !request.outcome) {
    fail(step, request, { reason: 'otherOperations', detail: request.transaction })
  } else if (!broadcast || isProvenAbsent(broadcast)) giveUp(step, request)
  else if (mayTakeWalletsWord(request)) waitWhileReadable(step, request, broadcast)
  else if (silent >= SILENT_ROUNDS) giveUp(step, request)
  else markAwaited(step, broadcast)
}
