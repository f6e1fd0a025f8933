import * as v from 'valibot'
import type { Query } from './client.ts'

export const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
const holders = v.array(v.tuple([v.string(), whole]))

export const authority = v.object({ weight_threshold: whole, account_auths: holders, key_auths: holders })

/** Only the fields that an authority change rewrites, so that nodes a block apart still agree. */
export function accountQuery(name: string) {
  const account = v.object({
    name: v.literal(name),
    active: authority,
    posting: authority,
    memo_key: v.string(),
    json_metadata: v.string(),
  })
  const schema = v.pipe(
    v.array(account),
    v.transform(([found]) => found ?? null),
  )
  return { method: 'condenser_api.get_accounts', params: [[name]], schema }
}

/** What a card's notes about a profile or a vote need. */
export const profileQuery = (name: string) => ({
  method: 'condenser_api.get_accounts',
  params: [[name]],
  schema: v.tuple([
    v.object({
      name: v.literal(name),
      json_metadata: v.string(),
      posting_json_metadata: v.string(),
      proxy: v.string(),
      witness_votes: v.array(v.string()),
    }),
  ]),
})

const positiveAsset = (pattern: RegExp) => v.pipe(v.string(), v.regex(pattern), v.regex(/[1-9]/))

export const vestingQuery = {
  method: 'condenser_api.get_dynamic_global_properties',
  params: [],
  schema: v.pipe(
    v.object({
      total_vesting_fund_hive: positiveAsset(/^\d{1,20}\.\d{3} [A-Z]+$/),
      total_vesting_shares: positiveAsset(/^\d{1,20}\.\d{6} VESTS$/),
    }),
    v.transform((totals) => ({ hive: totals.total_vesting_fund_hive, vests: totals.total_vesting_shares })),
  ),
}

export const blockSizeQuery = {
  method: 'database_api.get_dynamic_global_properties',
  params: {},
  schema: v.object({ maximum_block_size: whole }),
}

export type RequestList =
  'get_savings_withdraw_from' | 'get_conversion_requests' | 'get_collateralized_conversion_requests'

export function requestIdsQuery(list: RequestList, account: string): Query<number[]> {
  const field = list === 'get_savings_withdraw_from' ? 'request_id' : 'requestid'
  const id = v.pipe(
    v.object({ [field]: whole }),
    v.transform((request) => Number(request[field])),
  )
  return { method: `condenser_api.${list}`, params: [account], schema: v.array(id) }
}
