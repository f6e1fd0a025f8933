// A signature by an account that holds this one's authority counts only once a node shows whose key it is.
import { storeRequest, type Step } from '../events.ts'
import type { Request } from '../state.ts'
import { PREPARING_MS } from '../timing.ts'
import { approve, fail } from './endings.ts'
import { openSession } from './sessions.ts'

export function verify(step: Step, request: Request, unverified: NonNullable<Request['unverified']>): void {
  const { holder, approval } = unverified
  Object.assign(request, { phase: 'verifying', unverified, attempt: undefined, deadline: step.now + PREPARING_MS })
  storeRequest(step, request)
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
