import type { AccountReads } from '../../hive/nodes/account-state.ts'
import type { Failure } from '../../messages/errors.ts'
import type { Phrase, Question } from '../../messages/popup.ts'
import type { GuardName, Request } from '../request.ts'
import type { State } from '../state.ts'

/** `names` are looked for on the list of bad actors, and `mustExist` on the chain. */
export interface LookupsWanted extends AccountReads {
  names: string[]
  mustExist: string[]
}

/** `earlier` is the id of the broadcast that the request may be a retry of. */
export type Ruling = { earlier?: string } & (
  | { is: 'pass' | 'wait' }
  /** A short wait, in which the request keeps its turn, for its look-ups. `wanted` is given until they have begun. */
  | { is: 'lookUp'; wanted?: LookupsWanted }
  /** `topic` stands for what is shown, and a yes counts only for that. With no answer in `ms`, the request is cancelled. */
  | { is: 'ask'; question: Question; topic: string; ms: number; concerns?: Phrase[] }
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
