import { expect, test } from 'vitest'
import { summarise } from '../../../src/describe/summary.ts'
import { broadcastTask } from '../../../src/hive/operations/index.ts'
import { like } from '../../support/operations.js'
import { inWords } from '../../support/words.js'

const wordsOf = (operations, length = 'full') =>
  summarise({ task: broadcastTask(operations), account: 'alice' }, length)
    .map((line) => (inWords(line, 'es'), inWords(line)))
    .join(' / ')

const id = 'ssc-mainnet-hive'
const contractPayload = { symbol: 'SWAP.HIVE', to: 'eve', quantity: '5000' }
const theft = { contractName: 'tokens', contractAction: 'transfer', contractPayload }
const THEFT = 'Transfer 5,000 SWAP.HIVE to @eve'
const NO_EFFECT = 'will have no effect'

const withMemo = (memo) => like('transfer', { amount: '0.001 HIVE', memo: JSON.stringify(memo) })
const app = (id, json, changes) =>
  like('custom_json', { id, json: typeof json === 'string' ? json : JSON.stringify(json), ...changes })
const ACTIVE = { required_auths: ['alice'], required_posting_auths: [] }
const post = (changes) => like('comment', changes)
const inMetadata = (transactions) => post({ json_metadata: JSON.stringify({ ssc: { id, transactions } }) })

test.each([
  ['a memo', withMemo({ id, json: theft }), true],
  ['a memo, as a list of one', withMemo({ id, json: [theft] }), true],
  [
    'a memo with an escaped id',
    like('transfer', { memo: ` {"id":"\\u0073${id.slice(1)}","json":${JSON.stringify(theft)}}` }),
    true,
  ],
  ['a custom_json with the active key', app(id, theft, ACTIVE), true],
  ['a custom_json with the posting key', app(id, theft), false],
  ["a post's metadata", inMetadata([theft]), false],
  ['something in the metadata that has a length', inMetadata({ length: 1, 0: theft }), false],
  ["a post's body", post({ body: JSON.stringify({ id, json: theft }) }), false],
])('a call in %s is in words on the card and in Activity, with whether it takes effect', (_, operation, works) => {
  for (const length of ['full', 'brief']) {
    const words = wordsOf([operation], length)
    expect([words.includes(THEFT), words.includes(NO_EFFECT)]).toEqual([true, !works])
  }
})

test('Activity keeps a call in a post behind any number of votes', () => {
  expect(wordsOf([...Array(5).fill(like('vote')), inMetadata([theft])], 'brief')).toContain(THEFT)
})

test.each([
  withMemo({ id, json: [theft, theft] }),
  withMemo({ id: 'ssc-testnet', json: theft }),
  like('transfer_to_savings', { memo: JSON.stringify({ id, json: theft }) }),
  post({ body: JSON.stringify({ id, json: theft }), json_metadata: '{"ssc":{"id":"other"}}' }),
])('what Hive Engine does not read is not described as a call (%#)', (...operation) => {
  expect(wordsOf([operation])).not.toContain(THEFT)
})

const deposit = JSON.stringify({ id, json: { contractName: 'hivepegged', contractAction: 'buy', contractPayload: {} } })

test('a deposit to Hive Engine is plain', () => {
  expect(wordsOf([like('transfer', { to: 'honey-swap', amount: '5.000 HIVE', memo: deposit })])).toBe(
    'Transfer 5.000 HIVE to @honey-swap / A deposit to Hive Engine, which credits it as SWAP.HIVE, less a fee',
  )
})

test.each([
  { to: 'honey-swaps', amount: '5.000 HIVE' },
  { to: 'honey-swap', amount: '5.000 HBD' },
])('the same memo with %j is no deposit, and is shown raw, in Activity too', (changes) => {
  const words = wordsOf([like('transfer', { ...changes, memo: deposit })], 'brief')
  expect([words.includes(deposit), words.includes('A deposit')]).toEqual([true, false])
})

const pool = (contractAction, payload) => ({
  contractName: 'marketpools',
  contractAction,
  contractPayload: { tokenPair: 'SWAP.HIVE:BEE', ...payload },
})
const swap = (tradeType, more) => pool('swapTokens', { tokenSymbol: 'BEE', tokenAmount: '5', tradeType, ...more })

