// A link's request waits in `naming` until the user has read it and chosen its account. Only then may it pair or be sent.
import { type DecideEvent, type Step, storeRequest } from '../events.ts'
import type { Request } from '../state.ts'
import { requeue } from './endings.ts'
import { toNaming } from './phases.ts'
import { allSessions } from './sessions.ts'

export const awaitsConfirmation = ({ signingLink }: Request) => signingLink !== undefined && !signingLink.isConfirmed

export function askAboutLink(step: Step, request: Request): void {
  const [latest] = allSessions(step.state).sort((a, b) => b.order - a.order)
  request.account ??= latest?.account ?? step.state.meta.accounts?.[0]
  toNaming(step, request)
}

export function changeLinkAccount(step: Step, request: Request, account: string): void {
  if (request.signingLink?.isAccountFixed) return
  request.account = account
  // What nodes said of the task was about the other account.
  request.task = { ...request.task }
  request.unstored.current = request.unstored.profile = undefined
  storeRequest(step, request)
}

/** The topic is the account that the card showed. */
export function onLinkConfirmed(step: Step, request: Request, { choice, topic }: DecideEvent): void {
  const { signingLink, phase, account } = request
  if (!signingLink || phase !== 'naming' || choice !== 'send' || !account || topic !== account) return
  request.signingLink = { ...signingLink, isConfirmed: true }
  requeue(step, request)
}
