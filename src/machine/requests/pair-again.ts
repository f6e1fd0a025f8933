// What becomes of a request that the phone has not answered, when the user pairs again.
import { isRepeatable } from '../../hive/fingerprints/duplicates.ts'
import type { Step } from '../events.ts'
import { isHighStakes } from '../ledger/identity.ts'
import type { Request } from '../state.ts'
import { onCancel } from './cancel.ts'
import { requeue } from './endings.ts'

/** The phone may still approve the first one, so only what can do no harm twice is sent a second time. */
export function canCarryOn({ task, phase, attempt, outcome }: Request): boolean {
  if (phase !== 'pending' || attempt.purpose !== 'task' || outcome) return false
  if (task.type === 'broadcast') return !isHighStakes(task) && isRepeatable(task.operations)
  return task.type === 'challenge' || task.type === 'decrypt'
}

/** The new login is already in the queue, so a request that carries on waits for it. */
export function onPairingAgain(step: Step, request: Request): void {
  if (!canCarryOn(request)) return onCancel(step, request)
  request.isResent = true
  request.place = 'here'
  requeue(step, request)
}
