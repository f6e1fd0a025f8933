import * as v from 'valibot'
import type { Query } from './nodes.ts'

const whole = v.pipe(v.number(), v.integer(), v.minValue(0))
const holders = v.array(v.tuple([v.string(), whole]))

export const authority = v.object({ weight_threshold: whole, account_auths: holders, key_auths: holders })

export type Authority = v.InferOutput<typeof authority>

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

export type Account = NonNullable<v.InferOutput<ReturnType<typeof accountQuery>['schema']>>

const positiveAsset = (pattern: RegExp) => v.pipe(v.string(), v.regex(pattern), v.regex(/[1-9]/))

export const vestingQuery = {
  method: 'condenser_api.get_dynamic_global_properties',
  params: [],
  schema: v.object({
    total_vesting_fund_hive: positiveAsset(/^\d{1,20}\.\d{3} [A-Z]+$/),
    total_vesting_shares: positiveAsset(/^\d{1,20}\.\d{6} VESTS$/),
  }),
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

/** Answers with the number of the block that holds the transaction, or null while there is none. */
export function blockQuery(id: string): Query<number | null> {
  const schema = v.pipe(
    v.object({ status: v.string(), block_num: v.nullish(whole) }),
    v.transform(({ status, block_num }) => (/^within_(ir)?reversible_block$/.test(status) && block_num) || null),
  )
  return { method: 'transaction_status_api.find_transaction', params: { transaction_id: id }, schema }
}
