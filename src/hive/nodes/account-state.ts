// The reads that show what a request would do to an account.
import * as v from 'valibot'
import type { AccountState, Route } from '../../messages/task.ts'
import { type Nodes, type Query, queryNodes, queryUntilTwoAgree } from './client.ts'
import { asset } from './holdings.ts'
import { authority, whole } from './queries.ts'

export interface AccountReads {
  /** The accounts to read. */
  accounts: string[]
  /** Those of them whose routes are needed too. */
  withRoutes: string[]
  /** One lying node must not make a new authority look unchanged. */
  mustAgree: boolean
}

export const accountStatesQuery = (names: string[]): Query<AccountState[]> => ({
  method: 'condenser_api.get_accounts',
  params: [names],
  schema: v.array(
    v.object({
      name: v.picklist(names),
      ...{ owner: authority, active: authority, posting: authority, memo_key: v.string() },
      ...{ balance: asset, hbd_balance: asset, savings_balance: asset, savings_hbd_balance: asset },
    }),
  ),
})

export const routesQuery = (from: string): Query<Route[]> => ({
  method: 'condenser_api.get_withdraw_routes',
  params: [from, 'outgoing'],
  schema: v.array(
    v.pipe(
      v.object({ to_account: v.string(), percent: whole }),
      v.transform(({ to_account: to, percent }) => ({ from, to, percent })),
    ),
  ),
})

export const publicKeysOf = ({ owner, active, posting, memo_key }: AccountState) => [
  ...[owner, active, posting].flatMap(({ key_auths }) => key_auths.map(([key]) => key)),
  memo_key,
]

/** Nodes a block apart have other balances, and still agree on this. */
const authoritiesIn = (states: AccountState[]) =>
  states.map(({ name, active, posting, memo_key }) => [name, active, posting, memo_key])

export async function readAccountStates(nodes: Nodes, { accounts, withRoutes, mustAgree }: AccountReads) {
  const query = accountStatesQuery(accounts)
  const [states, ...routes] = await Promise.all([
    mustAgree ? queryUntilTwoAgree(nodes, query, authoritiesIn) : queryNodes(nodes, query),
    ...withRoutes.map((name) => queryNodes(nodes, routesQuery(name)).catch(() => undefined)),
  ])
  return states.map((state): AccountState => ({ ...state, routes: routes[withRoutes.indexOf(state.name)] }))
}
