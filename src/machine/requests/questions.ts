// Acts on what the guards say, and on the user's answers to them.
import { type DecideEvent, reportFinding, touch, type Turn } from '../events.ts'
import { maySign } from '../guards/consent.ts'
import type { Ruling } from '../guards/guard.ts'
import { ruleOn } from '../guards/index.ts'
import { reusableFor } from '../guards/retry.ts'
import { noteOutcomesSeen } from '../ledger/broadcasts.ts'
import { retriedBy } from '../ledger/duplicates.ts'
import type { Request } from '../state.ts'
import { CONFIRMING_MS } from '../timing.ts'
import { approve, fail, requeue } from './endings.ts'
import { vet } from './receivers.ts'
import { noteMemos } from './sessions.ts'

function ask(turn: Turn, request: Request, { topic, ms, concerns = request.concerns }: Extract<Ruling, { is: 'ask' }>) {
  Object.assign(request, { phase: 'asking', topic, concerns, deadline: turn.now + ms })
  touch(turn, request)
}

/** Acts on the first guard that does not pass, and says what that guard ruled. */
export function guard(turn: Turn, request: Request): Ruling['is'] {
  const ruling = ruleOn(turn.state, request)
  request.earlier = ruling?.earlier
  request.heldBy = ruling?.guard
  if (!ruling) return 'pass'
  if (ruling.is === 'vet') vet(turn, request, ruling)
  else request.deadline = undefined
  if (ruling.is === 'refuse') fail(turn, request, ruling.failure)
  else if (ruling.is === 'ask') ask(turn, request, ruling)
  return ruling.is
}

/** What has been learnt since may change the question, or answer it. */
export function reviewQuestion(turn: Turn, request: Request): void {
  const ruling = ruleOn(turn.state, request)
  if (ruling?.is !== 'ask' || ruling.guard !== request.heldBy) return requeue(turn, request)
  request.earlier = ruling.earlier
  if (ruling.topic !== request.topic) ask(turn, request, ruling)
}

function useEarlier(turn: Turn, request: Request): void {
  const earlier = reusableFor(turn.state, request)
  if (!earlier) return fail(turn, request, { reason: 'userCancelled' })
  const [{ task }, { account }] = [request, earlier]
  earlier.reuses = (earlier.reuses ?? 0) + 1
  reportFinding(turn, earlier)
  request.earlier = earlier.id
  request.transaction = earlier.transaction
  if (task.type !== 'broadcast' || !task.confirm)
    return approve(turn, request, { account, transaction: earlier.transaction })
  request.phase = 'confirming'
  request.deadline = turn.now + CONFIRMING_MS
  touch(turn, request)
}

export function onDecided(turn: Turn, request: Request, { choice, bytes, topic = request.topic }: DecideEvent): void {
  const { phase, task, heldBy } = request
  // The question may have changed while the click was on its way.
  if (phase !== 'asking' || !heldBy || topic !== request.topic) return
  if (heldBy === 'retry') noteOutcomesSeen(turn, retriedBy(turn.state, request))
  if (choice === 'reuse') return useEarlier(turn, request)
  if (heldBy === 'consent') {
    if (task.type !== 'transaction' || !bytes || !maySign(turn.state, request)) return
    request.task = { ...task, bytes }
  }
  if (heldBy === 'memo') noteMemos(turn, request, 'trusted')
  request.agreed = { ...request.agreed, [heldBy]: topic }
  requeue(turn, request)
}

export function onUnanswered(turn: Turn, request: Request): void {
  const { heldBy } = request
  fail(turn, request, {
    reason: heldBy === 'retry' || heldBy === 'consent' ? `${heldBy}Unanswered` : 'warningUnanswered',
  })
}
