// The phone shows nothing of a transaction that it only signs, so the popup asks in its place.
import { type DecideEvent, touch, type Turn } from '../events.ts'
import { requeue } from '../relay/links.ts'
import type { Request, State } from '../state.ts'
import { CONSENT_MS } from '../timing.ts'

export const maySign = ({ settings }: State, { task }: Request) =>
  task.type === 'transaction' && (task.keyType === 'posting' || settings.signActive)

/** True when a request must wait for the user's word. */
export function holdForConsent(turn: Turn, request: Request): boolean {
  if (request.task.type !== 'transaction' || (request.consented && maySign(turn.state, request))) return false
  request.phase = 'asking'
  request.deadline = turn.now + CONSENT_MS
  touch(turn, request)
  return true
}

export function onConsent(turn: Turn, request: Request, { choice, bytes }: DecideEvent): void {
  const { phase, task } = request
  if (phase !== 'asking' || task.type !== 'transaction' || choice !== 'send' || !bytes) return
  if (!maySign(turn.state, request)) return
  request.task = { ...task, bytes }
  request.consented = true
  requeue(turn, request)
}
