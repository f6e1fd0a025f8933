// The reads that show what an account has.
import * as v from 'valibot'
import { plainObject } from '../../messages/input.ts'
import { withDecimals } from '../operations/amounts.ts'
import type { Query } from './client.ts'
import { TOKEN_DECIMALS } from '../operations/spending.ts'

export const asset = v.pipe(v.string(), v.regex(/^\d{1,20}\.\d{3,6} [A-Z]+$/))
/** Nodes write a large integer as a string. */
export const large = v.pipe(
  v.union([v.number(), v.string()]),
  v.transform(String),
  v.regex(/^-?\d{1,20}$/),
  v.transform((digits) => BigInt(digits)),
)

/** Which of these accounts exist. */
export const existingQuery = (names: string[]): Query<string[]> => ({
  method: 'condenser_api.get_accounts',
  params: [names],
  schema: v.array(
    v.pipe(
      v.object({ name: v.string() }),
      v.transform(({ name }) => name),
    ),
  ),
})

export const balancesQuery = (name: string) => ({
  method: 'condenser_api.get_accounts',
  params: [[name]],
  schema: v.tuple([
    v.object({
      balance: asset,
      hbd_balance: asset,
      savings_balance: asset,
      savings_hbd_balance: asset,
      vesting_shares: asset,
      delegated_vesting_shares: asset,
      to_withdraw: large,
      withdrawn: large,
    }),
  ]),
})

/** The list starts at that delegatee, or at the next one if there is no such delegation. */
export const delegationsQuery = (delegator: string, delegatee: string) => ({
  method: 'condenser_api.get_vesting_delegations',
  params: [delegator, delegatee, 1],
  schema: v.array(v.object({ delegatee: v.string(), vesting_shares: asset })),
})

export const creditsQuery = (name: string) => ({
  method: 'rc_api.find_rc_accounts',
  params: { accounts: [name] },
  schema: v.object({
    rc_accounts: v.tuple([
      v.object({ max_rc: large, rc_manabar: v.object({ current_mana: large, last_update_time: large }) }),
    ]),
  }),
})

/** What each kind of operation cost on the last day, on average. */
export const costsQuery = {
  method: 'rc_api.get_rc_stats',
  params: {},
  schema: v.pipe(
    v.object({ rc_stats: v.object({ ops: plainObject }) }),
    v.transform(({ rc_stats: { ops } }) => (name: string) => {
      const { success, output } = v.safeParse(v.object({ avg_cost: large }), ops[`${name}_operation`])
      return success ? output.avg_cost : 0n
    }),
  ),
}

const quantity = v.pipe(
  v.string(),
  v.transform((digits) => withDecimals(digits, TOKEN_DECIMALS)),
  v.string(),
)

/** For the `/contracts` of a Hive Engine node. */
export const tokensQuery = (account: string, symbol: string) => ({
  method: 'findOne',
  params: { contract: 'tokens', table: 'balances', query: { account, symbol } },
  schema: v.nullable(v.object({ balance: quantity, stake: quantity })),
})
