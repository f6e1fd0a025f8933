import { updatesIn } from '../../describe/authorities.ts'
import { queryNodes, queryUntilTwoAgree } from '../../hive/nodes/client.ts'
import { accountQuery, vestingQuery } from '../../hive/nodes/queries.ts'
import type { Engine } from '../../machine/engine.ts'
import { type Facts, shownOperationsOf, SOMEONE, type Task } from '../../messages/task.ts'

/** The rate rises by about a ten-thousandth a day. */
const RATE_FRESH_MS = 600_000

const VESTS_FIELDS = ['vesting_shares', 'reward_vests', 'delegation']

/** Asks nodes what a card needs in order to be plain. No request waits for the answer. */
export function createFactFinder({ state, dispatch, limiter }: Engine): () => void {
  const seen = new WeakSet<Task>()
  let isAskingRate = false

  function learn(id: string, asking: Promise<Facts>): Promise<void> {
    return asking.then(
      (facts) => dispatch({ type: 'learnt', id, facts }),
      () => undefined,
    )
  }

  return () => {
    for (const request of state.requests.values()) {
      const { id, task } = request
      if (seen.has(task) || !state.settings.lookUps || (task.type === 'broadcast' && task.facts)) continue
      seen.add(task)
      const [operations, nodes] = [
        shownOperationsOf(request),
        { urls: state.settings.nodes, limiter: limiter('awaited') },
      ]
      const hasVests = operations.some(([, body]) => VESTS_FIELDS.some((field) => field in body))
      const isFresh = Math.abs(state.meta.nowAt - (state.meta.rate?.at ?? 0)) < RATE_FRESH_MS
      if (hasVests && !isFresh && !isAskingRate) {
        isAskingRate = true
        const asking = queryNodes(nodes, vestingQuery).then((rate) => ({ rate }))
        void learn(id, asking).then(() => (isAskingRate = false))
      }
      // One lying node must not make a new authority look unchanged.
      const update = updatesIn(operations).find(({ active, posting, memo_key }) => active ?? posting ?? memo_key)
      if (!update || update.account === SOMEONE) continue
      const agreed = queryUntilTwoAgree(nodes, accountQuery(update.account))
      // A link's account may have been changed in the meantime.
      const asking = agreed.then((current) => ({ current: (request.task === task && current) || undefined }))
      void learn(id, asking)
    }
  }
}
