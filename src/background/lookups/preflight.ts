import { costsQuery } from '../../hive/nodes/holdings.ts'
import { queryNodes, type Query } from '../../hive/nodes/client.ts'
import { findPreflightWarnings } from '../../hive/nodes/preflight.ts'
import { paymentsIn, receiversOf } from '../../hive/operations/payments.ts'
import type { Engine } from '../../machine/engine.ts'
import { isUnsettled, type Request } from '../../machine/view.ts'
import { tokenNodeOf } from '../../messages/settings.ts'
import { operationsOf } from '../../messages/task.ts'

/** A request that is answered sooner costs no read, and no read competes with its sending. */
const AFTER_MS = 250

/** As long as a node's own cache would give the same answer. */
const FRESH_MS = 6000
/** Costs are a whole day's averages. */
const COSTS_FRESH_MS = 3_600_000

/** Asks nodes whether a request is likely to fail, as for lack of funds, once its turn has come. No request waits for the answer. */
export function createPreflight({ state, dispatch, limiter }: Engine): () => void {
  const seen = new WeakSet<Request>()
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

  async function find(request: Request): Promise<void> {
    const [{ id, task, account = '' }, { settings, meta }] = [request, state]
    if (!isUnsettled(request) || !settings.lookUps) return
    const [operations, tokenNode] = [operationsOf(task), tokenNodeOf(settings)]
    // The guard has its own words for a receiver of tokens, and a game has players with no Hive account.
    const payments = paymentsIn(operations).filter(({ by }) => by !== 'game' && by !== 'token')
    const receivers = receiversOf(payments).filter((name) => name !== account && !meta.paid?.includes(name))
    const preflight = await findPreflightWarnings(operations, account, receivers, {
      hive: asking(settings.nodes),
      tokens: tokenNode ? asking([`${tokenNode.replace(/\/$/, '')}/contracts`]) : undefined,
      now: Date.now() + (meta.skew ?? 0),
    })
    if (preflight.length > 0) dispatch({ type: 'preflight', id, preflight })
  }

  return () => {
    for (const request of state.requests.values()) {
      const isDue = request.phase === 'asking' || (request.place === 'wallet' && isUnsettled(request))
      if (!isDue || seen.has(request) || operationsOf(request.task).length === 0) continue
      seen.add(request)
      setTimeout(() => void find(request), AFTER_MS)
    }
  }
}
