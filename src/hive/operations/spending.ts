// What operations take from an account.
import { isRecord } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { symbolOf, unitsOf, withDecimals } from './amounts.ts'
import { engineCallsIn } from './engine-calls.ts'
import { proposalFee } from './fees.ts'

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
  if (name === 'create_proposal') return [{ from: 'funds', symbol: 'HBD', units: unitsOf(proposalFee(body)) }]
  const isFromSavings = name === 'transfer_from_savings'
  return (isFromSavings ? ['amount'] : (AMOUNT_FIELDS.get(name) ?? [])).map((field) => ({
    from: isFromSavings ? 'savings' : 'funds',
    symbol: symbolOf(String(body[field])),
    units: unitsOf(String(body[field])),
  }))
}

const nameOf = (call: unknown) =>
  isRecord(call) ? [call.contractName, call.contractAction].filter((name) => typeof name === 'string').join(' ') : ''

function inTokens(call: unknown): Spending[] {
  if (!isRecord(call) || !isRecord(call.contractPayload)) return []
  const { symbol, quantity } = call.contractPayload
  const from = TOKEN_SOURCES.get(nameOf(call))
  const exact = typeof quantity === 'string' && withDecimals(quantity, TOKEN_DECIMALS)
  const isSymbol = typeof symbol === 'string' && /^[A-Z][A-Z0-9.]{0,31}$/.test(symbol)
  return from && exact && isSymbol ? [{ from, symbol, units: unitsOf(exact) }] : []
}

/** An order can be filled at once. */
const COIN_REFILLS = /^(claim_reward_balance|cancel_transfer_from_savings|limit_order_.+)$/
/** Trades, and what frees or stakes tokens. */
const TOKEN_REFILLS = /^(market|marketpools) |^(hivepegged buy|tokens (stake|cancelUnstake|issue))$/

/** What each operation, and each call to Hive Engine in it, takes and whether it can bring funds in, in order. */
function stepsOf(operation: Operation): { takes: Spending[]; refills: boolean }[] {
  const { calls = [], isActive } = engineCallsIn(operation) ?? {}
  return [
    { takes: inCoins(operation), refills: COIN_REFILLS.test(operation[0]) },
    ...(isActive ? calls : []).map((call) => ({ takes: inTokens(call), refills: TOKEN_REFILLS.test(nameOf(call)) })),
  ]
}

export const refills = (operation: Operation) => stepsOf(operation).some((step) => step.refills)

/** One total for each balance. It stops where funds may come in, since what follows can spend more than there is now. */
export function spendingOf(operations: Operation[]): Spending[] {
  const totals = new Map<string, Spending>()
  for (const { takes, refills } of operations.flatMap(stepsOf)) {
    for (const one of takes) {
      const balance = `${one.from} ${one.symbol}`
      totals.set(balance, { ...one, units: one.units + (totals.get(balance)?.units ?? 0n) })
    }
    if (refills) break
  }
  return [...totals.values()]
}
