import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { differenceFrom, isOneEditApart } from '../../../../src/hive/account-name.ts'
import { belongsToExchange } from '../../../../src/hive/exchanges.ts'
import { like, transactionOf } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'
import { inWords } from '../../../support/words.js'

const concernsOf = (cards) => cards().flatMap(({ question }) => question?.concerns ?? [])
const keysOf = (cards) => concernsOf(cards).map(({ key }) => key)
const order = (to, more) => ({
  contractName: 'tokens',
  contractAction: 'transfer',
  contractPayload: { symbol: 'BEE', to, quantity: '5' },
  ...more,
})
const app = (id, json) => [
  'custom_json',
  { required_auths: ['alice'], required_posting_auths: [], id, json: JSON.stringify(json) },
]
const tokens = (to) => app('ssc-mainnet-hive', order(to))
const carried = (to) => JSON.stringify({ id: 'ssc-mainnet-hive', json: order(to) })

async function pay({ broadcast, approveAndLand }, to) {
  const ended = await broadcast(transfer({ to, memo: 'rent' }))
  await approveAndLand()
  expect(ended().code).toBe('ok')
}

test.each([
  ['a transfer', transfer({ to: 'bittres', memo: '1' })],
  ['savings', like('transfer_to_savings', { to: 'bittres' })],
  ['a withdrawal', like('transfer_from_savings', { to: 'bittres' })],
  ['a recurrent transfer', like('recurrent_transfer', { to: 'bittres' })],
  ['a power-up', like('transfer_to_vesting', { to: 'bittres' })],
  ['a delegation', like('delegate_vesting_shares', { delegatee: 'bittres' })],
  ['a route', like('set_withdraw_vesting_route', { to_account: 'bittres' })],
  ['an escrow', like('escrow_transfer', { to: 'bittres' })],
  [
    'a beneficiary',
    like('comment_options', { extensions: [[0, { beneficiaries: [{ account: 'bittres', weight: 1 }] }]] }),
  ],
  ['tokens', tokens(' Bittres ')],
  ['the second of two token calls', app('ssc-mainnet-hive', [order('bob'), order('bittres')])],
  ["tokens in a transfer's memo", transfer({ memo: carried('bittres') })],
  ['tokens in a post', like('comment', { body: carried('bittres') })],
  ['a stake in a game', app('sm_stake_tokens', { token: 'SPS', qty: 5, to_player: 'bittres' })],
  [
    'a transfer to many in a game',
    app('sm_token_transfer_multi', {
      multi: [{ token: 'SPS', to: ['bob', 'bittres'].map((name) => ({ name, qty: 1 })) }],
    }),
  ],
  ['cards', app('sm_gift_cards', { to: 'bittres', cards: ['C1'] })],
])('a listed receiver of %s is asked about', async (_, operation) => {
  const { broadcast, cards, sent } = scenario()
  await broadcast(operation)
  expect([keysOf(cards).slice(-2), sent()]).toEqual([['concernListed', 'concernLikeExchange'], 0])
})

test.each([
  [transfer({ to: 'bdhivesteem' }), /belongs to Binance, and this has no memo/],
  [transfer({ to: 'bdhivesteem', memo: ' ' }), /no memo/],
  [transfer({ to: 'bdhivesteem', memo: '1', amount: '1.000 HBD' }), /Binance, which may not take HBD/],
  ...['upbitsusers', 'bithumbrecv2', 'indodaxhive', 'xt9998'].map((to) => [transfer({ to }), /this has no memo/]),
  ...[
    'binance-hot',
    'binance-hot2',
    'huobi-withdrawal',
    'htx-withdraw-1',
    'upbitshotwallet3',
    'cold.dunamu',
    'bithumbsend4',
  ].map((to) => [transfer({ to, memo: '1' }), /is not for deposits/]),
  [transfer({ to: 'binance-hot3', memo: '1' }), /^@binance-hot3 looks like @binance-hot, from which Binance pays out/],
  [transfer({ to: 'alcie' }), /^Did you mean @alice\? That is your own account.+cannot be undone/],
  [like('transfer_to_savings', { to: 'huobi-pro', memo: '1' }), /HTX. An exchange credits only a plain transfer/],
  [tokens('gateiodeposit'), /Gate.io. An exchange/],
  [
    transfer({ to: 'bdhivestem', memo: '1' }),
    /^Did you mean @bdhivesteem\? .+Binance.+@bdhivestem\. .+cannot be undone/,
  ],
  [transfer({ to: 'bdhivseteem', memo: '1' }), /^Did you mean @bdhivesteem\?/],
  [tokens('nobody'), /no account @nobody/],
])('%j is asked about, and says why', async (operation, words) => {
  const { broadcast, cards } = scenario()
  await broadcast(operation)
  expect(concernsOf(cards).map((concern) => inWords(concern))).toEqual([expect.stringMatching(words)])
})

