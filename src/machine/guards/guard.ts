import type { Failure } from '../../messages/errors.ts'
import type { Phrase, Question } from '../../messages/popup.ts'
import type { GuardName, Request, State } from '../state.ts'

/** `earlier` names the broadcast that the request is suspected to repeat. */
export type Ruling = { earlier?: string } & (
  | { is: 'pass' | 'wait' }
  /** An answer holds for one `topic`. With none within `ms`, the request is cancelled. */
  | { is: 'ask'; question: Question; topic: string; ms: number }
  | { is: 'refuse'; failure: Failure }
)

/** One check before sending. It only reads: `requests` acts on what it says. */
export interface Guard {
  name: GuardName
  /** `agreed` is the topic to which the user has said yes, for this guard and no other. */
  rule(state: State, request: Request, agreed?: string): Ruling
  /** What the card should say of a request that goes ahead. */
  notes?(state: State, request: Request): Phrase[]
}

export const PASS: Ruling = { is: 'pass' }
