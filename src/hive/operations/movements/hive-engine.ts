// What calls to Hive Engine's contracts do with tokens and NFTs.
import { isRecord } from '../../../messages/input.ts'
import { productOf } from '../amounts.ts'
import { type EngineCalls, ENGINE_QUOTE } from '../engine-calls.ts'
import { decimalIn, type Fields, listIn, nameIn, type Part, recordsIn, textIn, withOtherReceivers } from './part.ts'

const tokens =
  (part: Part) =>
  ({ symbol, quantity }: Fields): Part[] => [{ ...part, asset: textIn(symbol), amount: decimalIn(quantity) }]

const tokensTo = (part: Part) => (call: Fields) =>
  tokens({ ...part, to: nameIn(call.to), memo: textIn(call.memo) })(call)

const TRADE: Part = { kind: 'traded', balance: 'liquid', refills: true }

const trade = (symbol: unknown, quantity: unknown) => tokens(TRADE)({ symbol, quantity })

const refund = (): Part[] => [{ kind: 'own', refills: true }]

const pairOf = ({ tokenPair }: Fields) => textIn(tokenPair)?.split(':') ?? []

const nfts = (part: Part, symbol: unknown, ids: unknown): Part[] =>
  listIn(ids).map((id) => ({ ...part, asset: `${textIn(symbol) ?? 'NFT'} #${decimalIn(id) ?? ''}`, amount: '1' }))

const nftsTo = (kind: Part['kind']) => (call: Fields) => {
  const to = call.toType === 'contract' ? undefined : nameIn(call.to)
  return recordsIn(call.nfts).flatMap(({ symbol, ids }) => nfts({ kind, to }, symbol, ids))
}

function buy({ quantity, price }: Fields): Part[] {
  const [count, each] = [decimalIn(quantity), decimalIn(price)]
  return [{ ...TRADE, asset: ENGINE_QUOTE, amount: count && each && productOf(count, each) }]
}

function swap(call: Fields): Part[] {
  if (call.tradeType !== 'exactOutput') return trade(call.tokenSymbol, call.tokenAmount)
  // The pool's price decides what is spent.
  return [{ ...TRADE, asset: pairOf(call).find((symbol) => symbol !== call.tokenSymbol) }]
}

const TABLE = new Map<string, (call: Fields) => Part[]>(
  Object.entries({
    'tokens transfer': tokensTo({ kind: 'paid', balance: 'liquid' }),
    'tokens transferToContract': tokens({ kind: 'paid', balance: 'liquid' }),
    'tokens issue': tokensTo({ kind: 'paid', refills: true }),
    'tokens stake': tokensTo({ kind: 'paid', balance: 'liquid', refills: true }),
    'tokens delegate': tokensTo({ kind: 'lent', balance: 'stake' }),
    'tokens unstake': tokens({ kind: 'own', balance: 'stake' }),
    'tokens undelegate': tokens({ kind: 'own' }),
    'tokens cancelUnstake': refund,
    'market buy': buy,
    'market sell': tokens(TRADE),
    'market marketBuy': ({ quantity }) => trade(ENGINE_QUOTE, quantity),
    'market marketSell': tokens(TRADE),
    'market cancel': refund,
    'marketpools swapTokens': swap,
    'marketpools addLiquidity': (call) =>
      [call.baseQuantity, call.quoteQuantity].flatMap((quantity, at) => trade(pairOf(call)[at], quantity)),
    'marketpools removeLiquidity': refund,
    'hivepegged buy': refund,
    'hivepegged withdraw': ({ quantity }) =>
      tokens({ kind: 'own', balance: 'liquid' })({ symbol: ENGINE_QUOTE, quantity }),
    'nft transfer': nftsTo('paid'),
    'nft delegate': nftsTo('lent'),
    'nft burn': nftsTo('paid'),
    'nftmarket sell': (call) => nfts({ kind: 'traded' }, call.symbol, call.nfts),
    'nftmarket buy': ({ expPriceSymbol: symbol, expPrice: quantity }) =>
      tokens({ kind: 'traded', balance: 'liquid' })({ symbol, quantity }),
  } satisfies Record<string, (call: Fields) => Part[]>),
)

function inCall(call: unknown): Part[] {
  if (!isRecord(call) || !isRecord(call.contractPayload)) return []
  const { contractName, contractAction, contractPayload } = call
  const known = TABLE.get(`${textIn(contractName)} ${textIn(contractAction)}`)?.(contractPayload) ?? []
  return contractAction === 'transferToContract' ? known : withOtherReceivers(known, contractPayload, ['to'])
}

/** Without the active key Hive Engine takes nothing from a balance, but whom a call names is still worth checking. */
export const onHiveEngine = ({ calls, isActive }: EngineCalls): Part[] =>
  calls.flatMap(inCall).map((part) => ({ ...part, via: 'token', ...(!isActive && { balance: undefined }) }))
