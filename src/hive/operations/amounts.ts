import { isRecord } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'

const NAIS = new Map<unknown, string>([
  ['@@000000013', 'HBD'],
  ['@@000000021', 'HIVE'],
  ['@@000000037', 'VESTS'],
])

/** Hive still signs its two coins under Steem's names. */
const OLD_SYMBOLS = new Map([
  ['STEEM', 'HIVE'],
  ['SBD', 'HBD'],
])
const TEST_SYMBOLS = new Map([
  ['TESTS', 'HIVE'],
  ['TBD', 'HBD'],
])

/** A double holds this many digits, so only a number that is printed with as many can be dust. */
const DOUBLE_DIGITS = 15
/** As by `toFixed(20)`. A longer number was written by someone, and is not dust. */
const MOST_PRINTED_DIGITS = 32

const withoutLastZeros = (digits: string) => digits.replace(/(?<!0)0+$/, '')

/** The digits of an amount such as '1.500 HIVE' as a whole number of its smallest unit. */
export const unitsOf = (amount: string) => BigInt(amount.replace(/\D/g, ''))

export const isZero = (amount: string) => unitsOf(amount) === 0n

/** HIVE, HBD or VESTS, also for a testnet's amounts. */
export function symbolOf(amount: string): string {
  const symbol = amount.slice(amount.indexOf(' ') + 1)
  return TEST_SYMBOLS.get(symbol) ?? symbol
}

export function decimalOf(units: bigint, decimals: number): string {
  const digits = units.toString().padStart(decimals + 1, '0')
  return decimals ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits
}

/**
 * Writes a number with exactly this many decimals. Undefined when that would take rounding, since money is never
 * rounded. The dust of floating point, as in 0.1 + 0.2, is not a different number.
 */
export function withDecimals(number: string, decimals: number): string | undefined {
  const [, whole, fraction = ''] = /^(\d{1,20})(?:\.(\d+))?$/.exec(number) ?? []
  if (!whole) return undefined
  const units = BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, '0'))
  const rest = withoutLastZeros(fraction.slice(decimals))
  const { length } = withoutLastZeros(whole + fraction).replace(/^0+/, '')
  const isDust = /^(0000|9999)/.test(rest) && length >= DOUBLE_DIGITS && length <= MOST_PRINTED_DIGITS
  if (rest && !isDust) return undefined
  return decimalOf(rest.startsWith('9') ? units + 1n : units, decimals)
}

/** Without the zeros that change nothing, so that equal decimals are equal texts. */
export function shortestDecimal(number: string): string {
  const [whole = '', fraction = ''] = number.split('.')
  const decimals = withoutLastZeros(fraction)
  return (whole.replace(/^0+/, '') || '0') + (decimals && `.${decimals}`)
}

const countDecimals = (number: string) => number.split('.')[1]?.length ?? 0

export const productOf = (a: string, b: string) =>
  shortestDecimal(decimalOf(unitsOf(a) * unitsOf(b), countDecimals(a) + countDecimals(b)))

const decimalsOf = (symbol?: string) => (symbol === 'VESTS' ? 6 : 3)

/** `{ amount, precision, nai }`, which wax writes and no wallet can serialise. */
function fromNai({ amount, precision, nai }: Record<string, unknown>): string | undefined {
  const symbol = NAIS.get(nai)
  const digits = typeof amount === 'string' || Number.isSafeInteger(amount) ? String(amount) : ''
  if (!symbol || precision !== decimalsOf(symbol) || !/^\d{1,20}$/.test(digits)) return undefined
  return `${decimalOf(BigInt(digits), decimalsOf(symbol))} ${symbol}`
}

/** Hive's own units, under any of their names, are never taken for a Hive Engine token. */
export const isTokenSymbol = (symbol: string) =>
  /^[A-Z][A-Z0-9.]{0,9}$/.test(symbol) && !/^(HIVE|HBD|HP|VESTS|STEEM|SBD|SP|TESTS|TBD)$/.test(symbol)

/** An amount as wallets take it, if it is one of these symbols. */
export function readAsset(value: unknown, symbols: string): string | undefined {
  const written = isRecord(value) ? fromNai(value) : value
  const [, number = '', named = ''] = (typeof written === 'string' && /^([\d.]+) ([A-Z]+)$/.exec(written)) || []
  const symbol = OLD_SYMBOLS.get(named) ?? named
  const exact = withDecimals(number, decimalsOf(symbol))
  return exact && symbols.split(' or ').includes(symbolOf(symbol)) ? `${exact} ${symbol}` : undefined
}

const roundedRatio = (amount: string, times: string, over: string) =>
  (2n * unitsOf(amount) * unitsOf(times) + unitsOf(over)) / (2n * unitsOf(over))

/** With three decimals, rounded half up. */
export const vestsToHivePower = (vests: string, totalHive: string, totalVests: string) =>
  decimalOf(roundedRatio(vests, totalHive, totalVests), 3)

/** The number in a link's delegation or power-down that is still written in HP. */
export function hivePowerIn([name, { vesting_shares }]: Operation): string | undefined {
  const hasShares = name === 'delegate_vesting_shares' || name === 'withdraw_vesting'
  return hasShares && typeof vesting_shares === 'string' ? /^([\d.]+) HP$/.exec(vesting_shares)?.[1] : undefined
}

/** Converts Hive Power with three decimals to VESTS, exactly, rounding half up in the sixth decimal. */
export const hivePowerToVests = (hivePower: string, totalHive: string, totalVests: string) =>
  `${decimalOf(roundedRatio(hivePower, totalVests, totalHive), 6)} VESTS`
