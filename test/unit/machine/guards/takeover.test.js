import { PrivateKey } from 'hive-tx'
import { expect, test } from 'vitest'
import { publicKeyOf } from '../../../../src/sandbox/keyring.ts'
import { like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'
import { inWords } from '../../../support/words.js'

const [ACTIVE, POSTING] = ['active', 'posting'].map((role) => publicKeyOf('alice', role))
const STRANGER = publicKeyOf('mallory', 'active')
const authority = (keys, accounts = [], threshold = 1) => ({
  weight_threshold: threshold,
  account_auths: accounts.map((one) => (Array.isArray(one) ? one : [one, 1])),
  key_auths: keys.map((one) => (Array.isArray(one) ? one : [one, 1])),
})
const update = (fields) => ['account_update2', { account: 'alice', ...fields }]
const route = (to, percent = 10000) => [
  'set_withdraw_vesting_route',
  { from_account: 'alice', to_account: to, percent, auto_vest: false },
]
const POWER_DOWN = ['withdraw_vesting', { account: 'alice', vesting_shares: '1000.000000 VESTS' }]
const proxy = (name) => ['account_witness_proxy', { account: 'alice', proxy: name }]
const ROUTED = { routes: [{ from: 'alice', to: 'mallory', percent: 5000 }] }
const HAS_100 = { balance: '100.000 HIVE', hbd_balance: '100.000 HBD', savings_hbd_balance: '100.000 HBD' }

function withAccount(fields, options) {
  const story = scenario(options)
  Object.assign(story.chain.account('alice'), fields)
  const send = (...operations) => story.call('broadcast', { account: 'alice', operations })
  return { ...story, send, concerns: () => story.questions().flatMap(({ concerns }) => concerns.map(({ key }) => key)) }
}

test.each([
  ['a new active holder', {}, [update({ active: authority([ACTIVE], ['mallory']) })], ['concernActiveHolder']],
  ['a second signer', {}, [update({ active: authority([[ACTIVE, 2]], ['mallory'], 2) })], ['concernCosigner']],
  [
    'a second signer who can now sign alone',
    { active: authority([[ACTIVE, 2]], ['mallory'], 2) },
    [update({ active: authority([[ACTIVE, 2]], ['mallory'], 1) })],
    ['concernActiveHolder'],
  ],
  ['a threshold of zero', {}, [update({ active: authority([ACTIVE], [], 0) })], ['concernOpenActive']],
  ['a threshold of zero for posting', {}, [update({ posting: authority([POSTING], [], 0) })], ['concernOpenPosting']],
  ['another active key', {}, [update({ active: authority([ACTIVE, STRANGER]) })], ['concernActiveKey']],
  ['another posting key', {}, [update({ posting: authority([POSTING, STRANGER]) })], ['concernPostingKey']],
  [
    'a key removed',
    { active: authority([ACTIVE, STRANGER]) },
    [update({ active: authority([STRANGER]) })],
    ['concernActiveKeyLost'],
  ],
  [
    'a key that no longer signs alone',
    { active: authority([ACTIVE], [['bob', 2]]) },
    [update({ active: authority([ACTIVE], [['bob', 2]], 2) })],
    ['concernActiveKeyLost'],
  ],
  [
    'all keys replaced',
    {},
    [update({ active: authority([STRANGER]), posting: authority([STRANGER]), memo_key: STRANGER })],
    ['concernActiveKeyReplaced', 'concernPostingKeyReplaced', 'concernMemoKey'],
  ],
  [
    'a grant that a later update leaves in place',
    {},
    [update({ active: authority([ACTIVE], ['mallory']) }), update({ posting: authority([POSTING]) })],
    ['concernActiveHolder'],
  ],
  ['a listed posting holder', {}, [update({ posting: authority([POSTING], ['bittres']) })], ['concernListedHolder']],
  ['a listed proxy', {}, [proxy('bittres')], ['concernListedHolder']],
  [
    'a listed holder of a new account',
    {},
    [like('create_claimed_account', { active: authority([ACTIVE], ['bittres']) })],
    ['concernListedHolder'],
  ],
  ['a route to a stranger', {}, [route('mallory')], ['concernRoute']],
  ['a power-down while such a route stands', ROUTED, [POWER_DOWN], ['concernStandingRoute']],
  ['a whole balance', HAS_100, [transfer()], ['concernAll']],
  [
    '90 % of it, to two names',
    HAS_100,
    [transfer({ amount: '45.000 HBD' }), transfer({ to: 'carol', amount: '45.000 HBD' })],
    ['concernNearlyAll'],
  ],
  [
    'all savings',
    HAS_100,
    [like('transfer_from_savings', { to: 'bob', amount: '100.000 HBD' })],
    ['concernAllSavings'],
  ],
  [
    'a whole balance as a power-up',
    HAS_100,
    [like('transfer_to_vesting', { to: 'bob', amount: '100.000 HIVE' })],
    ['concernAll'],
  ],
  [
    'more than the balance, after cancelling an order',
    HAS_100,
    [like('limit_order_cancel'), transfer({ amount: '150.000 HIVE' })],
    ['concernAll'],
  ],
  [
    'everything in one batch',
    HAS_100,
    [transfer(), transfer({ amount: '100.000 HBD' }), route('mallory'), POWER_DOWN],
    ['concernRoute', 'concernAll', 'concernAll'],
  ],
])('%s is asked about', async (_, account, operations, expected) => {
  const { send, concerns, sent, decide, cards, wait } = withAccount(account)
  await send(...operations)
  expect([concerns(), sent()]).toEqual([expected, 0])
  const asked = cards()[0].question.concerns
  for (const line of asked) for (const language of ['en', 'es']) inWords(line, language)
  await decide('send')
  await wait(1)
  // The card still leads with it.
  expect([sent(), cards()[0].consequences]).toEqual([1, expect.arrayContaining(asked)])
})

test.each([
  ['an app that gets the posting authority', {}, [update({ posting: authority([POSTING], ['peakd.app']) })]],
  ['an ordinary proxy', {}, [proxy('bob')]],
  ['an active holder removed', { active: authority([ACTIVE], ['mallory']) }, [update({ active: authority([ACTIVE]) })]],
  ['a second signer removed', { active: authority([ACTIVE], ['bob'], 2) }, [update({ active: authority([ACTIVE]) })]],
  [
    'one of two holders removed, while a listed one stays',
    { posting: authority([POSTING], ['bittres', 'bob']) },
    [update({ posting: authority([POSTING], ['bittres']) })],
  ],
  [
    'authorities that are only restated',
    { active: authority([ACTIVE], ['bob']) },
    [update({ active: authority([ACTIVE], ['bob']), memo_key: publicKeyOf('alice', 'memo') })],
  ],
  [
    'a grant that the same batch takes back',
    {},
    [update({ active: authority([ACTIVE], ['mallory']) }), update({ active: authority([ACTIVE]) })],
  ],
  ['a power-down with no route', {}, [POWER_DOWN]],
  ['a power-down whose route the batch removes', ROUTED, [route('mallory', 0), POWER_DOWN]],
  ['89 % of a balance', HAS_100, [transfer({ amount: '89.999 HIVE' })]],
  ['more than the balance', HAS_100, [transfer({ amount: '100.001 HIVE' })]],
  ['all of 20 coins', { balance: '20.000 HIVE' }, [transfer({ amount: '20.000 HIVE' })]],
  ['a proper exchange deposit', HAS_100, [transfer({ to: 'bdhivesteem', memo: '104' })]],
  ["a move to one's own savings", HAS_100, [like('transfer_to_savings', { to: 'alice', amount: '100.000 HIVE' })]],
])('%s is sent with no question', async (_, account, operations) => {
  const { send, sent, cards } = withAccount(account)
  await send(...operations)
  expect([sent(), cards()[0].consequences.filter(({ tone }) => !tone)]).toEqual([1, []])
})

test.each([
  ['too little weight', authority([ACTIVE], ['bob'], 3)],
  ['no holder', authority([])],
  ['only the account itself', authority([], ['alice'])],
  ['only the account that nobody has', authority([], ['null'])],
])('an authority with %s is refused, also with no node', async (_, active) => {
  for (const settings of [{}, { lookUps: false }]) {
    const { send, sent, rows } = withAccount({}, { settings })
    const call = await send(update({ active }))
    expect([call().code, sent(), rows()[0].failure.reason]).toEqual(['unsupported', 0, 'lockOut'])
  }
})

test('a link and a transaction to sign get the same question', async () => {
  const active = authority([ACTIVE], ['mallory'])
  const link = withAccount()
  await link.openLink(`account-update2?active=${JSON.stringify(active)}`)
  const signing = withAccount({}, { settings: { signActive: true } })
  const transaction = {
    ref_block_num: 1,
    ref_block_prefix: 1,
    expiration: new Date(signing.time.now + 600_000).toISOString().slice(0, 19),
    operations: [update({ active })],
  }
  await signing.call('signTransaction', { account: 'alice', transaction })
  expect(signing.rows()).toEqual([])
  expect([link.concerns(), signing.concerns()]).toEqual([['concernActiveHolder'], ['concernActiveHolder']])
})

test('with no answer in 2 s, a change of authority is asked about, and a payment or power-down goes with a note', async () => {
  const endOf = async (operation) => {
    const { send, wait, sent, concerns, cards } = withAccount(HAS_100, { faults: { isHung: true } })
    await send(operation)
    await wait(1.9)
    expect([sent(), concerns(), cards()[0].consequences]).toEqual([0, [], []])
    await wait(0.2)
    return [sent(), concerns(), cards()[0].warnings.map(({ key }) => key)]
  }
  expect(await endOf(update({ posting: authority([POSTING]) }))).toEqual([0, ['concernAccessUnknown'], []])
  expect(await endOf(transfer())).toEqual([1, [], ['warnBalanceUnchecked']])
  expect(await endOf(transfer({ amount: '1.000 HIVE', memo: 'hunter2hunter2' }))).toEqual([
    1,
    [],
    ['warnPasswordUnchecked'],
  ])
  expect(await endOf(POWER_DOWN)).toEqual([1, [], ['warnRoutesUnchecked']])
})

test('a vote, a tip and any payment to a known name wait for no node', async () => {
  const { send, approveAndLand, chain, sent } = withAccount(HAS_100)
  for (const operation of [like('vote'), transfer({ amount: '1.000 HIVE' }), transfer()]) {
    await send(operation)
    await approveAndLand()
  }
  expect([sent(), chain.accountsRead]).toEqual([3, []])
})

test('a delegation does not make a name known', async () => {
  const { send, approveAndLand, concerns, cards } = withAccount(HAS_100)
  await send(like('delegate_vesting_shares', { delegatee: 'bob' }))
  await approveAndLand()
  await send(transfer())
  expect([concerns(), cards()[0].parties.at(-1).key]).toEqual([['concernAll'], 'receiverIsNew'])
})

test('a node that does not show our own removal yet is not believed', async () => {
  const before = authority([ACTIVE], ['mallory'])
  const { send, approveAndLand, concerns } = withAccount({ active: before })
  await send(update({ active: authority([ACTIVE]) }))
  await approveAndLand()
  await send(update({ active: before }))
  expect(concerns()).toEqual(['concernActiveHolder', 'concernAccessUnknown'])
})

const keyFrom = (password, role) => PrivateKey.fromLogin('alice', password, role).createPublic().toString()

test.each([
  ['correct horse battery', 'correct horse battery', 'owner'],
  ['hunter2hunter2', ' hunter2hunter2\n', 'active'],
  ['hunter2hunter2', '#hunter2hunter2', 'posting'],
  ['hunter2hunter2', 'my password is "hunter2hunter2", thanks', 'active'],
  ['contraseña-larga', 'contraseña-larga', 'memo'],
])('the master password %j is refused as the memo %j, and is stored nowhere', async (password, memo, role) => {
  const key = keyFrom(password, role)
  const { send, sent, rows, host, wait } = withAccount(
    role === 'memo' ? { memo_key: key } : { [role]: authority([key]) },
  )
  const call = await send(transfer({ amount: '1.000 HIVE', memo }))
  await wait(1)
  expect([call().code, sent(), rows()[0].failure.reason]).toEqual(['unsupported', 0, 'secret'])
  expect(JSON.stringify([rows(), [...host.disk.requests.values()], host.disk.meta])).not.toContain(password)
})

test('keys that were read once serve for later memos', async () => {
  const { send, approveAndLand, chain } = withAccount({ owner: authority([keyFrom('hunter2hunter2', 'owner')]) })
  await send(transfer({ amount: '1.000 HIVE', memo: 'invoice-0001' }))
  await approveAndLand()
  const call = await send(transfer({ amount: '2.000 HIVE', memo: 'hunter2hunter2' }))
  expect([call().code, chain.accountsRead]).toEqual(['unsupported', ['alice']])
})

test.each([
  [update({ owner: authority([STRANGER]) }), 'Change who owns your account'],
  [
    ['change_recovery_account', { account_to_recover: 'alice', new_recovery_account: 'mallory' }],
    'Change who can recover your account',
  ],
])('a request for the owner key is named for what it does', async (operation, words) => {
  const { send, rows } = withAccount()
  await send(operation)
  expect(inWords(rows()[0].summary[0])).toBe(words)
})

const PROFILE = { name: 'alice', json_metadata: '', posting_json_metadata: '', proxy: '', witness_votes: [] }
const profileWith = (profile) => JSON.stringify({ profile })

test.each([
  [
    { posting_json_metadata: profileWith({ name: 'A', about: 'Hi', website: 'a.test', location: '' }) },
    [update({ posting_json_metadata: profileWith({ name: 'B', about: '' }) })],
    ['This erases from your profile: about, website.'],
  ],
  [
    { posting_json_metadata: profileWith({ name: 'A' }) },
    [update({ posting_json_metadata: '{}' })],
    ['This erases from your profile: name.'],
  ],
  [
    { json_metadata: profileWith({ name: 'A' }) },
    [update({ posting_json_metadata: profileWith({ about: 'Hi' }) })],
    [],
  ],
  [
    { proxy: 'bob' },
    [like('account_witness_vote')],
    ['This vote will not count: Hive refuses it while @bob is your proxy.'],
  ],
  [
    { proxy: 'bob' },
    [like('update_proposal_votes', { approve: true })],
    ['This vote will not count while @bob is your proxy.'],
  ],
  [{ proxy: 'bob' }, [proxy(''), like('account_witness_vote')], []],
  [{ witness_votes: ['amy', 'zed'] }, [proxy('bob')], [expect.stringContaining('erases your own witness votes (2)')]],
  [{}, [like('account_witness_vote', { approve: true }), proxy('bob')], [expect.stringContaining('witness votes (1)')]],
])('a card says what is erased or will not count: %j', async (fields, operations, expected) => {
  const { send, dispatch, requests, cards } = withAccount()
  await send(...operations)
  dispatch({ type: 'learnt', id: requests()[0].id, facts: { profile: { ...PROFILE, ...fields } } })
  expect(cards()[0].consequences.map((line) => inWords(line))).toEqual(expected)
})
