// Acts on what the guards say, and on the user's answers to them.
import { type DecideEvent, touch, type Turn } from '../events.ts'
import { maySign } from '../guards/consent.ts'
import { ruleOn } from '../guards/index.ts'
import { awaitedBy, earlierSuccess } from '../guards/retry.ts'
import { hurry } from '../ledger/reading.ts'
import type { Request } from '../state.ts'
import { CONFIRMING_MS } from '../timing.ts'
import { approve, fail, requeue } from './endings.ts'

/** True when a request must not be sent now. */
export function isGuarded(turn: Turn, request: Request): boolean {
  const { state, now } = turn
  const ruling = ruleOn(state, request)
  request.earlier = ruling?.earlier
  request.heldBy = ruling?.guard
  if (!ruling) return false
  request.deadline = undefined
  if (ruling.is === 'refuse') fail(turn, request, ruling.failure)
  else if (ruling.is === 'ask') {
    request.phase = 'asking'
    request.deadline = now + ruling.ms
    touch(turn, request)
  } else {
    for (const broadcast of awaitedBy(state, request))
      if (broadcast.finding !== 'open' && broadcast.closes <= now) hurry(turn, broadcast)
  }
  return true
}

function useEarlier(turn: Turn, request: Request): void {
  const { task, account } = request
  const earlier = earlierSuccess(turn.state, request)
  if (!earlier || !account || task.type !== 'broadcast') return
  request.earlier = earlier.id
  request.transaction = earlier.transaction
  if (!task.confirm) return approve(turn, request, { account, transaction: earlier.transaction })
  request.phase = 'confirming'
  request.deadline = turn.now + CONFIRMING_MS
  touch(turn, request)
}

export function onDecided(turn: Turn, request: Request, { choice, bytes }: DecideEvent): void {
  const { phase, task, heldBy, agreed = [] } = request
  if (phase !== 'asking' || !heldBy) return
  if (choice === 'reuse') return useEarlier(turn, request)
  if (heldBy === 'consent') {
    if (task.type !== 'transaction' || !bytes || !maySign(turn.state, request)) return
    request.task = { ...task, bytes }
  }
  request.agreed = [...new Set([...agreed, heldBy])]
  requeue(turn, request)
}
