// What to tell a user whose phone does not answer. The cheapest cure comes first.
import { ADVICE_AFTER_MS } from '../machine/timing.ts'
import { isUnattended, type Request, type State } from '../machine/view.ts'
import type { Advice } from '../messages/popup.ts'

/** The machine times at which the advice changes. Empty unless the wallet has the request. */
export function adviceTimes({ phase, attempt, outcome }: Request): number[] {
  const since = phase === 'pending' && !outcome && attempt.purpose !== 'pair' ? attempt.accepted : undefined
  if (since === undefined) return []
  if (attempt?.purpose === 'service') return [since + ADVICE_AFTER_MS.secret]
  return [since + ADVICE_AFTER_MS.reopen, since + ADVICE_AFTER_MS.pair]
}

export function adviceOn(state: State, request: Request): Advice | undefined {
  const times = adviceTimes(request)
  if (request.attempt?.purpose === 'service') return times.some((time) => state.meta.now >= time) ? 'secret' : undefined
  const [reopenFrom, pairFrom] = times
  if (reopenFrom === undefined || pairFrom === undefined) return undefined
  if (state.meta.now >= pairFrom) return 'pair'
  // In Service Mode there is no app to open.
  if (isUnattended(state, request)) return undefined
  return state.meta.now >= reopenFrom ? 'reopen' : 'open'
}
