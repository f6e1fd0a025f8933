import { describeErasures, describeProxyEffects } from '../../describe/consequences.ts'
import {
  aboutWholeBalances,
  accessConsequencesOf,
  factsFor,
  type Request,
  type State,
  topicOf,
  withoutRepeats,
} from '../../machine/view.ts'
import type { Phrase } from '../../messages/popup.ts'
import { plannedOperationsOf } from '../../messages/task.ts'

/** What a card leads with, apart from what its question or its warnings already say. */
export function consequencesFor(state: State, request: Request, alreadySaid: Phrase[]): Phrase[] {
  const [operations, facts, said] = [
    plannedOperationsOf(request),
    factsFor(state, request),
    new Set(alreadySaid.map(topicOf)),
  ]
  // Until the account has been read, whatever is restated would look new.
  const isBeingRead =
    request.phase === 'queued' && !request.vetting.concerns && !facts.current && !request.vetting.lookups?.accounts
  return withoutRepeats([
    ...(isBeingRead ? [] : accessConsequencesOf(state, request)),
    ...aboutWholeBalances(state, request),
    ...describeErasures(operations, facts),
    ...describeProxyEffects(operations, facts),
  ]).filter((line) => !said.has(topicOf(line)))
}