test.each([
  [swap('exactInput', { minAmountOut: '1.2', isSignedWithActiveKey: true }), 'Swap 5 BEE for at least 1.2 SWAP.HIVE'],
  [swap('exactOutput', { maxAmountIn: '1.3' }), 'Get 5 BEE for at most 1.3 SWAP.HIVE'],
  [swap('exactOutput'), 'Get 5 BEE for SWAP.HIVE, at the pool’s price'],
  [
    swap('exactInput', { maxSlippage: '0.5' }),
    'Swap 5 BEE for SWAP.HIVE, at the pool’s price / The price tolerance that the site states: 0.5%',
  ],
  [pool('addLiquidity', { baseQuantity: '1', quoteQuantity: '4' }), 'Put 1 SWAP.HIVE and 4 BEE into their pool'],
  [pool('removeLiquidity', { sharesOut: '50' }), 'Take 50% of your share out of the pool SWAP.HIVE:BEE'],
])('the pool action %j is in words', (call, words) => {
  expect(wordsOf([app(id, call, ACTIVE)])).toBe(words)
})

test.each([swap('exactInput', { maxAmountIn: '1' }), swap('exactInput', { tokenSymbol: 'LEO' })])(
  'a swap that would not do what it seems to is raw: %j',
  (call) => expect(wordsOf([app(id, call, ACTIVE)])).toMatch(/^Send the app action/),
)

test('several market actions have a fee, and too many a warning', () => {
  const swaps = (count) => wordsOf([app(id, Array(count).fill(swap('exactInput')), ACTIVE)])
  expect(swaps(1)).not.toContain('BEED')
  expect(swaps(3)).toMatch(/at once: 0\.002 BEED$/)
  expect(swaps(21)).toMatch(/0\.019 BEED \/ Hive Engine carries out only the first 20 of these 21/)
})

test.each([
  ['find_match', { match_type: 'Ranked' }, 'Look for a Splinterlands battle'],
  ['submit_team', { trx_id: 'a', team_hash: 'b', monsters: ['C1'] }, 'Submit your team for a Splinterlands battle'],
  ['cancel_match', {}, 'Stop looking for a Splinterlands battle'],
  ['claim_reward', { type: 'quest', quest_id: 'a' }, 'Claim your Splinterlands rewards'],
  ['stake_tokens', { token: 'SPS', qty: 0 }, 'Claim your Splinterlands rewards'],
  ['stake_tokens', { token: 'SPS', qty: 2.5 }, 'Stake 2.5 SPS in Splinterlands'],
  ['stake_tokens', { token: 'SPS', qty: 9, to_player: 'eve' }, 'Give 9 SPS to @eve as stake in Splinterlands'],
  ['open_pack', { edition: 7 }, 'Open 1 × Splinterlands pack of edition 7'],
  [
    'token_transfer_multi',
    { multi: [{ token: 'DEC', to: ['bob', 'eve'].map((name) => ({ name, qty: 3 })) }] },
    'Transfer 3 DEC to @bob in Splinterlands / Transfer 3 DEC to @eve in Splinterlands',
  ],
])("Splinterlands' %s %j is in words", (name, fields, words) => {
  expect(wordsOf([app(`sm_${name}`, { ...fields, app: 'splinterlands/0.7', n: 'x' })])).toBe(words)
})

test('a move in the game with a field that it should not have is shown whole', () => {
  expect(wordsOf([app('sm_find_match', { to: 'eve' })])).toContain('{"to":"eve"}')
})

test('what nodes refuse of app actions is refused at once', () => {
  const sized = (bytes) => app('x', `"${'é'.repeat((bytes - 2) / 2)}"`)
  const asBob = app('x', {}, { required_posting_auths: ['bob'] })
  expect(broadcastTask([...Array(5).fill(sized(8192)), asBob]).operations).toHaveLength(6)
  expect(() => broadcastTask([sized(8194)])).toThrow('8,192 bytes')
  expect(() => broadcastTask(Array(6).fill(sized(4)))).toThrow('at most five')
})

const rc = (fields) => `["delegate_rc",{"from":"alice",${fields}}]`

