import type { Failure, Reason } from '../../messages/errors.ts'
import type { Phrase, Question } from '../../messages/popup.ts'
import type { GuardName, Request, State } from '../state.ts'

/** `earlier` names the broadcast that the request is suspected to repeat. */
export type Ruling = { earlier?: string } & (
  | { is: 'pass' | 'wait' }
  /** With no answer within `ms`, the request fails as `unanswered`. */
  | { is: 'ask'; question: Question; ms: number; unanswered: Reason }
  | { is: 'refuse'; failure: Failure }
)

/** One check before sending. It only reads: `requests` acts on what it says. */
export interface Guard {
  name: GuardName
  /** `isAgreed` is the user's answer to this guard, and to no other. */
  rule(state: State, request: Request, isAgreed: boolean): Ruling
  /** What the card should say of a request that goes ahead. */
  notes?(state: State, request: Request): Phrase[]
}

export const PASS: Ruling = { is: 'pass' }
