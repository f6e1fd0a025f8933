import { costsQuery } from '../../hive/nodes/holdings.ts'
import { queryNodes, type Query } from '../../hive/nodes/client.ts'
import { findPreflightWarnings } from '../../hive/nodes/preflight.ts'
import { movementsIn, paymentsIn } from '../../hive/operations/movements/index.ts'
import type { Engine } from '../../machine/engine.ts'
import { factsFor, isLive, isUnsettled, mayBeWithWallet, type Request, requestsWhere } from '../../machine/view.ts'
import { isOnHive, receiversOf } from '../../messages/movement.ts'
import { tokenNodeUrl, tokenNodeOf } from '../../messages/settings.ts'
import { operationsOf } from '../../messages/task.ts'

/** A request that is answered sooner costs no read, and no read competes with its sending. */
const AFTER_MS = 250

/** Nobody reads a request, approves it and has it in a block sooner. */
const BEFORE_ANY_BLOCK_MS = 1500

/** As long as a node's own cache would give the same answer. */
const FRESH_MS = 6000
/** Costs are a whole day's averages. */
const COSTS_FRESH_MS = 3_600_000
/** How long it can take a node, or Hive Engine behind it, to show what a transaction has brought in. */
const CATCH_UP_MS = 20_000

/** Asks nodes whether a request is likely to fail, as for lack of funds, once its turn has come. No request waits for the answer. */
export function createPreflight({ state, dispatch, limiter }: Engine): () => Promise<unknown> {
  // What an earlier background sent may have been paid since, and then the balance says nothing about it.
  const seen = new WeakSet(requestsWhere(state, mayBeWithWallet))
  /** The requests under way that bring funds in, each with the accounts that get them. */
  const refilling = new Map<Request, string[]>()
  /** For each of those accounts, until when nodes may show less than it has. */
  const behindUntil = new Map<string, number>()
  const answers = new Map<string, Promise<unknown>>()

  const asking =
    (urls: string[]) =>
    <Answer>(query: Query<Answer>) => {
      const key = JSON.stringify([urls, query.method, query.params])
      if (!answers.has(key)) {
        const answer = queryNodes({ urls, limiter: limiter('warning') }, query)
        const forgetIn = (ms: number) => () => setTimeout(() => answers.delete(key), ms)
        answers.set(key, answer)
        answer.then(forgetIn(query.method === costsQuery.method ? COSTS_FRESH_MS : FRESH_MS), forgetIn(0))
      }
      return answers.get(key) as Promise<Answer>
    }

  async function find(request: Request, isBehind: boolean): Promise<void> {
    const [{ id, task, account = '' }, { settings, meta }] = [request, state]
    if (!isUnsettled(request) || request.transaction || !settings.lookUps) return
    const [operations, tokenNode] = [operationsOf(task), tokenNodeOf(settings)]
    // The guard has its own words for a receiver of tokens, and a game has players with no Hive account.
    const payments = paymentsIn(operations).filter(isOnHive)
    const receivers = receiversOf(payments).filter((name) => name !== account && !meta.existing?.includes(name))
    const asked = performance.now()
    const found = await findPreflightWarnings(operations, account, receivers, {
      hive: asking(settings.nodes),
      tokens: tokenNode ? asking([tokenNodeUrl(tokenNode, 'contracts')]) : undefined,
      now: Date.now() + (meta.skew ?? 0),
      isBehind,
      rate: factsFor(state, request).rate,
    })
    // The phone may have paid without our having heard, and then a slow node shows what is left afterwards.
    const isLate = mayBeWithWallet(request) && performance.now() - asked > BEFORE_ANY_BLOCK_MS
    const preflight = found.filter(({ is }) => !isLate || is === 'size' || is === 'receiver')
    if (preflight.length > 0) dispatch({ type: 'preflight', id, preflight })
  }

  function noteRefills(request: Request): void {
    const [operations, { account = '' }] = [operationsOf(request.task), request]
    const ownReceivers = receiversOf(paymentsIn(operations)).filter((name) => state.meta.accounts?.includes(name))
    const accounts = movementsIn(operations).some(({ refills }) => refills) ? [account, ...ownReceivers] : ownReceivers
    if (accounts.length > 0) refilling.set(request, accounts)
  }

  function followRefills({ now }: { now: number }): void {
    for (const [account, until] of behindUntil) if (until <= now) behindUntil.delete(account)
    for (const [request, accounts] of refilling) {
      for (const account of accounts) behindUntil.set(account, now + CATCH_UP_MS)
      if (!isLive(request)) refilling.delete(request)
    }
  }

  return () => {
    const findings: Promise<void>[] = []
    followRefills(state.meta)
    for (const request of state.requests.values()) {
      // Beside a question about a retry, "not enough" would suggest that the first one failed, when it may be what took the funds.
      const isAsked = request.phase === 'asking' && request.vetting.heldBy !== 'retry'
      const isDue = isAsked || (request.place === 'wallet' && isUnsettled(request))
      if (!isDue || seen.has(request) || operationsOf(request.task).length === 0) continue
      seen.add(request)
      const isBehind = behindUntil.has(request.account ?? '')
      noteRefills(request)
      findings.push(new Promise((resolve) => setTimeout(resolve, AFTER_MS)).then(() => find(request, isBehind)))
    }
    return Promise.all(findings)
  }
}
