// Two ways to make fewer trips to Keychain Mobile, each of which the user is told once.
import { operationsOf } from '../../messages/task.ts'
import type { Step } from '../events.ts'
import type { Request, State } from '../state.ts'
import { NOTICE_AFTER_MS } from '../timing.ts'

const VOTES_BEFORE_TIP = 3

const isKeychainVote = ({ task, attempt }: Request) =>
  attempt?.wallet === 'keychain' && task.type === 'broadcast' && operationsOf(task)[0]?.[0] === 'vote'

/** A quicker answer came without a prompt, and showed no notice either. */
export function countVote({ state: { meta }, now }: Step, request: Request): void {
  const { votesByHand = 0 } = meta
  const wasByHand = now - (request.attempt?.accepted ?? now) >= NOTICE_AFTER_MS
  if (wasByHand && isKeychainVote(request) && votesByHand <= VOTES_BEFORE_TIP) meta.votesByHand = votesByHand + 1
}

export function tipFor({ meta }: State, request: Request): 'tipValidity' | 'tipNoPrompt' | undefined {
  if (request.attempt?.purpose === 'pair') return meta.hasSeenValidityTip ? undefined : 'tipValidity'
  return meta.votesByHand === VOTES_BEFORE_TIP && isKeychainVote(request) ? 'tipNoPrompt' : undefined
}
