import { expect, onTestFinished, test } from 'vitest'
import { queryNodes } from '../../../src/hive/nodes/client.ts'
import { findPreflightWarnings } from '../../../src/hive/nodes/preflight.ts'
import { startNode } from '../../../src/sandbox/node.ts'
import { like } from '../../support/operations.js'
import { transfer } from '../../support/scenario.js'

const vests = (millions) => `${millions * 1e6}.000000 VESTS`
const delegate = (millions, delegatee = 'bob') => [
  'delegate_vesting_shares',
  { delegator: 'alice', delegatee, vesting_shares: vests(millions) },
]
const tokens = (contractAction, quantity, signers = ['alice']) => [
  'custom_json',
  {
    id: 'ssc-mainnet-hive',
    required_auths: signers,
    required_posting_auths: signers.length ? [] : ['alice'],
    json: JSON.stringify({
      contractName: 'tokens',
      contractAction,
      contractPayload: { symbol: 'BEE', to: 'bob', quantity },
    }),
  },
]

const market = (...actions) => {
  const calls = actions.map(([contractAction, quantity]) => ({
    contractName: 'market',
    contractAction,
    contractPayload: { symbol: 'BEE', quantity },
  }))
  return ['custom_json', { ...tokens()[1], json: JSON.stringify(calls) }]
}
const proposal = (end_date) => like('create_proposal', { start_date: '2030-01-01T00:00:00', end_date })

async function setUp(changes) {
  const node = await startNode()
  onTestFinished(node.close)
  Object.assign(node.account('alice'), {
    balance: '12.345 HIVE',
    savings_hbd_balance: '2.000 HBD',
    delegated_vesting_shares: vests(4),
    to_withdraw: '3000000000000',
    withdrawn: 1e12,
    tokens: { BEE: '10.50' },
    ...changes,
  })
  node.record([delegate(4, 'carol')])
  const hive = (query) => queryNodes({ urls: [node.url] }, query)
  const find = (operations, receivers = [], now = Date.now()) =>
    findPreflightWarnings(operations, 'alice', receivers, { hive, tokens: hive, now })
  return { node, find }
}

// She has 10 million VESTS, of which 4 are delegated and 2 are still to be powered down.
test.each([
  [[transfer({ amount: '12.345 HIVE' })], undefined],
  [[transfer({ amount: '12.346 HIVE' })], { is: 'funds', has: '12.345 HIVE' }],
  [Array(2).fill(transfer({ amount: '7.000 HIVE' })), { is: 'funds', has: '12.345 HIVE' }],
  [[transfer({ amount: '20.000 HBD' })], undefined],
  [[like('limit_order_cancel', { owner: 'alice' }), transfer()], undefined],
  [[transfer({ from: 'bob' })], undefined],
  [[like('convert', { amount: '1000.001 HBD' })], { is: 'funds', has: '1000.000 HBD' }],
  [[like('transfer_from_savings', { amount: '3.000 HBD' })], { is: 'savings', has: '2.000 HBD' }],
  [[['withdraw_vesting', { account: 'alice', vesting_shares: vests(6) }]], undefined],
  [[['withdraw_vesting', { account: 'alice', vesting_shares: vests(7) }]], { is: 'power', has: '3630.573 HP' }],
  [[delegate(4)], undefined],
  [[delegate(5)], { is: 'power', has: '2420.382 HP' }],
  [[delegate(8, 'carol')], undefined],
  [[delegate(9, 'carol')], { is: 'power', has: '4840.764 HP' }],
  [[tokens('transfer', '10.5')], undefined],
  [[tokens('transfer', '10.50000001')], { is: 'tokens', has: '10.5 BEE' }],
  [[tokens('unstake', '11')], { is: 'stake', has: '10.5 BEE' }],
  [[tokens('transfer', '11', [])], undefined],
  [[market(['sell', '11'])], { is: 'tokens', has: '10.5 BEE' }],
  [[market(['cancel'], ['sell', '11'])], undefined],
  [[market(['cancel']), market(['sell', '11'])], undefined],
  [[market(['sell', '11'], ['cancel'])], { is: 'tokens', has: '10.5 BEE' }],
  [[delegate(1, 'carol')], { is: 'delegation', name: 'carol', has: '2420.382 HP', loses: '1815.287 HP' }],
  [[delegate(0, 'carol')], undefined],
  [[proposal('2031-01-01T00:00:00')], undefined],
  [[proposal('2033-01-01T00:00:00')], { is: 'funds', has: '1000.000 HBD' }],
])('%j meets %j', async (operations, warning) => {
  expect(await (await setUp()).find(operations)).toEqual(warning ? [warning] : [])
})

test('a post is too long when its bytes do not fit the block size that the witnesses have set', async () => {
  const { node, find } = await setUp()
  const post = (letters) => [['comment', { author: 'alice', body: 'ñ'.repeat(letters) }]]
  expect(await find(post(32_000))).toEqual([])
  expect(node.calls).not.toContain('get_dynamic_global_properties')
  expect(await find(post(33_000))).toEqual([{ is: 'size', bytes: 66_005, mostBytes: 65_280 }])
})

test('credits for a vote are too few for a post', async () => {
  const { find } = await setUp({ credits: 1e9 })
  expect(await find([like('vote', { voter: 'alice' })])).toEqual([])
  expect(await find([like('comment', { author: 'alice' })])).toEqual([{ is: 'credits' }])
})

test('credits refill over five days', async () => {
  const said = {
    'rc_api.find_rc_accounts': {
      rc_accounts: [{ max_rc: 1000n, rc_manabar: { current_mana: 0n, last_update_time: 0n } }],
    },
    'rc_api.get_rc_stats': () => 200n,
  }
  const after = (hours) =>
    findPreflightWarnings([like('vote', { voter: 'alice' })], 'alice', [], {
      hive: async ({ method }) => said[method],
      now: hours * 3.6e6,
    })
  expect([await after(23), await after(24)]).toEqual([[{ is: 'credits' }], []])
})

test('a receiver that does not exist comes first, and a node that fails shows nothing', async () => {
  const { node, find } = await setUp()
  node.missing.push('nobody')
  const look = () => find([transfer({ to: 'nobody' })], ['bob', 'nobody'])
  expect(await look()).toMatchObject([{ is: 'receiver', name: 'nobody' }, { is: 'funds' }])
  node.failing.push('get_accounts')
  expect(await look()).toEqual([])
})
