import { say } from '../../describe/phrases.ts'
import type { Phrase, Question } from '../../messages/popup.ts'
import type { GuardName, Request } from '../request.ts'
import type { State } from '../state.ts'
import { AUTHORITY } from './authority.ts'
import { CONSENT } from './consent.ts'
import type { Guard, Ruling } from './guard.ts'
import { LOGIN_TEXT } from './login-text.ts'
import { MEMO } from './memo.ts'
import { MISTAKES } from './mistakes.ts'
import { PUBLIC_MEMO } from './public-memo.ts'
import { RETRY } from './retry.ts'

/** In order. The first that does not pass decides. */
const GUARDS: Guard[] = [LOGIN_TEXT, RETRY, AUTHORITY, MISTAKES, MEMO, PUBLIC_MEMO, CONSENT]

/** A desktop wallet has checks of its own, but cannot know what the phone has paid. */
const guardsFor = ({ signer }: Request) => (signer === 'desktop' ? [RETRY] : GUARDS)

export function ruleOn(state: State, request: Request): (Ruling & { guard: GuardName }) | undefined {
  for (const { name, rule } of guardsFor(request)) {
    try {
      const ruling = rule(state, request, request.vetting.agreed?.[name])
      if (ruling.is !== 'pass') return { ...ruling, guard: name }
    } catch {
      // A check that did not finish has not passed.
      return { is: 'refuse', failure: { reason: 'checkFailed' }, guard: name }
    }
  }
  return undefined
}

/** A fault in a note must not keep the card, or the row in Activity, from being made. */
export function orFailureNote(notes: () => Phrase[]): Phrase[] {
  try {
    return notes()
  } catch {
    return [say('warnCheckFailed')]
  }
}

export const notesOn = (state: State, request: Request) =>
  guardsFor(request).flatMap(({ notes }) => orFailureNote(() => notes?.(state, request) ?? []))

/** What the popup asks about a request that a guard holds. */
export function questionOn(state: State, request: Request): Question | undefined {
  const ruling = ruleOn(state, request)
  return ruling?.is === 'ask' ? ruling.question : undefined
}
