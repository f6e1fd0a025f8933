import { expect, test } from 'vitest'
import { movementsIn, movementsOf, spendsFunds } from '../../../src/hive/operations/movements/index.ts'
import { engine, game, like, OPERATIONS } from '../../support/operations.js'

const inBrief = ({ kind, from, to, amount, percent, asset, balance }) =>
  [kind, `${from}>${to ?? ''}`, amount ?? (percent && `${percent}%`), asset, balance && `(${balance})`]
    .filter(Boolean)
    .join(' ')

test('every operation of Hive that moves money says how', () => {
  const all = OPERATIONS.flatMap((operation) => movementsOf(operation).map((one) => `${operation[0]}: ${inBrief(one)}`))
  expect([...new Set(all)]).toEqual([
    'comment_options: scheduled alice>bob 5%',
    'comment_options: scheduled alice>carol 1%',
    'claim_reward_balance: own alice>alice 1.000 HBD',
    'claim_reward_balance: own alice>alice 1652.631570 VESTS',
    'transfer: paid alice>bob 1.500 HBD (liquid)',
    'transfer_to_savings: paid alice>bob 1.500 HBD (liquid)',
    'transfer_from_savings: paid alice>bob 1.500 HBD (savings)',
    'cancel_transfer_from_savings: own alice>',
    'recurrent_transfer: scheduled alice>bob 1.500 HBD (liquid)',
    'transfer_to_vesting: paid alice>bob 2.000 HIVE (liquid)',
    'withdraw_vesting: own alice>alice 16526.315701 VESTS (stake)',
    'delegate_vesting_shares: lent alice>bob 165263.157014 VESTS (stake)',
    'set_withdraw_vesting_route: scheduled alice>bob 25%',
    'convert: traded alice> 3.000 HBD (liquid)',
    'collateralized_convert: traded alice> 3.000 HIVE (liquid)',
    'collateralized_convert: fee alice> 5%',
    'limit_order_create: traded alice> 1.000 HBD (liquid)',
    'limit_order_create2: traded alice> 1.000 HBD (liquid)',
    'limit_order_cancel: own alice>',
    'escrow_transfer: scheduled alice>bob 2.000 HIVE (liquid)',
    'escrow_transfer: scheduled alice>bob 1.000 HBD (liquid)',
    'escrow_transfer: fee alice>carol 0.100 HBD (liquid)',
    'escrow_release: own bob>bob 2.000 HIVE',
    'escrow_release: own bob>bob 1.000 HBD',
    'create_proposal: scheduled hive.fund>bob 5.000 HBD',
    'create_proposal: fee alice> 10.000 HBD (liquid)',
    'account_create: fee alice> 3.000 HIVE (liquid)',
    'account_create_with_delegation: fee alice> 3.000 HIVE (liquid)',
    'account_create_with_delegation: lent alice> 1.000000 VESTS (stake)',
  ])
})

const LEO = { symbol: 'LEO', quantity: '2.50' }
const release = { from: 'alice', to: 'bob', receiver: 'bob', hive_amount: '0.000 HIVE', hbd_amount: '500.000 HBD' }

// prettier-ignore
test.each([
  [like('escrow_release', release), 'paid alice>bob 500.000 HBD'],
  [like('transfer_to_savings', { to: 'alice' }), 'own alice>alice 1.500 HBD (liquid)'],
  [like('transfer', { amount: { amount: '1500', precision: 3, nai: '@@000000021' } }), 'paid alice>bob 1.500 HIVE (liquid)'],
  [like('delegate_vesting_shares', { vesting_shares: '50.000 HP' }), 'lent alice>bob 50.000 HP (stake)'],
  [like('delegate_vesting_shares', { vesting_shares: '0.000000 VESTS' }), ''],
  [like('recurrent_transfer', { amount: '0.000 HBD' }), ''],
  [engine('tokens transfer', { ...LEO, to: ' Bob ' }), 'paid alice>bob 2.50 LEO (liquid)'],
  [engine('tokens transfer', { ...LEO, quantity: '1e3', to: 'bob' }), 'paid alice>bob LEO (liquid)'],
  [engine('tokens stake', { ...LEO, to: 'alice' }), 'own alice>alice 2.50 LEO (liquid)'],
  [engine('tokens delegate', { ...LEO, to: 'bob' }), 'lent alice>bob 2.50 LEO (stake)'],
  [engine('market buy', { ...LEO, price: '0.12' }), 'traded alice> 0.3 SWAP.HIVE (liquid)'],
  [engine('marketpools addLiquidity', { tokenPair: 'BEE:LEO', baseQuantity: '1', quoteQuantity: '2' }), 'traded alice> 1 BEE (liquid), traded alice> 2 LEO (liquid)'],
  [engine('nft transfer', { to: 'bob', nfts: [{ symbol: 'CITY', ids: ['7', '8'] }] }), 'paid alice>bob 1 CITY #7, paid alice>bob 1 CITY #8'],
  [engine('unheard of', { gifts: [{ ...LEO, to: 'bob' }] }), 'paid alice>bob 2.50 LEO'],
  [game('sm_token_transfer', { to: 'bob', qty: 5, token: 'DEC' }), 'paid alice>bob 5 DEC (liquid)'],
  [game('sm_token_transfer_multi', { multi: [{ token: 'SPS', to: [{ name: 'bob', qty: 1 }, { name: 'eve', qty: 2 }] }] }), 'paid alice>bob 1 SPS (liquid), paid alice>eve 2 SPS (liquid)'],
  [game('sm_gift_cards', { to: 'bob', cards: ['C1-1-A'] }), 'paid alice>bob 1 Card C1-1-A'],
  [game('sm_purchase', { type: 'booster_pack', qty: 2, currency: 'DEC' }), 'traded alice> DEC'],
  [game('sm_find_match', { match_type: 'Ranked' }), ''],
])('%j', (operation, expected) => expect(movementsOf(operation).map(inBrief).join(', ')).toBe(expected))

test("Hive Engine's fee is for the market actions of the whole batch", () => {
  const sell = engine('market sell', { ...LEO, price: '1' })
  expect([[sell], [sell, sell, sell]].map((batch) => inBrief(movementsIn(batch).at(-1)))).toEqual([
    'traded alice> 2.50 LEO (liquid)',
    'fee alice> 0.002 BEED (liquid)',
  ])
})

test("neither a claim nor a post's beneficiaries spend anything, and a game's purchase does", () => {
  const operations = [like('claim_reward_balance'), OPERATIONS[3], game('sm_market_rent', {})]
  expect(operations.map((operation) => spendsFunds([operation]))).toEqual([false, false, true])
})