test.for([
  transfer(),
  transfer({ to: 'bdhivesteem', memo: '100234' }),
  ...['orinoco', 'user.dunamu', 'upbitsusers'].map((to) => transfer({ to, memo: '1', amount: '1.000 HBD' })),
  transfer({
    to: 'honey-swap',
    memo: '{"id":"ssc-mainnet-hive","json":{"contractName":"hivepegged","contractAction":"buy","contractPayload":{}}}',
  }),
  transfer({ from: 'bdhivesteem', to: 'binance-hot' }),
  ...['archive', 'machine', 'economy', 'chantelle'].map((to) => transfer({ to })),
  tokens('bob'),
  like('delegate_vesting_shares', { delegatee: 'bittres', vesting_shares: '0.000000 VESTS' }),
  like('recurrent_transfer', { to: 'bittres', amount: '0.000 HIVE' }),
  like('set_withdraw_vesting_route', { to_account: 'bittres', percent: 0 }),
  like('vote', { voter: 'alice', author: 'bittres' }),
])('%j gets no question and no note', async (operation) => {
  const { broadcast, cards } = scenario()
  await broadcast(operation)
  expect(cards()).toMatchObject([{ stage: 'pending', warnings: [] }])
})

test('no exchange is among the bad actors that ship, which carry their source and date', () => {
  const { names, ...about } = JSON.parse(readFileSync('dist/chrome/lists/bad-actors.json'))
  expect(about).toEqual({ source: '@hiveio/hivescript 1.3.4', date: '2025-03-04', license: 'MIT' })
  expect(names).toContain('bittres')
  expect(names.filter((name) => belongsToExchange(name))).toEqual([])
})

test('one edit is an added, dropped or replaced character, or a swap of neighbours', () => {
  const near = (name) => isOneEditApart(name, 'carol') && isOneEditApart('carol', name)
  expect(['arol', 'caro', 'caarol', 'carols', 'karol', 'acrol', 'carlo'].filter((name) => !near(name))).toEqual([])
  expect(['carol', 'coral', 'car', 'karoll', 'acrlo', 'arolc'].filter(near)).toEqual([])
})

test.each([
  ['bdhivestem', 'bdhivesteem', ['bdhiveste', '', 'm'], ['bdhiveste', 'e', 'm']],
  ['alcie', 'alice', ['al', 'ci', 'e'], ['al', 'ic', 'e']],
  ['karol', 'carol', ['', 'k', 'arol'], ['', 'c', 'arol']],
])('the letters in which %s and %s differ are found', (a, b, inA, inB) => {
  expect([differenceFrom(a, b), differenceFrom(b, a)]).toEqual([inA, inB])
})

test('a mistyped exchange is asked about again, although it has been paid', async () => {
  const { broadcast, decide, approveAndLand, cards, host } = scenario()
  await broadcast(transfer({ to: 'bdhivestem', memo: '1' }))
  await decide('send')
  await approveAndLand()
  await broadcast(transfer({ to: 'bdhivestem', memo: '2' }))
  expect([host.disk.meta.paid, keysOf(cards)]).toEqual([['bdhivestem'], ['concernLikeExchange']])
})

test.each(['blocktrades', 'alice1'])(
  'the beneficiary %s is asked about once, and does not count as paid',
  async (account) => {
    const { broadcast, decide, wallet, cards, restart, wait, clear, host } = scenario()
    const extensions = [[0, { beneficiaries: [{ account, weight: 100 }] }]]
    const post = (permlink) => broadcast(like('comment_options', { author: 'alice', permlink, extensions }))
    await post('first')
    await decide('send')
    await wallet('approve')
    await restart(1)
    await post('second')
    expect(cards()).toMatchObject([{ stage: 'pending' }])
    await wallet('approve')
    await broadcast(transfer({ to: account }))
    expect(keysOf(cards)).toHaveLength(1)
    await wait(61)
    await clear()
    expect(host.disk.meta.beneficiaries).toBeUndefined()
  },
)

test('a name that was paid in a game must still exist to get tokens', async () => {
  const { broadcast, wallet, cards } = scenario()
  await broadcast(app('sm_gift_cards', { to: 'nobody', cards: ['C1'] }))
  await wallet('approve')
  await broadcast(tokens('nobody'))
  expect(keysOf(cards)).toEqual(['concernNobody'])
})

test('a look-alike of someone paid before names both, once, until the activity is cleared', async () => {
  const story = scenario()
  const { broadcast, cards, decide, approveAndLand, restart, dispatch, host, wait } = story
  await pay(story, 'my-landlord')
  await restart(1)
  const ended = await broadcast(transfer({ to: 'my-landlorb' }))
  expect(inWords(concernsOf(cards)[0])).toMatch(/^Did you mean @my-landlord\? You have paid .+ @my-landlorb\./)
  await decide('send')
  await approveAndLand()
  expect(ended().code).toBe('ok')
  await pay(story, 'my-landlorb')
  await pay(story, 'my-landlord')
  dispatch({ type: 'activityCleared' })
  await pay(story, 'my-landlorx')
  await wait(1)
  expect(host.disk.meta.paid).toEqual(['my-landlorx'])
})

