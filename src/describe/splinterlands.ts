// The game's actions by `id`, as its own client (splinterlands-js) writes them and its SPS validator reads them.
import * as v from 'valibot'
import { type Action, action, name, tableOf, text } from './action.ts'
import { count, detail, type Line, memoLine, percent, say } from './phrases.ts'

const number = v.pipe(v.union([text, v.number()]), v.transform(String), v.regex(/^\d{1,30}(\.\d{1,20})?$/))
const names = v.pipe(v.array(name), v.nonEmpty())

/** The client adds its name and a random id to each. */
const sm = <Entries extends v.ObjectEntries>(
  entries: Entries,
  describe: (payload: v.InferOutput<v.ObjectSchema<Entries, undefined>>) => Line | Line[],
  idle: string[] = [],
): Action => action(entries, describe, ['app', 'sm_id', 'n', ...idle])

/** A move in the game, which gives nothing away whatever these fields hold. */
const move = (key: string, fields = '') => sm({}, () => say(key), fields.split(' '))

const TEAM = 'trx_id team_hash summoner monsters secret match_type'
const tokens = { token: name, qty: number }
const shares = v.array(v.strictObject({ name, qty: number, memo: v.optional(text), type: v.optional(name) }))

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
  sm_token_transfer_multi: sm(
    { multi: v.array(v.strictObject({ token: name, to: shares })) },
    ({ multi }) =>
      multi.flatMap(({ token, to }) =>
        to.flatMap((one) => [say('appSmTransfer', count(one.qty, token), one.name), ...memoLine(one.memo)]),
      ),
    ['type'],
  ),
  // A stake of nothing is how its client claims the rewards of staking.
  sm_stake_tokens: sm({ ...tokens, to_player: v.optional(name) }, ({ token, qty, to_player }) => {
    if (to_player) return say('appSmStakeFor', count(qty, token), to_player)
    return Number(qty) === 0 ? say('appSmClaim') : say('appSmStake', count(qty, token))
  }),
  sm_unstake_tokens: sm(tokens, (op) => say('appSmUnstake', count(op.qty, op.token))),
  sm_cancel_unstake_tokens: sm({ token: name }, ({ token }) => say('appSmCancelUnstake', token)),
  sm_delegate_tokens: sm({ ...tokens, to: name }, (op) => say('appSmDelegate', count(op.qty, op.token), op.to)),
  sm_undelegate_tokens: sm({ ...tokens, from: name }, (op) => say('appUndelegate', count(op.qty, op.token), op.from)),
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
  sm_market_rent: sm({ items: names, currency: name, days: number }, (op) =>
    say('appSmRent', count(op.items.length), count(op.days), op.currency),
  ),
  sm_combine_cards: sm({ cards: names }, ({ cards }) => say('appSmCombine', cards.join(', '))),
  sm_combine_all: sm({ card_detail_id: number }, (op) => say('appSmCombineAll', op.card_detail_id), [
    'gold',
    'edition',
  ]),
  sm_undelegate_cards: sm({ cards: names }, ({ cards }) => say('appSmTakeBackCards', cards.join(', '))),
  sm_open_pack: sm({ edition: number }, ({ edition }) => say('appSmOpenPacks', count(1), edition)),
  sm_open_all: sm({ edition: number, qty: number }, (op) => say('appSmOpenPacks', count(op.qty), op.edition)),
  sm_cancel_sell: move('appSmUnlist', 'trx_ids'),
  sm_market_cancel_rental: move('appSmEndRental', 'items'),
  sm_find_match: move('appSmFindMatch', 'match_type opponent settings'),
  sm_accept_challenge: move('appSmAcceptChallenge', 'id'),
  sm_decline_challenge: move('appSmDeclineChallenge', 'id'),
  sm_submit_team: move('appSmSubmitTeam', TEAM),
  sm_team_reveal: move('appSmRevealTeam', TEAM),
  sm_cancel_match: move('appSmCancelMatch'),
  sm_surrender: move('appSmSurrender', 'battle_queue_id'),
  sm_start_quest: move('appSmNewQuest', 'type'),
  sm_refresh_quest: move('appSmNewQuest', 'type'),
  sm_claim_reward: move('appSmClaim', 'type quest_id season'),
  sm_claim_staking_rewards: move('appSmClaim'),
})
