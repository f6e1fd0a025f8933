// A signature by an account that holds this one's authority counts only once a node shows whose key it is.
import type { Step } from '../events.ts'
import type { Request, Unverified } from '../request.ts'
import { approve, fail } from './endings.ts'
import { toVerifying } from './phases.ts'
import { openSession } from './sessions.ts'

export function verify(step: Step, request: Request, unverified: Unverified): void {
  const { holder, approval } = unverified
  toVerifying(step, request, unverified)
  if (approval.proof) step.effects.push({ type: 'verify', id: request.id, holder, proof: approval.proof })
}

export function onVerified(step: Step, request: Request, isTheirs?: boolean): void {
  if (!request.unverified) return
  const { holder, approval, session } = request.unverified
  if (isTheirs === undefined) return fail(step, request, { reason: 'nodesSilent' })
  if (!isTheirs) return fail(step, request, { reason: 'badReply', detail: `The key is not one of @${holder}.` })
  if (session) openSession(step, request, session)
  approve(step, request, approval)
}
