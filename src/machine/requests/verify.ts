// A signature by an account that holds this one's authority counts only once a node shows whose key it is.
import { touch, type Turn } from '../events.ts'
import type { Request } from '../state.ts'
import { PREPARING_MS } from '../timing.ts'
import { approve, fail } from './endings.ts'
import { openSession } from './sessions.ts'

export function verify(turn: Turn, request: Request, unverified: NonNullable<Request['unverified']>): void {
  const { holder, approval } = unverified
  Object.assign(request, { phase: 'verifying', unverified, attempt: undefined, deadline: turn.now + PREPARING_MS })
  touch(turn, request)
  if (approval.proof) turn.effects.push({ type: 'verify', id: request.id, holder, proof: approval.proof })
}

export function onVerified(turn: Turn, request: Request, isTheirs?: boolean): void {
  if (!request.unverified) return
  const { holder, approval, session } = request.unverified
  if (isTheirs === undefined) return fail(turn, request, { reason: 'nodesSilent' })
  if (!isTheirs) return fail(turn, request, { reason: 'badReply', detail: `The key is not one of @${holder}.` })
  if (session) openSession(turn, request, session)
  approve(turn, request, approval)
}
