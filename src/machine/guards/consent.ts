// The phone shows nothing of a transaction that it only signs, so the popup asks in its place.
import type { Request, State } from '../state.ts'
import { CONSENT_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

export const maySign = ({ settings }: State, { task }: Request) =>
  task.type === 'transaction' && (task.keyType === 'posting' || settings.signActive)

export const CONSENT: Guard = {
  name: 'consent',
  rule(state, request, agreed) {
    const isAllowed = maySign(state, request)
    if (request.task.type !== 'transaction' || (agreed && isAllowed)) return PASS
    return { is: 'ask', question: { about: 'transaction', isAllowed }, topic: 'sign', ms: CONSENT_MS }
  },
}
