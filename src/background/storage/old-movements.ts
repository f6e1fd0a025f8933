// Rows of formats 1 to 4 kept only the words of a request. This works out their movements, once, for the migration.
import { productOf } from '../../hive/operations/amounts.ts'
import type { Movement } from '../../messages/movement.ts'
import type { Argument, Phrase } from '../../messages/popup.ts'

type Part = Omit<Movement, 'via' | 'from'> & Partial<Pick<Movement, 'via' | 'from'>>
type Reader = (args: Argument[]) => Part[]

const textOf = (arg?: Argument) => (typeof arg === 'string' ? arg : undefined)

/** Format 1 wrote an amount as one text. */
function amountOf(arg?: Argument): Pick<Movement, 'amount' | 'asset'> {
  const [amount = '', asset] =
    typeof arg === 'string' ? arg.split(' ') : arg && 'number' in arg ? [arg.number, arg.unit] : []
  return { amount: /^\d+(?:\.\d+)?$/.test(amount) ? amount : undefined, asset }
}

const percentOf = (arg?: Argument) => Number(amountOf(arg).amount ?? 0)

/** `amounts` and `to` are places among the arguments. */
const money =
  (part: Part, amounts = [0], to = -1): Reader =>
  (args) =>
    amounts.map((at) => ({ ...part, ...amountOf(args[at]), to: textOf(args[to]) }))

const sent = (part: Part) => money(part, [0], 1)

/** Cards are listed as `a, b`, and NFTs as `CITY #1, #2; STAR #3`. */
const items =
  (kind: Part['kind'], via: 'token' | 'game', to = -1): Reader =>
  (args) =>
    (textOf(args[0]) ?? '').split('; ').flatMap((group) =>
      group.split(', ').map((name): Part => {
        const asset = via === 'game' ? `Card ${name}` : `${group.split(' ')[0]} ${name.split(' ').at(-1)}`
        return { kind, via, asset, amount: '1', to: textOf(args[to]) }
      }),
    )

const PAID: Part = { kind: 'paid', balance: 'liquid' }
const FEE: Part = { kind: 'fee', balance: 'liquid' }
const TRADE: Part = { kind: 'traded', balance: 'liquid' }
const TOKEN_TRADE: Part = { ...TRADE, via: 'token' }

const route: Reader = ([share, to]) => [
  { kind: 'scheduled', percent: percentOf(share), to: textOf(to), replaces: true },
]
const unpriced =
  (via: 'token' | 'game', at: number): Reader =>
  (args) => [{ kind: 'traded', via, asset: textOf(args[at]) ?? amountOf(args[at]).asset }]

