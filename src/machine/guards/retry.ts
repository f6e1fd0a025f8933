// Sites resend what they are not sure of. One intent makes at most one transaction, unless the user says otherwise.
import { type DecideEvent, touch, type Turn } from '../events.ts'
import { suspectsOf, wentThrough } from '../ledger/broadcasts.ts'
import { hurry } from '../ledger/reading.ts'
import { requeue } from '../relay/links.ts'
import { approve } from '../requests/endings.ts'
import type { Request, State, Trace } from '../state.ts'
import { ASKING_MS, CATCH_UP_MS, CONFIRMING_MS } from '../timing.ts'

/** What one earlier broadcast means for a suspected retry of it. */
function fateOf({ meta: { now }, settings, requests }: State, trace: Trace, { arrived }: Request) {
  const { finding, closes, checked = -Infinity, look } = trace
  if (finding === 'open' || requests.get(trace.id)?.phase === 'looking') return 'wait'
  if (trace.transaction || !settings.lookUps) return 'ask'
  // What a node said before the retry was made may no longer hold.
  if (finding === 'absent' && checked >= arrived) return 'clear'
  const since = Math.max(closes, arrived)
  const nobodyAnswers = look && look.silent > 0 && look.last >= since && !look.busy
  return nobodyAnswers || now >= since + CATCH_UP_MS ? 'ask' : 'wait'
}

/** True when a request must not be sent now. It then waits for the earlier one, or for the user. */
export function holdRetry(turn: Turn, request: Request): boolean {
  const { state, now } = turn
  const suspects = request.consented ? [] : suspectsOf(state, request)
  const unsettled = suspects.filter((trace) => fateOf(state, trace, request) !== 'clear')
  request.earlier = unsettled.at(-1)?.id
  if (unsettled.length === 0) return false
  const awaited = unsettled.filter((trace) => fateOf(state, trace, request) === 'wait')
  for (const trace of awaited) if (trace.finding !== 'open' && trace.closes <= now) hurry(turn, trace)
  request.deadline = undefined
  if (awaited.length > 0) return true
  request.phase = 'asking'
  request.deadline = now + ASKING_MS
  touch(turn, request)
  return true
}

export const earlierSuccess = (state: State, request: Request) => suspectsOf(state, request).findLast(wentThrough)

export function onDecided(turn: Turn, request: Request, { choice }: DecideEvent): void {
  const { phase, task, account } = request
  if (phase !== 'asking' || !account) return
  if (choice === 'send') {
    request.consented = true
    return requeue(turn, request)
  }
  const earlier = earlierSuccess(turn.state, request)
  if (!earlier || task.type !== 'broadcast') return
  request.earlier = earlier.id
  request.transaction = earlier.transaction
  if (!task.confirm) return approve(turn, request, { account, transaction: earlier.transaction })
  request.phase = 'confirming'
  request.deadline = turn.now + CONFIRMING_MS
  touch(turn, request)
}
