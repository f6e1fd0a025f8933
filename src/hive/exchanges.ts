// The accounts that Keychain, Ecency, Clive, hive.blog and Hive Engine take for exchanges. None is an exchange's own word.

/** The only coin on which those sources agree, for any exchange. */
export const EXCHANGE_COIN = 'HIVE'

export const EXCHANGES = new Map(
  Object.entries({
    bdhivesteem: 'Binance',
    'binance-hot': 'Binance',
    deepcrypto8: 'Binance',
    'user.dunamu': 'Upbit',
    'upbit-exchange': 'Upbit',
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

/** A source calls each of these inactive, or a former address. */
export const FORMER_ADDRESSES = ['deepcrypto8', 'bittrex', 'poloniex', 'ionomy']

/** An exchange keeps its funds in `binance-hot2`, which is no typo and takes no deposits. */
export const belongsToExchange = (name = '') => EXCHANGES.has(name) || name === 'binance-hot2'
