// The actions that give away or spend, by `id`, as the game's own client (splinterlands-js) writes them.
import * as v from 'valibot'
import { type Action, action, name, tableOf, text } from './action.ts'
import { count, detail, type Line, memoLine, percent, say } from './phrases.ts'

const number = v.pipe(v.union([text, v.number()]), v.transform(String), v.regex(/^\d{1,30}(\.\d{1,20})?$/))
const names = v.pipe(v.array(name), v.nonEmpty())

/** The client adds its name and a random id to each. */
const sm = <Entries extends v.ObjectEntries>(
  entries: Entries,
  describe: (payload: v.InferOutput<v.ObjectSchema<Entries, undefined>>) => Line | Line[],
): Action => action(entries, describe, ['app', 'sm_id', 'n'])

const cardsTo = (key: string) => sm({ cards: names, to: name }, ({ cards, to }) => say(key, cards.join(', '), to))

export const SPLINTERLANDS_ACTIONS = tableOf({
  sm_token_transfer: sm(
    { to: name, qty: number, token: name, type: v.optional(v.literal('withdraw')), memo: v.optional(text) },
    // A withdrawal goes to a bridge's account, and its memo says where to from there.
    ({ to, qty, token, type, memo }) => [
      say('appSmTransfer', count(qty, token), to),
      ...(type && memo ? [detail('withdrawnTo', memo)] : memoLine(memo)),
    ],
  ),
  sm_gift_cards: cardsTo('appSmGiveCards'),
  sm_delegate_cards: cardsTo('appSmLendCards'),
  sm_gift_packs: sm({ edition: number, qty: number, to: name }, (op) =>
    say('appSmGivePacks', count(op.qty), op.edition, op.to),
  ),
  sm_burn_cards: sm({ cards: names }, ({ cards }) => say('appSmBurnCards', cards.join(', '))),
  sm_sell_cards: sm({ cards: names, price: number, currency: name, fee_pct: number }, (op) =>
    say('appSmSellCards', op.cards.join(', '), count(op.price, op.currency), percent(Number(op.fee_pct))),
  ),
  // Its client does not say in which unit the price is.
  sm_market_purchase: sm({ items: names, price: number, currency: name }, (op) => [
    say('appSmBuyListings', count(op.items.length), op.currency),
    detail('statedPrice', count(op.price)),
  ]),
  sm_purchase: sm({ type: name, qty: number, currency: name }, (op) =>
    say('appSmPurchase', count(op.qty), op.type, op.currency),
  ),
})
