import type { AnswerFrame } from '../../has/frames.ts'
import type { Failure } from '../../messages/errors.ts'
import type { Broadcast, Request } from '../state.ts'

/** What a frame or a lost socket means for a request. `requests` acts on each of these before the next is produced. */
export type News =
  /** The relay has it. `skew` is how far the relay's clock is ahead of the computer's. */
  | { is: 'accepted'; request: Request; uuid: string; lifetimeMs: number; skew: number }
  | { is: 'answered'; request: Request; frame: AnswerFrame }
  | { is: 'failed'; request: Request; failure: Failure }
  /** It was sent, and can no longer be answered. */
  | { is: 'lost'; request: Request; failure: Failure }
  /** Its socket went before anything was sent. */
  | { is: 'unsent'; request: Request }
  /** An answer to a broadcast whose request has ended. */
  | { is: 'late'; broadcast: Broadcast; frame: AnswerFrame }
  | { is: 'tooNew'; relay: string }
