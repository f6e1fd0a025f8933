// Acts on what the guards say, and on the user's answers to them.
import { type DecideEvent, reportFinding, type Step } from '../events.ts'
import { maySign } from '../guards/consent.ts'
import type { Ruling } from '../guards/guard.ts'
import { ruleOn } from '../guards/index.ts'
import { reusableFor } from '../guards/retry.ts'
import { noteOutcomesSeen } from '../ledger/broadcasts.ts'
import { retriedBy } from '../ledger/duplicates.ts'
import type { Request } from '../state.ts'
import { onTransactionReported } from './confirm.ts'
import { fail, failUnlogged, requeue } from './endings.ts'
import { startLookups } from './lookups.ts'
import { setDeadline, toAsking } from './phases.ts'
import { noteMemos } from './sessions.ts'

function askUser(step: Step, request: Request, { topic, ms, concerns }: Extract<Ruling, { is: 'ask' }>): void {
  request.vetting.concerns = concerns ?? request.vetting.concerns
  toAsking(step, request, topic, ms)
}

/** A secret that only a guard can recognise has been stored with its request. Neither that nor Activity may keep it. */
function dropOperations(request: Request): void {
  request.task = { type: 'draft', keyType: 'active' }
  request.note = undefined
}

/** Acts on the first guard that does not pass, and says what that guard ruled. */
export function runGuards(step: Step, request: Request): Ruling['is'] {
  const ruling = ruleOn(step.state, request)
  request.vetting.earlier = ruling?.earlier
  request.vetting.heldBy = ruling?.guard
  if (!ruling) return 'pass'
  if (ruling.is !== 'lookUp') setDeadline(request, undefined)
  else if (ruling.wanted) startLookups(step, request, ruling.wanted)
  if (ruling.is === 'refuse' && ruling.failure.reason === 'secret') dropOperations(request)
  if (ruling.is === 'refuse') fail(step, request, ruling.failure)
  else if (ruling.is === 'ask') askUser(step, request, ruling)
  return ruling.is
}

/** What has been learnt since may change the question, or answer it. */
export function reviewQuestion(step: Step, request: Request): void {
  const ruling = ruleOn(step.state, request)
  if (ruling?.is !== 'ask' || ruling.guard !== request.vetting.heldBy) return requeue(step, request)
  request.vetting.earlier = ruling.earlier
  if (ruling.topic !== request.topic) askUser(step, request, ruling)
}

function useEarlier(step: Step, request: Request): void {
  const earlier = reusableFor(step.state, request)
  // The earlier request's row tells the whole story.
  if (!earlier) return failUnlogged(step, request, { reason: 'userCancelled' })
  earlier.reuses = (earlier.reuses ?? 0) + 1
  reportFinding(step, earlier)
  request.vetting.earlier = earlier.id
  request.transaction = earlier.transaction
  onTransactionReported(step, request)
}

const LOGINS_REMEMBERED = 200

function allowLogin({ state: { meta } }: Step, topic: string): void {
  meta.allowedLogins = [topic, ...(meta.allowedLogins ?? [])].slice(0, LOGINS_REMEMBERED)
}

export function onDecided(step: Step, request: Request, { choice, bytes, topic = request.topic }: DecideEvent): void {
  const [{ phase, task }, { heldBy }] = [request, request.vetting]
  // The question may have changed while the click was on its way.
  if (phase !== 'asking' || !heldBy || topic !== request.topic) return
  // The site may still think that it is unpaid, so this does not shorten how long the earlier one is remembered.
  if (choice === 'reuse') return useEarlier(step, request)
  if (heldBy === 'retry') noteOutcomesSeen(step, retriedBy(step.state, request))
  if (heldBy === 'consent') {
    if (task.type !== 'transaction' || !bytes || !maySign(step.state, request)) return
    request.task = { ...task, bytes }
  }
  if (heldBy === 'memo') noteMemos(step, request, 'trusted')
  if (heldBy === 'loginText' && topic) allowLogin(step, topic)
  request.vetting.agreed = { ...request.vetting.agreed, [heldBy]: topic }
  requeue(step, request)
}

export function onUnanswered(step: Step, request: Request): void {
  const { heldBy } = request.vetting
  fail(step, request, {
    reason: heldBy === 'retry' || heldBy === 'consent' ? `${heldBy}Unanswered` : 'warningUnanswered',
  })
}