const READERS: Record<string, Reader | undefined> = {
  opTransfer: sent({ ...PAID, via: 'transfer' }),
  opToSavings: sent(PAID),
  opPowerUp: sent(PAID),
  opFromSavings: sent({ kind: 'paid', balance: 'savings' }),
  opRecurrent: sent({ kind: 'scheduled', balance: 'liquid' }),
  opDelegate: sent({ kind: 'lent', balance: 'stake' }),
  opPowerDown: money({ kind: 'own', balance: 'stake' }),
  opRoute: route,
  opRouteVested: route,
  beneficiary: ([to, share]) => [{ kind: 'scheduled', via: 'share', percent: percentOf(share), to: textOf(to) }],
  opConvert: money(TRADE),
  opConvertTo: money(TRADE),
  opOrder: money(TRADE),
  opOrderAtRate: money(TRADE),
  opEscrow: money({ kind: 'scheduled', balance: 'liquid' }, [0, 1], 2),
  escrowTerms: money(FEE, [1], 0),
  opEscrowRelease: money({ kind: 'paid' }, [0, 1], 2),
  opCreateProposal: money({ kind: 'scheduled', from: 'hive.fund' }, [1], 2),
  warnProposalFee: money(FEE),
  fee: money(FEE),
  feeShare: ([share]) => [{ kind: 'fee', percent: percentOf(share) }],
  marketFee: money({ ...FEE, via: 'token' }),
  appIssue: sent({ kind: 'paid', via: 'token' }),
  appStake: sent({ ...PAID, via: 'token' }),
  appUnstake: money({ kind: 'own', via: 'token', balance: 'stake' }),
  appUndelegate: money({ kind: 'own', via: 'token' }),
  appWithdrawHive: money({ kind: 'own', via: 'token', balance: 'liquid' }),
  appBuy([count, price]) {
    const [{ amount: many }, { amount: each, asset }] = [amountOf(count), amountOf(price)]
    return [{ ...TOKEN_TRADE, asset, amount: many && each && productOf(many, each) }]
  },
  appSell: money(TOKEN_TRADE),
  appMarketBuy: money(TOKEN_TRADE),
  appMarketSell: money(TOKEN_TRADE),
  appSwap: money(TOKEN_TRADE),
  appSwapForAtLeast: money(TOKEN_TRADE),
  appSwapToGet: unpriced('token', 1),
  appSwapAtMost: unpriced('token', 1),
  appAddLiquidity: money(TOKEN_TRADE, [0, 1]),
  appNftTransfer: items('paid', 'token', 1),
  appNftDelegate: items('lent', 'token', 1),
  appNftBurn: items('paid', 'token'),
  appNftSell: items('traded', 'token'),
  appNftBuy: money(TOKEN_TRADE, [1]),
  appNftBuyAnyPrice: () => [{ ...TOKEN_TRADE }],
  appSmTransfer: sent({ ...PAID, via: 'game' }),
  appSmStakeFor: sent({ ...PAID, via: 'game' }),
  appSmStake: money({ kind: 'own', via: 'game', balance: 'liquid' }),
  appSmUnstake: money({ kind: 'own', via: 'game', balance: 'stake' }),
  appSmDelegate: sent({ kind: 'lent', via: 'game', balance: 'stake' }),
  appSmGiveCards: items('paid', 'game', 1),
  appSmLendCards: items('lent', 'game', 1),
  appSmBurnCards: items('traded', 'game'),
  appSmSellCards: items('traded', 'game'),
  appSmGivePacks: ([count, edition, to]) => [
    { kind: 'paid', via: 'game', amount: amountOf(count).amount, asset: `Pack ${textOf(edition)}`, to: textOf(to) },
  ],
  appSmBuyListings: unpriced('game', 1),
  appSmPurchase: unpriced('game', 2),
  appSmRent: unpriced('game', 2),
}

/** What a line beneath an operation's own says of its movements. */
function amendment({ key, args = [] }: Phrase): Partial<Part> | undefined {
  if (key === 'memo' || key === 'withdrawnTo') return { memo: textOf(args[0])?.replace(/^#.*/s, '#') }
  if (key === 'privateMemo') return { memo: '#' }
  if (key === 'inVests') return amountOf(args[0])
  if (key === 'warnNeedsActive') return { balance: undefined }
  return key === 'escrowParties' || key === 'onBehalfOf' ? { from: textOf(args[0]) } : undefined
}

/** Hive and Hive Engine had the same words for a transfer and a delegation, so the asset tells them apart. */
function completed(part: Part, account: string): Movement {
  const { kind, from = account, to, asset = '' } = part
  const isToken = (kind === 'lent' || part.via === 'transfer') && !/^(?:HIVE|HBD|HP|VESTS)$/.test(asset)
  const via = isToken && part.via !== 'game' ? 'token' : (part.via ?? 'operation')
  const replaces = kind === 'lent' && via === 'operation' ? true : part.replaces
  return JSON.parse(JSON.stringify({ ...part, from, via, replaces, kind: to === from ? 'own' : kind })) as Movement
}

export function movementsInWords(summary: Phrase[], account = ''): Movement[] {
  const all: Part[] = []
  let latest: Part[] = []
  for (const line of summary) {
    const parts = READERS[line.key]?.(line.args ?? []) ?? []
    all.push(...parts)
    latest = line.minor || line.tone ? [...latest, ...parts] : parts
    // An escrow names its payer before the line that names whoever acts on it.
    const changes = line.key === 'onBehalfOf' && latest[0]?.from ? undefined : amendment(line)
    for (const part of latest) Object.assign(part, changes)
  }
  return all.filter(({ amount = '1' }) => /[1-9]/.test(amount)).map((part) => completed(part, account))
}
