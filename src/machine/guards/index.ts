import type { Question } from '../../messages/popup.ts'
import type { GuardName, Request, State } from '../state.ts'
import { AUTHORITY } from './authority.ts'
import { CONSENT } from './consent.ts'
import type { Guard, Ruling } from './guard.ts'
import { MEMO } from './memo.ts'
import { RECEIVER } from './receiver.ts'
import { RETRY } from './retry.ts'

/** In order. The first that does not pass decides. */
const GUARDS: Guard[] = [RETRY, RECEIVER, MEMO, CONSENT, AUTHORITY]

export function ruleOn(state: State, request: Request): (Ruling & { guard: GuardName }) | undefined {
  for (const { name, rule } of GUARDS) {
    const ruling = rule(state, request, request.agreed?.[name])
    if (ruling.is !== 'pass') return { ...ruling, guard: name }
  }
  return undefined
}

export const notesOn = (state: State, request: Request) => GUARDS.flatMap(({ notes }) => notes?.(state, request) ?? [])

/** What the popup asks about a request that a guard holds. */
export function questionOn(state: State, request: Request): Question | undefined {
  const ruling = ruleOn(state, request)
  return ruling?.is === 'ask' ? ruling.question : undefined
}
