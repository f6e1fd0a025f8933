// The accounts that wallets, Hive Engine and the block explorer take for exchanges. None is an exchange's own word.
import type { Payment } from '../messages/movement.ts'

/** The accounts that take deposits, each with its exchange. */
export const DEPOSIT_ACCOUNTS = new Map(
  Object.entries({
    bdhivesteem: 'Binance',
    deepcrypto8: 'Binance',
    'user.dunamu': 'Upbit',
    upbitsusers: 'Upbit',
    'upbit-exchange': 'Upbit',
    bithumbrecv2: 'Bithumb',
    indodaxhive: 'Indodax',
    xt9998: 'XT',
    gateiodeposit: 'Gate.io',
    'huobi-pro': 'HTX',
    mxchive: 'MEXC',
    bitgethive: 'Bitget',
    coinexdeposit: 'CoinEx',
    probithive: 'ProBit',
    probitsteem: 'ProBit',
    bittrex: 'Bittrex',
    poloniex: 'Poloniex',
    blocktrades: 'BlockTrades',
    changelly: 'Changelly',
    'gopax-deposit': 'GOPAX',
    'hitbtc-exchange': 'HitBTC',
    onepagex: 'OnePageX',
    bitvavo: 'Bitvavo',
    ionomy: 'Ionomy',
    orinoco: 'Orinoco',
  }),
)

/** The accounts from which exchanges pay out, or in which they store. People copy these from a withdrawal in their history. */
export const WITHDRAWAL_ACCOUNTS = new Map(
  Object.entries({
    'binance-hot': 'Binance',
    'binance-hot2': 'Binance',
    'huobi-withdrawal': 'HTX',
    'htx-withdraw-1': 'HTX',
    upbitshotwallet1: 'Upbit',
    upbitshotwallet2: 'Upbit',
    upbitshotwallet3: 'Upbit',
    'cold.dunamu': 'Upbit',
    bithumbsend4: 'Bithumb',
  }),
)

/** A source calls each of these inactive, or a former address. */
export const FORMER_ADDRESSES = ['deepcrypto8', 'bittrex', 'poloniex', 'ionomy']

/** HBD deposits to these two are on the chain. For the others, no source names any coin but HIVE. */
const TAKE_HBD = ['Upbit', 'Orinoco']

export const takesCoin = (exchange: string, coin: string) => coin === 'HIVE' || TAKE_HBD.includes(exchange)

export const belongsToExchange = (name = '') => DEPOSIT_ACCOUNTS.has(name) || WITHDRAWAL_ACCOUNTS.has(name)

/** A plain transfer with a memo, in a coin that the exchange takes. */
export function isProperDeposit({ to, via, memo = '', asset = '' }: Payment): boolean {
  const exchange = DEPOSIT_ACCOUNTS.get(to)
  return exchange !== undefined && via === 'transfer' && memo.trim() !== '' && takesCoin(exchange, asset)
}
