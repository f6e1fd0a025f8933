// What Splinterlands' actions do with tokens, cards and packs. The game can move those with the posting key.
import { isRecord, tryJson } from '../../../messages/input.ts'
import { decimalIn, type Fields, listIn, nameIn, type Part, recordsIn, textIn, withOtherReceivers } from './part.ts'

const tokens = (kind: Part['kind'], { token, qty, memo }: Fields, to?: unknown, balance?: Part['balance']): Part[] => [
  { kind, to: nameIn(to), asset: textIn(token), amount: decimalIn(qty), memo: textIn(memo), balance },
]

const cards =
  (kind: Part['kind']) =>
  (action: Fields): Part[] =>
    listIn(action.cards).map((id) => ({ kind, to: nameIn(action.to), asset: `Card ${textIn(id) ?? ''}`, amount: '1' }))

/** The game sets the price. Where an action states one, its client does not say in which unit. */
const purchase = ({ currency }: Fields): Part[] => [{ kind: 'traded', asset: textIn(currency) }]

const TABLE = new Map<string, (action: Fields) => Part[]>(
  Object.entries({
    sm_token_transfer: (action) => tokens('paid', action, action.to, 'liquid'),
    sm_token_transfer_multi: ({ multi }) =>
      recordsIn(multi).flatMap(({ token, to }) =>
        recordsIn(to).flatMap((share) => tokens('paid', { ...share, token }, share.name, 'liquid')),
      ),
    sm_stake_tokens: (action) => tokens(nameIn(action.to_player) ? 'paid' : 'own', action, action.to_player, 'liquid'),
    sm_unstake_tokens: (action) => tokens('own', action, undefined, 'stake'),
    sm_delegate_tokens: (action) => tokens('lent', action, action.to, 'stake'),
    sm_undelegate_tokens: (action) => tokens('own', action),
    sm_gift_cards: cards('paid'),
    sm_delegate_cards: cards('lent'),
    sm_gift_packs: ({ edition, qty, to }) => tokens('paid', { token: `Pack ${decimalIn(edition) ?? ''}`, qty }, to),
    sm_burn_cards: cards('traded'),
    sm_sell_cards: cards('traded'),
  } satisfies Record<string, (action: Fields) => Part[]>),
)

/** These spend or destroy something whatever their fields hold. */
const SPENDING = /^sm_(?:burn_cards|sell_cards|market_purchase|market_rent|purchase(?:_\w+)?)$/

export function inSplinterlands(id: string, json: string): Part[] {
  const given = tryJson(json)
  const action = isRecord(given) ? given : {}
  const listed = TABLE.get(id)?.(action) ?? []
  const known = listed.length === 0 && SPENDING.test(id) ? purchase(action) : listed
  const fields = ['to', 'to_player', ...(id === 'sm_token_transfer_multi' ? ['name'] : [])]
  return withOtherReceivers(known, given, fields).map((part) => ({ ...part, via: 'game' }))
}
