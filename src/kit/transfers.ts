// What a payment is, for both ways of finding one.
import { isAccountName, normaliseAccount } from '../hive/account-name.ts'
import { isTokenSymbol, isZero, readAsset, shortestDecimal } from '../hive/operations/amounts.ts'
import { DEFAULT_SETTINGS, DEFAULT_TOKEN_NODE } from '../messages/settings.ts'
import { distinctNodes } from './nodes.ts'

export interface Payment {
  /** The id of its transaction on Hive. */
  id: string
  block: number
  from: string
  to: string
  /** HIVE and HBD have three decimals, and a token only those that it needs. */
  amount: string
  memo: string
}

const MESSAGES = {
  malformed: 'That is not the id of a transaction.',
  not_yet: 'The nodes do not show the payment in an irreversible block yet. Ask again, and do not pay again.',
  wrong_payment: 'What was found is not the transfer that is owed.',
  already_claimed: 'This payment has already been claimed.',
  node_error: 'Too few nodes answered. Ask again, and do not pay again.',
}

export type PaymentErrorCode = keyof typeof MESSAGES

export class PaymentError extends Error {
  override readonly name = 'PaymentError'
  readonly code: PaymentErrorCode
  /** For `wrong_payment` and `already_claimed`: the transfers that were found. */
  readonly transfers: Payment[]

  constructor(code: PaymentErrorCode, transfers: Payment[] = []) {
    super(MESSAGES[code])
    this.code = code
    this.transfers = transfers
  }
}

export interface HiveEngineServers {
  nodes: readonly string[]
  /** The history service, in which `findPayment` looks for transfers. The nodes then confirm each. */
  history?: string
}

export interface NodeOptions {
  /** Two of them must agree, unless there is only one. Defaults to four public ones. */
  nodes?: readonly string[]
  /** For tokens. Defaults to public servers, unless you name your own `nodes`. */
  hiveEngine?: HiveEngineServers
}

const PUBLIC_HIVE_ENGINE = {
  nodes: [DEFAULT_TOKEN_NODE, 'https://herpc.dtools.dev', 'https://api.primersion.com'],
  history: 'https://history.hive-engine.com',
}

export interface Servers {
  hive: string[]
  /** Only for a payment in tokens. */
  tokens?: { nodes: string[]; history?: string }
}

export const isCoins = (amount: string) => readAsset(amount, 'HIVE or HBD') !== undefined

/** Whoever has chosen their own Hive nodes would not expect other servers to be asked. */
export function serversFor(
  amount: string,
  { nodes, hiveEngine = nodes ? undefined : PUBLIC_HIVE_ENGINE }: NodeOptions,
): Servers {
  const hive = distinctNodes(nodes ?? DEFAULT_SETTINGS.nodes)
  if (isCoins(amount)) return { hive }
  if (!hiveEngine) throw new TypeError('hiveEngine must be given for a token, since nodes is')
  return { hive, tokens: { ...hiveEngine, nodes: distinctNodes(hiveEngine.nodes) } }
}

/** One spelling for each amount. A token's quantity is on the chain as it was typed. */
export function readAmount(written: unknown): string | undefined {
  const [, quantity, symbol = ''] = /^(\d{1,20}(?:\.\d{1,30})?) (\S+)$/.exec(String(written)) ?? []
  return quantity && isTokenSymbol(symbol)
    ? `${shortestDecimal(quantity)} ${symbol}`
    : readAsset(written, 'HIVE or HBD')
}

export function parseAmount(given: unknown): string {
  const amount =
    typeof given === 'string' ? readAmount(given.trim().replace(/\s+/, ' ').toUpperCase()) : readAmount(given)
  if (!amount || isZero(amount.split(' ')[0] ?? '') || /\.\d{9}/.test(amount))
    throw new TypeError("amount must be above zero, and look like '1.500 HBD', '2 HIVE' or '5 LEO'")
  return amount
}

export function parseAccount(given: unknown, field: string): string {
  const name = typeof given === 'string' ? normaliseAccount(given) : ''
  if (!isAccountName(name)) throw new TypeError(`${field} must be a Hive account name`)
  return name
}

/** The start of an invoice's memo. Only the start counts, so that no transfer can pay two invoices. */
export const referenceIn = (memo: string) => /^inv-[0-9a-f]{24}(?![0-9a-f])/.exec(memo.trimStart())?.[0]
