// Requests that hand the account to someone else, or lock its owner out. They are judged by the account as it is now.
import { describeAccessChanges } from '../../describe/consequences.ts'
import { percent, say } from '../../describe/phrases.ts'
import { accessChangesOf, setsAccess, type Update, updatesIn } from '../../hive/access/authorities.ts'
import { poweringDown, routesSetBy, standingAfter } from '../../hive/access/routes.ts'
import { matchesFingerprint } from '../../hive/fingerprints/account.ts'
import type { Phrase } from '../../messages/popup.ts'
import type { Operation } from '../../messages/provider.ts'
import { type Authorities, type Authority, plannedOperationsOf } from '../../messages/task.ts'
import { expectedAccountOf } from '../ledger/duplicates.ts'
import { factsFor } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import { isOwn } from './known-names.ts'

export const accountStateOf = ({ vetting }: Request, name: string) =>
  vetting.lookups?.accounts?.find((one) => one.name === name)

const accessUpdatesOf = (request: Request) => updatesIn(plannedOperationsOf(request)).filter(setsAccess)

/** A change that we built ourselves comes with the account that it was built on. */
const isBuiltOnAccount = ({ task }: Request) => task.type === 'broadcast' && task.facts?.current !== undefined

/** What a node gave counts as unknown while it lacks a change that we have sent. */
function authoritiesBefore(state: State, request: Request, { account }: Update): Authorities | undefined {
  const { current } = factsFor(state, request)
  const read =
    (!isBuiltOnAccount(request) && accountStateOf(request, account)) ||
    (current?.name === account ? current : undefined)
  const isSent = request.place === 'wallet' || request.place === 'dismissed'
  const expected = account === request.account && !isSent ? expectedAccountOf(state, request) : undefined
  return read && (isBuiltOnAccount(request) || matchesFingerprint(read, expected)) ? read : undefined
}

function changesOf(state: State, request: Request) {
  return accessUpdatesOf(request).map((update) => {
    const before = authoritiesBefore(state, request, update)
    return { changes: accessChangesOf(update, before), isKnown: before !== undefined }
  })
}

export const locksOut = (state: State, request: Request) =>
  changesOf(state, request).some(({ changes }) => changes.some(({ is }) => is === 'impossible'))

/** The accounts that must be read before this request can be judged. */
export function accountsAtStake(request: Request) {
  const updated = isBuiltOnAccount(request) ? [] : accessUpdatesOf(request).map(({ account }) => account)
  return { updated, poweredDown: poweringDown(plannedOperationsOf(request)) }
}

const AUTHORITY_FIELDS = ['owner', 'active', 'posting', 'new_owner_authority']

function empoweredBy([name, body]: Operation): string[] {
  if (name === 'account_witness_proxy') return typeof body.proxy === 'string' && body.proxy ? [body.proxy] : []
  return AUTHORITY_FIELDS.flatMap((field) => (body[field] as Partial<Authority> | undefined)?.account_auths ?? []).map(
    ([holder]) => holder,
  )
}

const GRANTS = /^(account_(update|create|witness_proxy)|create_claimed_account|request_account_recovery)/

const grantsOf = (request: Request) => plannedOperationsOf(request).filter(([name]) => GRANTS.test(name))

/** Every account that it names as a holder or as the proxy. */
export const holdersNamedBy = (request: Request) => [...new Set(grantsOf(request).flatMap(empoweredBy))]

/** A listed holder that is only restated gains nothing, and must not stand in the way of removing another. */
function aboutListed(state: State, request: Request): Phrase[] {
  const gaining = [
    ...changesOf(state, request).flatMap(({ changes }) =>
      changes.flatMap((one) => (one.is === 'gains' ? one.holder : [])),
    ),
    ...grantsOf(request)
      .filter(([name]) => !name.startsWith('account_update'))
      .flatMap(empoweredBy),
  ]
  return [...new Set(gaining)]
    .filter((name) => request.vetting.lookups?.listed?.includes(name))
    .map((name) => say('concernListedHolder', name))
}

function aboutRoutes(state: State, request: Request): Phrase[] {
  const operations = plannedOperationsOf(request)
  const set = routesSetBy(operations)
  const standing = poweringDown(operations).flatMap((name) => accountStateOf(request, name)?.routes ?? [])
  return standingAfter([...standing, ...set])
    .filter(({ from, to }) => to !== from && !isOwn(state, request, to))
    .map((route) =>
      say(set.includes(route) ? 'concernRoute' : 'concernStandingRoute', route.to, percent(route.percent)),
    )
}

/** What it does to who can act for the account. Those with no tone are reasons to ask first. */
export const accessConsequencesOf = (state: State, request: Request): Phrase[] => [
  ...changesOf(state, request).flatMap(({ changes, isKnown }) => describeAccessChanges(changes, isKnown)),
  ...aboutListed(state, request),
  ...aboutRoutes(state, request),
]
