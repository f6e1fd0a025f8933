import { setsAccess, updatesIn } from '../../hive/access/authorities.ts'
import { accountStatesQuery } from '../../hive/nodes/account-state.ts'
import { queryNodes, queryUntilTwoAgree } from '../../hive/nodes/client.ts'
import { accountQuery, profileQuery, vestingQuery } from '../../hive/nodes/queries.ts'
import { actorOf } from '../../hive/operations/index.ts'
import type { Engine } from '../../machine/engine.ts'
import { isHighStakes, isUnsettled, type Request } from '../../machine/view.ts'
import type { Operation } from '../../messages/provider.ts'
import { type Facts, shownOperationsOf, SOMEONE, type Task } from '../../messages/task.ts'

/** The rate rises by about a ten-thousandth a day, and keys change less often than that. */
const FRESH_MS = 600_000

const VESTS_FIELDS = ['vesting_shares', 'reward_vests', 'delegation']

const needsProfile = ([name, body]: Operation) =>
  /^(account_witness_(vote|proxy)|update_proposal_votes)$/.test(name) ||
  (name.startsWith('account_update') && Boolean(body.json_metadata || body.posting_json_metadata))

/** Asks nodes what a card needs in order to be plain. No request waits for the answer. */
export function createFactFinder({ state, dispatch, limiter }: Engine): () => void {
  const seen = new WeakSet<Task>()
  const asking = new Set<string>()
  const nodes = () => ({ urls: state.settings.nodes, limiter: limiter('awaited') })

  /** For what all requests share. */
  function refresh(what: string, readAt: number | undefined, read: () => Promise<void>): void {
    if (asking.has(what) || Math.abs(state.meta.nowAt - (readAt ?? 0)) < FRESH_MS) return
    asking.add(what)
    void read()
      .catch(() => undefined)
      .then(() => asking.delete(what))
  }

  function learn(request: Request, reading: Promise<Facts>): void {
    const { id, task } = request
    // A link's account may have been changed in the meantime.
    reading.then(
      (facts) => request.task === task && dispatch({ type: 'learnt', id, facts }),
      () => undefined,
    )
  }

  function findFor(request: Request): void {
    const [operations, { id, task, account, vetting }] = [shownOperationsOf(request), request]
    if (operations.some(([, body]) => VESTS_FIELDS.some((field) => field in body))) {
      refresh('', state.meta.rate?.at, async () =>
        dispatch({ type: 'learnt', id, facts: { rate: await queryNodes(nodes(), vestingQuery) } }),
      )
    }
    // A later payment's memo can then be checked without a wait.
    if (account && isHighStakes(task) && !(vetting.lookups && !vetting.lookups.accounts)) {
      refresh(account, state.meta.publicKeys?.find((one) => one.account === account)?.at, async () => {
        for (const read of await queryNodes(nodes(), accountStatesQuery([account])))
          dispatch({ type: 'accountRead', account: read })
      })
    }
    const subject = operations.filter(needsProfile).map(actorOf)[0]
    if (subject && subject !== SOMEONE)
      learn(
        request,
        queryNodes(nodes(), profileQuery(subject)).then(([profile]) => ({ profile })),
      )
    // One lying node must not make a new authority look unchanged.
    const updated = updatesIn(operations).find(setsAccess)?.account
    if (updated && updated !== SOMEONE)
      learn(
        request,
        queryUntilTwoAgree(nodes(), accountQuery(updated)).then((current) => ({ current: current ?? undefined })),
      )
  }

  return () => {
    if (state.settings.awaitsAgreement) return
    for (const request of state.requests.values()) {
      const { task, signer } = request
      if (seen.has(task) || !state.settings.lookUps || (task.type === 'broadcast' && task.facts)) continue
      seen.add(task)
      if (signer !== 'desktop' && isUnsettled(request)) findFor(request)
    }
  }
}