test('a payment that the wallet refused makes no one known, and a listed name never is', async () => {
  const { broadcast, wallet, approveAndLand, decide, cards, host } = scenario()
  await broadcast(transfer({ to: 'carol' }))
  await wallet('reject')
  await broadcast(transfer({ to: 'bittres' }))
  await decide('send')
  await approveAndLand()
  await broadcast(transfer({ to: 'bittres' }))
  expect([keysOf(cards)[0], host.disk.meta.paid]).toEqual(['concernListed', undefined])
})

test('only the latest 200 receivers are remembered', async () => {
  const { call, wallet, host } = scenario()
  const operations = Array.from({ length: 230 }, (_, n) => transfer({ to: `name${n}x${n}` }))
  await call('broadcast', { account: 'alice', operations })
  await wallet('approve')
  expect(host.disk.meta.paid).toHaveLength(200)
})

test('with no answer it is cancelled after a minute, across a restart, and the site may safely try again', async () => {
  const { broadcast, wait, restart, sent } = scenario()
  const ended = await broadcast(transfer({ to: 'bittres' }))
  await restart(30)
  await wait(29)
  expect(ended()).toBeUndefined()
  await wait(2)
  expect([ended(), sent()]).toMatchObject([{ code: 'cancelled', mayHaveBroadcast: false }, 0])
})

test('a question stays when what raised it is forgotten', async () => {
  const story = scenario()
  await pay(story, 'my-landlord')
  await story.broadcast(transfer({ to: 'my-landlorb' }))
  story.dispatch({ type: 'activityCleared' })
  await story.restart(1)
  expect([keysOf(story.cards), story.sent()]).toEqual([['concernLikePaid'], 1])
})

test("a site's retry waits behind the question, and is then asked about as a retry", async () => {
  const { broadcast, wait, decide, cards, sent } = scenario()
  await broadcast(transfer({ to: 'bittres' }))
  await wait(30)
  await broadcast(transfer({ to: 'bittres' }))
  expect(cards().map(({ stage }) => stage)).toEqual(['asking', 'holding'])
  await decide('send')
  expect([cards()[0].question.about, sent()]).toEqual(['retry', 1])
  await decide('send')
  expect([cards()[0].question.about, sent()]).toEqual(['mistake', 1])
})

test('agreeing to a receiver is no consent to sign', async () => {
  const { call, decide, cards } = scenario({ settings: { signActive: true } })
  await call('signTransaction', { account: 'alice', transaction: transactionOf(transfer({ to: 'bittres' })) })
  expect(cards()[0].question.about).toBe('mistake')
  await decide('send')
  expect(cards()[0].question.about).toBe('transaction')
})

test('tokens wait two seconds for a silent node, in their turn, and then go with a note', async () => {
  const { broadcast, wait, cards, sent } = scenario({ faults: { lagMs: 120_000 } })
  await broadcast(tokens('nobody'))
  await broadcast(like('vote', { voter: 'alice' }))
  await wait(1.9)
  expect([cards().map(({ stage }) => stage), sent()]).toEqual([['checking', 'queued'], 0])
  await wait(0.1)
  expect(cards()[0]).toMatchObject({ stage: 'pending', warnings: [{ key: 'warnReceiverUnchecked' }] })
})

test.each([
  ['the receiver has been paid before', {}],
  ['nodes are not to be asked', { lookUps: false }],
])('tokens wait for no node when %s', async (_, settings) => {
  const story = scenario({ settings })
  if (settings.lookUps !== false) await pay(story, 'carol')
  story.setFaults({ lagMs: 120_000 })
  await story.broadcast(tokens('carol'))
  expect(story.cards()).toMatchObject([{ stage: 'pending', warnings: [] }])
})

test('a list that cannot be read in time is a question, and lets nothing through', async () => {
  const { chain, broadcast, wait, cards, sent } = scenario()
  chain.lookUp = () => []
  await broadcast(transfer({ to: 'coinbasebase' }))
  await wait(3)
  expect([keysOf(cards), sent()]).toEqual([['concernUnchecked'], 0])
})

test.each([
  ['a listed account', { to: 'bittres' }, 'concernListed'],
  ['an exchange with no memo', { to: 'bdhivesteem' }, 'concernNoMemo'],
])('in Service Mode a payment to %s is asked about too, and fails if nobody answers', async (_, changes, key) => {
  const { broadcast, questions, wait, sent } = scenario({ isUnattended: true })
  const call = await broadcast(transfer({ from: 'robot', ...changes }), { account: 'robot' })
  expect(questions()[0].concerns).toContainEqual(expect.objectContaining({ key }))
  await wait(61)
  expect([call(), sent()]).toMatchObject([{ code: 'cancelled', mayHaveBroadcast: false }, 0])
})