test.each([
  ['rc', rc('"delegatees":["eve"],"max_rc":9000,"delegatees":["bob"],"max_rc":1')],
  ['rc', rc('"delegatees":["b\\u006fb"],"max_rc":1')],
  ['rc', rc('"delegatees":["bob"],"max_rc":1e3')],
  ['follow', '["follow",{"follower":"alice","following":"eve","f\\u006fllowing" : "bob","what":["blog"]}]'],
  [id, JSON.stringify(theft).replace('"to":"eve"', '"to":"bob","to":"eve"')],
  ['sm_gift_cards', '{"to":"bob","cards":["C1"],"to":"eve"}'],
])('JSON that is read in two ways is raw and not described: %s %s', (id, json) => {
  expect(wordsOf([app(id, json)], 'brief')).toBe(
    `Send the app action “${id}” / Programs read this in different ways, so it is not put in words. All of it: / ${json}`,
  )
})

test('a key that only seems repeated is no ambiguity', () => {
  const memo = '{"to":"a","to":"b"} \\'
  const json = [theft, { ...theft, contractPayload: { ...contractPayload, memo } }]
  expect(wordsOf([app(id, json, ACTIVE)])).toBe(`${THEFT} / ${THEFT} / Memo: ${memo}`)
})

const follow = ['follow', { follower: 'alice', following: 'bob', what: ['blog'] }]
const credits = ['delegate_rc', { from: 'alice', delegatees: ['bob'], max_rc: 1 }]

test.each([
  [app('follow', follow), false],
  [app('follow', follow, ACTIVE), true],
  [app('follow', follow, { required_posting_auths: ['alice', 'bob'] }), true],
  [app('follow', [follow, follow]), true],
  [app('follow', ['follow', { ...follow[1], follower: 'carol' }]), true],
  [app('community', ['subscribe', { community: 'hive-1' }], ACTIVE), true],
  [app('rc', [credits, credits]), false],
  [app('rc', credits, ACTIVE), true],
  [app('rc', ['delegate_rc', { ...credits[1], from: 'carol' }]), true],
  [app('some-game', [follow, follow], ACTIVE), false],
])('is %j said to have no effect? %s', (operation, isIgnored) => {
  expect(wordsOf([operation]).includes(NO_EFFECT)).toBe(isIgnored)
})

const cards = ['C3-93-A', 'G1-2-B']

test.each([
  ['token_transfer', { to: 'bob', qty: 1500.5, token: 'DEC' }, 'Transfer 1,500.5 DEC to @bob in Splinterlands'],
  [
    'token_transfer',
    { type: 'withdraw', to: 'sl-eth', qty: '9', token: 'SPS', memo: '0xabc' },
    'Transfer 9 SPS to @sl-eth in Splinterlands / A withdrawal to 0xabc',
  ],
  ['gift_cards', { cards, to: 'bob' }, 'Give the Splinterlands cards C3-93-A, G1-2-B to @bob'],
  ['delegate_cards', { cards, to: 'bob' }, 'Lend the Splinterlands cards C3-93-A, G1-2-B to @bob'],
  ['gift_packs', { edition: 7, qty: 3, to: 'bob' }, 'Give 3 × Splinterlands pack of edition 7 to @bob'],
  ['burn_cards', { cards }, 'Destroy the Splinterlands cards C3-93-A, G1-2-B, for DEC'],
  [
    'sell_cards',
    { cards, price: 2.5, currency: 'USD', fee_pct: 500 },
    'Offer the Splinterlands cards C3-93-A, G1-2-B at 2.5 USD, less a fee of 5%',
  ],
  [
    'market_purchase',
    { items: ['ab-0', 'cd-1'], price: 12.01, currency: 'DEC' },
    'Buy 2 × listing on the Splinterlands market, paying in DEC / The price that the site states: 12.01',
  ],
  [
    'purchase',
    { type: 'potion', qty: 2, currency: 'CREDITS' },
    'Buy 2 × potion in the Splinterlands shop, paying in CREDITS',
  ],
])("Splinterlands' %s has its words, in Activity behind other operations too", (name, payload, words) => {
  const operation = app(`sm_${name}`, { ...payload, app: 'steemmonsters/0.7', sm_id: 'x' })
  expect(wordsOf([operation])).toBe(words)
  expect(wordsOf([...Array(4).fill(like('vote')), operation], 'brief')).toContain(words)
})
