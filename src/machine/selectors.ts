// Small questions about the state, for every part of the machine. None changes it.
import type { Facts } from '../messages/task.ts'
import { KEYS, recordsWith } from './ledger/records.ts'
import type { Request, State } from './state.ts'

export const hasFrameOut = ({ phase }: Request) => phase === 'saving' || phase === 'sent' || phase === 'pending'

export const isPairing = ({ attempt }: Request) => attempt?.purpose === 'pair' || attempt?.purpose === 'service'

export const isFromPage = ({ caller }: Request) => caller !== 'popup'

export const hasCaller = ({ caller }: Request) => caller === 'popup' || caller === 'waiting'

export const isLoggingIn = ({ place }: Request) => place === 'login'

export const mayBeWithWallet = ({ place }: Request) => place === 'wallet' || place === 'dismissed'

/** A phone shows it, and can still approve it. */
export const isOnPhone = ({ phase, attempt, unstored }: Request) =>
  (phase === 'sent' || phase === 'pending') &&
  attempt.purpose === 'task' &&
  attempt.wallet !== 'service' &&
  !unstored.isReplaced

export const isUnsettled = (request: Request) => isLive(request) && !request.outcome

export const isLive = ({ phase }: Request) => phase !== 'ended'

export const sessionOf = ({ sessions }: State, { origin, account = '' }: Request) => sessions.get(origin)?.get(account)

/** Its wallet is in Service Mode, and so has no screen. */
export const isUnattended = (state: State, request: Request) =>
  request.signer !== 'desktop' && sessionOf(state, request)?.mode === 'service'

export const factsFor = ({ meta }: State, { task, unstored }: Request): Facts => ({
  rate: meta.rate,
  current: unstored.current,
  profile: unstored.profile,
  ...(task.type === 'broadcast' && task.facts),
})

/** The broadcast that the relay knows by this id, once its request no longer awaits the wallet. */
export const closedRecordWith = (state: State, uuid: string) =>
  recordsWith(state, KEYS.uuid(uuid)).find(({ finding }) => finding !== 'open')

export const requestsWhere = (state: State, test: (request: Request) => unknown) =>
  [...state.requests.values()].filter(test)

/** The deadline for the user's answer, on the computer's clock. */
export const expiresAt = ({ meta }: State, { phase, deadline }: Request) =>
  (phase === 'pending' || phase === 'asking') && deadline !== undefined
    ? Math.round(meta.nowAt + deadline - meta.now)
    : undefined

/** When the chain stops taking a transaction that is to be signed, on the computer's clock. */
export const lapsesAt = ({ meta }: State, { task }: Request) =>
  task.type === 'transaction' ? Date.parse(`${task.transaction.expiration}Z`) - (meta.skew ?? 0) : Infinity

/** When the wait to learn about its receivers is over, if it is still waiting. */
export const lookupsEnd = ({ meta }: State, { vetting: { lookups } }: Request) =>
  lookups && lookups.until > meta.now && [lookups.listed, lookups.missing, lookups.accounts].includes(undefined)
    ? lookups.until
    : undefined
