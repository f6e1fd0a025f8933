// Amounts in links. Another spelling is taken, and anything that could be read in two ways is refused.
import { isAccountName } from '../../hive/account-name.ts'
import { hivePowerIn, hivePowerToVests, isTokenSymbol, isZero, withDecimals } from '../../hive/operations/amounts.ts'
import { HIVE_ENGINE_ID } from '../../hive/operations/engine-calls.ts'
import { FailureError } from '../../messages/errors.ts'
import { isRecord } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import type { Facts } from '../../messages/task.ts'

const AMOUNT_FIELDS = new Set(
  `amount fee hbd_amount hive_amount amount_to_sell min_to_receive max_accepted_payout reward_hive reward_hbd
  reward_vests vesting_shares delegation daily_pay base quote account_creation_fee`.split(/\s+/),
)

/** A link in STEEM, SBD or SP was written for another chain, where the same name may be someone else's. */
const AMOUNT = /^(\d+(?:\.\d+)?) *(HIVE|HBD|VESTS|HP)$/

const NO_VESTS = '0.000000 VESTS'

function clearAmount(field: string, given: unknown): string {
  const written = typeof given === 'string' ? given.trim().toUpperCase() : ''
  // Zero is the same in either unit.
  if (field === 'vesting_shares' && /^0+(\.0+)?( *HP)?$/.test(written)) return NO_VESTS
  const [, number = '', unit] = AMOUNT.exec(written) ?? []
  const exact = withDecimals(number, unit === 'VESTS' ? 6 : 3)
  if (exact && (unit !== 'HP' || (field === 'vesting_shares' && !isZero(exact)))) return `${exact} ${unit}`
  throw new FailureError(
    'linkAmount',
    `${field} must be a number and a unit, such as 1.5 HIVE, with no rounding needed.`,
  )
}

function clearAll(body: Operation[1]): Operation[1] {
  const entries = Object.entries(body).map(([field, value]) => {
    // An amount in wax's form is a record too, and says its unit and precision exactly.
    if (!AMOUNT_FIELDS.has(field)) return [field, isRecord(value) ? clearAll(value) : value]
    return [field, isRecord(value) ? value : clearAmount(field, value)]
  })
  return Object.fromEntries(entries) as Operation[1]
}

/** Keychain Mobile takes a transfer whose unit is a token as one on Hive Engine, and invoices rely on that. */
export function asTokenTransfer(operation: Operation): Operation {
  const [name, { from, to, amount, memo = '', ...strays }] = operation
  const [, quantity, symbol = ''] = /^(\d{1,20}(?:\.\d{1,8})?) (\S+)$/.exec(String(amount)) ?? []
  const isPlain =
    typeof to === 'string' && isAccountName(to) && typeof memo === 'string' && Object.keys(strays).length === 0
  if (
    name !== 'transfer' ||
    !quantity ||
    isZero(quantity) ||
    !isTokenSymbol(symbol) ||
    !isPlain ||
    memo.startsWith('#')
  )
    return operation
  const call = { contractName: 'tokens', contractAction: 'transfer', contractPayload: { symbol, to, quantity, memo } }
  return [
    'custom_json',
    { id: HIVE_ENGINE_ID, required_auths: [from], required_posting_auths: [], json: JSON.stringify(call) },
  ]
}

export const withClearAmounts = ([name, body]: Operation): Operation => [name, clearAll(body)]

export const withVests = (operations: Operation[], rate: NonNullable<Facts['rate']>): Operation[] =>
  operations.map(([name, body]) => {
    const power = hivePowerIn([name, body])
    return [name, power ? { ...body, vesting_shares: hivePowerToVests(power, rate.hive, rate.vests) } : body]
  })
