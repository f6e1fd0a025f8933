// The offer to send an expired vote, follow or reblog again. A payment never gets one.
import { targetsOf } from '../../hive/operations/reactions.ts'
import { MAX_UNSETTLED_PER_ORIGIN } from '../../messages/limits.ts'
import { operationsOf } from '../../messages/task.ts'
import type { Step } from '../events.ts'
import { isReaction } from '../ledger/identity.ts'
import { markAsNews } from '../rows.ts'
import { isUnsettled, requestsWhere } from '../selectors.ts'
import type { Request, Resendable, State } from '../state.ts'
import { RESEND_OFFERED_MS } from '../timing.ts'
import { isBlocked } from './sessions.ts'

/** The offers are stored with every change, so they must stay small. */
const MOST_OFFERS = MAX_UNSETTLED_PER_ORIGIN
const LONGEST_JSON = 1000

export const resendableIn = ({ meta, settings }: State): Resendable[] =>
  (meta.resendable ?? []).filter(({ until, origin }) => until > meta.now && !isBlocked(settings, origin))

export function withdrawOffers({ state }: Step, test: (offer: Resendable) => boolean): void {
  if (state.meta.resendable?.length) state.meta.resendable = resendableIn(state).filter((offer) => !test(offer))
}

/** Sending the old one again would undo what the user has asked for since, as after a vote and then an unvote. */
function supersedes({ task, account }: Request, offer: Pick<Resendable, 'account' | 'operations'>): boolean {
  const targets = offer.operations.flatMap(targetsOf)
  const isOnSameTarget = operationsOf(task).some((one) => targetsOf(one).some((target) => targets.includes(target)))
  return isOnSameTarget && (account ?? offer.account) === offer.account
}

export const withdrawSuperseded = (step: Step, request: Request) =>
  withdrawOffers(step, (offer) => supersedes(request, offer))

export function offerResend(step: Step, request: Request, order: number): void {
  const { state, now } = step
  const [{ task, origin, account }, operations] = [request, operationsOf(request.task)]
  if (!account || !isReaction(task) || JSON.stringify(operations).length > LONGEST_JSON) return
  const offer = { order, origin, account, operations, until: now + RESEND_OFFERED_MS }
  const later = requestsWhere(state, (other) => other.order > request.order && isUnsettled(other))
  if (later.some((other) => supersedes(other, offer))) return
  state.meta.resendable = [...resendableIn(state), offer].slice(-MOST_OFFERS)
  markAsNews(step, order)
}
