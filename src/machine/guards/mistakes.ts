// What nobody could undo, and the user probably does not mean. All that is wrong with one request is one question.
import { say } from '../../describe/phrases.ts'
import { DEPOSIT_ACCOUNTS, FORMER_ADDRESSES } from '../../hive/exchanges.ts'
import { receiversOf } from '../../messages/movement.ts'
import type { Phrase } from '../../messages/popup.ts'
import { lookupsEnd, mayBeWithWallet } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, type LookupsWanted, PASS } from './guard.ts'
import { isKnown } from './known-names.ts'
import { holdsPassword, lacksKeysToTry } from './password.ts'
import { aboutReceivers, mustExist, paymentsOf } from './receiver.ts'
import { accessConsequencesOf, accountStateOf, accountsAtStake, holdersNamedBy, locksOut } from './takeover.ts'
import { aboutWholeBalances, largeSumsToStrangers } from './whole-balance.ts'

/** Each takes a read of its own, and a wallet signs for one account. */
const MOST_ROUTE_READS = 4

const isOver = (state: State, request: Request) => request.vetting.lookups && lookupsEnd(state, request) === undefined

export const topicOf = ({ key, args }: Phrase) => JSON.stringify([key, args])

export const withoutRepeats = (lines: Phrase[]) => [...new Map(lines.map((line) => [topicOf(line), line])).values()]

function lookupsFor(state: State, request: Request): LookupsWanted | undefined {
  const names = [...new Set([...receiversOf(paymentsOf(request)), ...holdersNamedBy(request)])]
  const { updated, poweredDown } = accountsAtStake(request)
  const payers = largeSumsToStrangers(state, request).map(({ payer }) => payer)
  const forKeys = request.account && lacksKeysToTry(state, request) ? [request.account] : []
  const accounts = state.settings.lookUps ? [...new Set([...updated, ...poweredDown, ...payers, ...forKeys])] : []
  const unseen = mustExist(state, request)
  if (accounts.length + unseen.length === 0 && names.every((name) => isKnown(state, name))) return undefined
  return {
    names,
    mustExist: unseen,
    accounts,
    withRoutes: poweredDown.slice(0, MOST_ROUTE_READS),
    mustAgree: updated.length > 0,
  }
}

const aboutAccount = (state: State, request: Request) => [
  ...accessConsequencesOf(state, request).filter(({ tone }) => !tone),
  ...aboutWholeBalances(state, request),
]

/** What has once been put to the user stays, whatever is forgotten or learnt meanwhile. */
const concernsAbout = (state: State, request: Request) =>
  withoutRepeats([
    ...(request.vetting.concerns ?? []),
    ...aboutAccount(state, request),
    // The list ships with the extension, so only a fault keeps it from loading. That must not let a listed name through.
    ...(isOver(state, request) && !request.vetting.lookups?.listed ? [say('concernUnchecked')] : []),
    ...aboutReceivers(state, request),
  ])

/** The checks that a node had to answer, and did not in time. */
function uncheckedOf(state: State, request: Request): Phrase[] {
  if (!isOver(state, request) || !state.settings.lookUps) return []
  const { missing, accounts } = request.vetting.lookups ?? {}
  const lacksRoutes = accountsAtStake(request).poweredDown.some((name) => !accountStateOf(request, name)?.routes)
  return [
    ...(missing ? [] : [say('warnReceiverUnchecked')]),
    ...(!accounts && largeSumsToStrangers(state, request).length > 0 ? [say('warnBalanceUnchecked')] : []),
    ...(!accounts && lacksKeysToTry(state, request) ? [say('warnPasswordUnchecked')] : []),
    ...(lacksRoutes ? [say('warnRoutesUnchecked')] : []),
  ]
}

export const MISTAKES: Guard = {
  name: 'receiver',
  rule(state, request, agreed) {
    if (holdsPassword(state, request)) return { is: 'refuse', failure: { reason: 'secret' } }
    const wanted = request.vetting.lookups ? undefined : lookupsFor(state, request)
    if (wanted || lookupsEnd(state, request) !== undefined) return { is: 'lookUp', wanted }
    if (locksOut(state, request)) return { is: 'refuse', failure: { reason: 'lockOut' } }
    const concerns = concernsAbout(state, request)
    const topic = concerns.map(topicOf).join()
    if (concerns.length === 0 || agreed === topic) return PASS
    return { is: 'ask', question: { about: 'mistake', concerns }, topic, ms: ASKING_MS.least, concerns }
  },
  notes(state, request) {
    const former = receiversOf(paymentsOf(request)).filter((name) => FORMER_ADDRESSES.includes(name))
    return [
      ...unaskedConcerns(state, request),
      ...former.map((name) => say('warnFormerExchange', name, DEPOSIT_ACCOUNTS.get(name) ?? '')),
      ...uncheckedOf(state, request),
    ]
  },
}

/** What would have been a question, had a node's answer come before the request left. */
export function unaskedConcerns(state: State, request: Request): Phrase[] {
  const { concerns, lookups } = request.vetting
  const asked = new Set(concerns?.map(topicOf))
  const late = [
    ...(lookups?.missing ?? []).map((name) => say('concernNobody', name)),
    ...(lookups?.accounts?.length && mayBeWithWallet(request) ? aboutAccount(state, request) : []),
  ]
  return late.filter((concern) => !asked.has(topicOf(concern)))
}
