// Hive Engine's actions, by contract and action name, as its contracts read them. Each needs the active key.
import * as v from 'valibot'
import { ENGINE_QUOTE } from '../hive/operations/engine-calls.ts'
import { action as anyAction, name, tableOf, text } from './action.ts'
import { count, detail, memoLine, percent, say } from './phrases.ts'

/** Hive Engine sets `isSignedWithActiveKey` itself, whatever a site has put there. */
const action: typeof anyAction = (entries, describe, idle = []) =>
  anyAction(entries, describe, [...idle, 'isSignedWithActiveKey'])

/** Its contracts also read an exponent or hexadecimal, so any other form is shown raw. */
const quantity = v.pipe(text, v.regex(/^\d{1,30}(\.\d{1,20})?$/))
const symbol = v.pipe(text, v.regex(/^[A-Z][A-Z0-9.]{0,31}$/))
const tokens = { symbol, quantity }
const ids = v.pipe(v.array(name), v.nonEmpty())
const user = v.optional(v.literal('user'))
const instances = { nfts: v.pipe(v.array(v.strictObject({ symbol, ids })), v.nonEmpty()), fromType: user }
const listed = { symbol, nfts: ids }

const tokensOf = (op: { quantity: string; symbol: string }) => count(op.quantity, op.symbol)
const numbered = (symbol: string, ids: string[]) => `${symbol} #${ids.join(', #')}`
const nftsOf = ({ nfts }: { nfts: { symbol: string; ids: string[] }[] }) =>
  nfts.map((one) => numbered(one.symbol, one.ids)).join('; ')

const toAccount = (key: string) =>
  action({ ...tokens, to: name, memo: v.nullish(text) }, (op) => [say(key, tokensOf(op), op.to), ...memoLine(op.memo)])

const order = (key: string) =>
  action({ ...tokens, price: quantity, expiration: v.optional(v.pipe(v.number(), v.safeInteger())) }, (op) => [
    say(key, tokensOf(op), count(op.price, ENGINE_QUOTE)),
    ...(op.expiration === undefined ? [] : [detail('lastsSeconds', count(op.expiration))]),
  ])

const nftsTo = (key: string) => action({ ...instances, to: name, toType: user }, (op) => say(key, nftsOf(op), op.to))

const tokenPair = v.pipe(
  text,
  v.transform((pair) => pair.split(':')),
  v.strictTuple([symbol, symbol]),
)
const tolerance = v.optional(v.pipe(v.union([text, v.number()]), v.transform(String), quantity))

/** Versions of the contract differ in which tolerance they heed, so it is given as the site's word. */
const statedTolerance = (share?: string) => (share ? [detail('statedTolerance', count(share))] : [])

const swap = action(
  {
    tokenPair,
    tokenSymbol: symbol,
    tokenAmount: quantity,
    tradeType: v.picklist(['exactInput', 'exactOutput']),
    minAmountOut: v.optional(quantity),
    maxAmountIn: v.optional(quantity),
    maxSlippage: tolerance,
  },
  ({ tokenPair, tokenSymbol, tokenAmount, tradeType, minAmountOut, maxAmountIn, maxSlippage }) => {
    const other = tokenPair[1 - tokenPair.indexOf(tokenSymbol)]
    const [isInput, exact] = [tradeType === 'exactInput', count(tokenAmount, tokenSymbol)]
    // A limit on the side that is exact would not be the limit that it seems.
    if (!other || (isInput ? maxAmountIn : minAmountOut)) return undefined
    const limit = minAmountOut ?? maxAmountIn
    const line = limit
      ? say(isInput ? 'appSwapForAtLeast' : 'appSwapAtMost', exact, count(limit, other))
      : say(isInput ? 'appSwap' : 'appSwapToGet', exact, other)
    return [line, ...statedTolerance(maxSlippage)]
  },
)

export const ENGINE_ACTIONS = tableOf({
  'tokens transfer': toAccount('opTransfer'),
  'tokens issue': toAccount('appIssue'),
  'tokens stake': toAccount('appStake'),
  'tokens delegate': toAccount('opDelegate'),
  'tokens unstake': action(tokens, (op) => say('appUnstake', tokensOf(op))),
  'tokens cancelUnstake': action({ txID: name }, ({ txID }) => say('appCancelUnstake', txID)),
  'tokens undelegate': action({ ...tokens, from: name }, (op) => say('appUndelegate', tokensOf(op), op.from)),
  'market buy': order('appBuy'),
  'market sell': order('appSell'),
  // Its quantity is what is spent, not what is bought.
  'market marketBuy': action(tokens, (op) => say('appMarketBuy', count(op.quantity, ENGINE_QUOTE), op.symbol)),
  'market marketSell': action(tokens, (op) => say('appMarketSell', tokensOf(op))),
  'market cancel': action({ type: v.picklist(['buy', 'sell']), id: v.union([name, v.number()]) }, ({ id }) =>
    say('opCancelOrder', String(id)),
  ),
  'marketpools swapTokens': swap,
  'marketpools addLiquidity': action(
    {
      tokenPair,
      baseQuantity: quantity,
      quoteQuantity: quantity,
      maxSlippage: tolerance,
      maxPriceImpact: tolerance,
      maxDeviation: tolerance,
    },
    ({ tokenPair: [base, quote], ...op }) => [
      say('appAddLiquidity', count(op.baseQuantity, base), count(op.quoteQuantity, quote)),
      ...statedTolerance(op.maxPriceImpact ?? op.maxSlippage),
    ],
  ),
  'marketpools removeLiquidity': action({ tokenPair, sharesOut: quantity }, (op) =>
    say('appRemoveLiquidity', count(op.sharesOut), op.tokenPair.join(':')),
  ),
  'hivepegged withdraw': action({ quantity }, (op) => say('appWithdrawHive', count(op.quantity, ENGINE_QUOTE))),
  'nft transfer': nftsTo('appNftTransfer'),
  'nft delegate': nftsTo('appNftDelegate'),
  'nft undelegate': action(instances, (op) => say('appNftUndelegate', nftsOf(op))),
  'nft burn': action(instances, (op) => say('appNftBurn', nftsOf(op))),
  'nftmarket sell': action(
    { ...listed, price: quantity, priceSymbol: symbol, fee: v.pipe(v.number(), v.safeInteger()) },
    (op) => say('appNftSell', numbered(op.symbol, op.nfts), count(op.price, op.priceSymbol), percent(op.fee)),
  ),
  'nftmarket changePrice': action({ ...listed, price: quantity }, (op) =>
    say('appNftPrice', numbered(op.symbol, op.nfts), count(op.price)),
  ),
  'nftmarket cancel': action(listed, (op) => say('appNftUnlist', numbered(op.symbol, op.nfts))),
  'nftmarket buy': action(
    { ...listed, marketAccount: name, expPrice: v.optional(quantity), expPriceSymbol: v.optional(symbol) },
    (op) => [
      op.expPrice && op.expPriceSymbol
        ? say('appNftBuy', numbered(op.symbol, op.nfts), count(op.expPrice, op.expPriceSymbol))
        : say('appNftBuyAnyPrice', numbered(op.symbol, op.nfts)),
      detail('marketAccount', op.marketAccount),
    ],
  ),
})
