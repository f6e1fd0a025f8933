// The reads that list what goes on with an account without its owner's phone.
import * as v from 'valibot'
import { type AllAuthorities, type Grant, holdersIn } from '../access/grants.ts'
import { decimalOf } from '../operations/amounts.ts'
import { routesQuery } from './account-state.ts'
import type { Query } from './client.ts'
import { asset, large } from './holdings.ts'
import { authority, whole } from './queries.ts'

export type RunQuery = <Answer>(query: Query<Answer>) => Promise<Answer>

const PAGE = 1000
/** Nodes allow only so many reads a minute. */
const MOST_PAGES = 30

const time = v.pipe(
  v.string(),
  v.transform((text) => Date.parse(`${text}Z`)),
  v.finite(),
)
const name = v.pipe(v.string(), v.maxLength(16))

export const grantsQuery = (account: string) => ({
  method: 'condenser_api.get_accounts',
  params: [[account]],
  schema: v.array(
    v.object({
      name: v.literal(account),
      ...{ owner: authority, active: authority, posting: authority, proxy: name },
      ...{
        next_vesting_withdrawal: time,
        to_withdraw: v.pipe(large, v.transform(String)),
        withdrawn: v.pipe(large, v.transform(String)),
      },
    }),
  ),
})

export type AccountRecord = v.InferOutput<ReturnType<typeof grantsQuery>['schema']>[number] & AllAuthorities

export function grantsOn(account: AccountRecord): Grant[] {
  const [{ proxy, next_vesting_withdrawal: due }, left] = [
    account,
    BigInt(account.to_withdraw) - BigInt(account.withdrawn),
  ]
  return [
    ...holdersIn(account),
    ...(proxy ? [{ kind: 'proxy', to: proxy } as const] : []),
    ...(due > 0 && left > 0n ? [{ kind: 'powerDown', vests: `${decimalOf(left, 6)} VESTS`, due } as const] : []),
  ]
}

const listQuery = <Entries extends v.ObjectEntries>(method: string, params: unknown, entries: Entries) => ({
  method: `condenser_api.${method}`,
  params,
  schema: v.array(v.object(entries)),
})

/** Each page starts with the last row of the one before. Throws if the list has no end in sight. */
async function* inPages(read: (start: string) => Promise<Grant[]>) {
  for (let [start, pages] = ['', 0]; pages < MOST_PAGES; pages++) {
    const rows = await read(start)
    yield rows.filter(({ to }) => to !== start)
    if (rows.length < PAGE) return
    start = rows.at(-1)?.to ?? ''
  }
  throw new RangeError('The list is too long')
}

type List = (account: string, run: RunQuery) => AsyncIterable<Grant[]>

/** Each gives its rows a page at a time, so that what was read before a failure can still be shown. */
export const GRANT_LISTS = {
  async *recovery(account, run) {
    const schema = v.object({ requests: v.array(v.object({ recovery_account: name, effective_on: time })) })
    const { requests } = await run({
      method: 'database_api.find_change_recovery_account_requests',
      params: { accounts: [account] },
      schema,
    })
    yield requests.map((row) => ({ kind: 'recovery', to: row.recovery_account, due: row.effective_on }))
  },
  async *route(account, run) {
    yield (await run(routesQuery(account))).map(({ to, percent }) => ({ kind: 'route', to, percent }))
  },
  async *savings(account, run) {
    const rows = await run(
      listQuery('get_savings_withdraw_from', [account], { to: name, amount: asset, request_id: whole, complete: time }),
    )
    yield rows.map(({ to, amount, request_id, complete }) => ({
      kind: 'savings',
      to,
      amount,
      requestId: request_id,
      due: complete,
    }))
  },
  async *recurrent(account, run) {
    const entries = {
      to: name,
      amount: asset,
      pair_id: v.optional(whole, 0),
      trigger_date: time,
      remaining_executions: whole,
    }
    const rows = await run(listQuery('find_recurrent_transfers', [account], entries))
    yield rows.map(({ to, amount, ...row }) => ({
      kind: 'recurrent',
      to,
      amount,
      pairId: row.pair_id,
      remaining: row.remaining_executions,
      due: row.trigger_date,
    }))
  },
  delegation: (account, run) =>
    inPages(async (start) => {
      const rows = await run(
        listQuery('get_vesting_delegations', [account, start, PAGE], { delegatee: name, vesting_shares: asset }),
      )
      return rows.map((row) => ({ kind: 'delegation', to: row.delegatee, vests: row.vesting_shares }))
    }),
  credits: (account, run) =>
    inPages(async (start) => {
      const rows = await run(
        listQuery('list_rc_direct_delegations', [[account, start], PAGE], {
          from: name,
          to: name,
          delegated_rc: large,
        }),
      )
      return rows
        .filter(({ from }) => from === account)
        .map((row) => ({ kind: 'credits', to: row.to, credits: String(row.delegated_rc) }))
    }),
} satisfies Record<string, List>

export type ListName = keyof typeof GRANT_LISTS
