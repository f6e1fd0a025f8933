// What operations take from an account.
import { isRecord } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { symbolOf, unitsOf, withDecimals } from './amounts.ts'
import { engineCallsIn } from './engine-calls.ts'

/** No token has more. */
export const TOKEN_DECIMALS = 8

export interface Spending {
  from: 'funds' | 'savings' | 'tokens' | 'stake'
  symbol: string
  units: bigint
}

/** The fields that hold what an operation takes from the liquid balances. */
const AMOUNT_FIELDS = new Map<string, string[]>([
  ...'transfer transfer_to_savings transfer_to_vesting recurrent_transfer convert collateralized_convert'
    .split(' ')
    .map((name): [string, string[]] => [name, ['amount']]),
  ['limit_order_create', ['amount_to_sell']],
  ['limit_order_create2', ['amount_to_sell']],
  ['escrow_transfer', ['hbd_amount', 'hive_amount', 'fee']],
  ['account_create', ['fee']],
  ['claim_account', ['fee']],
])

const TOKEN_SOURCES = new Map<string, Spending['from']>([
  ['tokens transfer', 'tokens'],
  ['tokens stake', 'tokens'],
  ['market sell', 'tokens'],
  ['market marketSell', 'tokens'],
  ['tokens unstake', 'stake'],
  ['tokens delegate', 'stake'],
])

function inCoins([name, body]: Operation): Spending[] {
  const isFromSavings = name === 'transfer_from_savings'
  return (isFromSavings ? ['amount'] : (AMOUNT_FIELDS.get(name) ?? [])).map((field) => ({
    from: isFromSavings ? 'savings' : 'funds',
    symbol: symbolOf(String(body[field])),
    units: unitsOf(String(body[field])),
  }))
}

function inTokens(call: unknown): Spending[] {
  if (!isRecord(call) || !isRecord(call.contractPayload)) return []
  const {
    contractName,
    contractAction,
    contractPayload: { symbol, quantity },
  } = call
  const from = TOKEN_SOURCES.get([contractName, contractAction].filter((name) => typeof name === 'string').join(' '))
  const exact = typeof quantity === 'string' && withDecimals(quantity, TOKEN_DECIMALS)
  const isSymbol = typeof symbol === 'string' && /^[A-Z][A-Z0-9.]{0,31}$/.test(symbol)
  return from && exact && isSymbol ? [{ from, symbol, units: unitsOf(exact) }] : []
}

/** One total for each balance. */
export function spendingOf(operations: Operation[]): Spending[] {
  const totals = new Map<string, Spending>()
  for (const operation of operations) {
    const { calls = [], isActive } = engineCallsIn(operation) ?? {}
    for (const one of [...inCoins(operation), ...(isActive ? calls.flatMap(inTokens) : [])]) {
      const balance = `${one.from} ${one.symbol}`
      totals.set(balance, { ...one, units: one.units + (totals.get(balance)?.units ?? 0n) })
    }
  }
  return [...totals.values()]
}

/** These bring funds in, so what follows them may spend more than the account has now. */
export const refills = ([name]: Operation) =>
  ['claim_reward_balance', 'limit_order_cancel', 'cancel_transfer_from_savings'].includes(name)
