import dhive from '@hiveio/dhive'
import { Transaction } from 'hive-tx'
import { expect, onTestFinished, test } from 'vitest'
import { readKeychainCall } from '../../../src/calls/keychain/calls.ts'
import { hivePowerToVests } from '../../../src/hive/operations/amounts.ts'
import { KEYCHAIN_METHODS } from '../../../src/messages/keychain-methods.ts'
import { listen, sendJson } from '../../../src/sandbox/http.ts'
import { startNode } from '../../../src/sandbox/node.ts'
import { KEYCHAIN_CASES } from '../../support/keychain-cases.js'

const CLOSED = 'http://127.0.0.1:1'

const PAYMENT = { from: 'alice', to: 'bob', amount: '1.000 HIVE', memo: '' }

const reading = (name, before, after = []) =>
  readKeychainCall(`request${name}`, JSON.stringify({ request_id: 7, before, after }))
const prepare = (name, args, urls, after) =>
  reading(name, args, after).plan('alice').prepare('alice', { urls, timeoutMs: 1000 })
const bodyOf = async (...call) => (await prepare(...call)).operations[0][1]

function refusal(name, args) {
  const call = reading(name, args)
  try {
    call.plan()
  } catch (error) {
    return call.failure(error.failure)
  }
}

async function started(starting) {
  const server = await starting
  onTestFinished(server.close)
  return { url: `http://127.0.0.1:${server.port}`, ...server }
}

// The browser tests show that the extension makes exactly these operations.
test.each(KEYCHAIN_CASES)('$name serialises to the same bytes in dhive and hive-tx', ({ operations }) => {
  const transaction = {
    ref_block_num: 1,
    ref_block_prefix: 2,
    expiration: '2030-01-01T00:00:00',
    operations,
    extensions: [],
  }
  expect(dhive.cryptoUtils.generateTrxId(transaction)).toBe(new Transaction({ transaction }).digest().txId)
})

const IMPOSSIBLE = ['EncodeMessage', 'EncodeWithKeys', 'SignedCall', 'Swap', 'AddAccount']

test('every method is either in the cases, signs, or is impossible', () => {
  const covered = new Set([
    ...KEYCHAIN_CASES.map(({ name }) => name),
    'SignBuffer',
    'SignTx',
    'VerifyKey',
    ...IMPOSSIBLE,
  ])
  expect([...covered].sort()).toEqual([...KEYCHAIN_METHODS].sort())
})

test.each([
  ...IMPOSSIBLE.map((name) => [name, ['alice']]),
  ['Transfer', [null, 'bob', '1.000', '#two\nlines', 'HIVE']],
  ['RecurrentTransfer', ['alice', 'bob', '1.000', 'HIVE', '#secret', 24, 2]],

  ['SendToken', ['alice', 'bob', '1', '#secret', 'LEO']],
  ['Broadcast', ['alice', [['transfer', { ...PAYMENT, memo: '#two\rlines' }]], 'Active']],
  ['SignBuffer', ['alice', '{"a":{"type":"Buffer","data":[1]}}', 'Posting']],
])('%s(%j) is refused at once, and says why', (name, args) => {
  const message = expect.stringMatching(/^Not supported: .{20}/)
  expect(refusal(name, args)).toMatchObject({
    success: false,
    result: null,
    request_id: 7,
    error: { code: 'unsupported' },
    message,
  })
})

test('private keys are not echoed', () => {
  expect(refusal('AddAccount', ['alice', { posting: '5Jsecret' }]).data).toEqual({
    type: 'addAccount',
    username: 'alice',
  })
})

test.each([
  ['Transfer', ['alice', 'bob', '1.0005', '', 'HIVE'], 'amount must have at most 3 decimals'],
  ['Transfer', ['alice', 'bob', 0.0005, '', 'HIVE'], 'amount'],
  ['Transfer', ['alice', 'bob', '1,000', '', 'HIVE'], 'amount'],
  ['Transfer', ['alice', 'bob', '-1.000', '', 'HIVE'], 'amount'],
  ['Transfer', ['alice', 'bob', '1.000', '', 'BTC'], 'currency'],
  ['Transfer', ['alice', null, '1.000', '', 'HIVE'], 'to is required'],
  ['Delegation', ['alice', 'bob', '1.0001', 'HP'], 'amount'],
  ['Vote', ['alice', 'p', 'bob', 10001], 'weight'],
  ['Vote', ['!', 'p', 'bob', 1], 'username'],
  ['WitnessVote', ['alice', 'bob', 'no'], 'vote'],
  ['Proxy', ['alice'], 'proxy'],
  ['AddKeyAuthority', ['alice', `STM${'1'.repeat(50)}`, 'Posting', 1], 'authorizedKey'],
  ['Broadcast', ['alice', [['transfer', PAYMENT]], 'Posting'], 'method must be active'],
])('%s(%j) is incomplete: %s', (name, args, words) => {
  expect(refusal(name, args)).toMatchObject({
    error: 'incomplete',
    data: { request_id: 7 },
    message: expect.stringContaining(words),
  })
})

test('other spellings of the same meaning are taken', async () => {
  expect(await bodyOf('Transfer', ['@Alice', ' Bob', 1.5, null, 'hive'], [])).toEqual({
    from: 'alice',
    to: 'bob',
    amount: '1.500 HIVE',
    memo: '',
  })
  expect(await bodyOf('Post', ['alice', 'T', 'B', 'hive', null, { tags: [] }, 'p', ''], [])).toMatchObject({
    parent_author: '',
    json_metadata: '{"tags":[]}',
  })
  const deletion = { author: 'alice', permlink: 'p' }
  expect(await bodyOf('Broadcast', ['alice', JSON.stringify([['delete_comment', deletion]]), 'POSTING'], [])).toEqual(
    deletion,
  )
  expect(await bodyOf('RecurrentTransfer', ['alice', 'bob', '0', 'HBD', '', 24, 2], [], [null, 3])).toMatchObject({
    amount: '0.000 HBD',
    extensions: [{ type: 1, value: { pair_id: 3 } }],
  })
})

test("a success has Keychain's envelope", () => {
  const reply = reading('Vote', ['alice', 'p', 'bob', '100'], ['https://rpc'])
    .plan()
    .result({ account: 'alice', transaction: 'ab' })
  expect(reply).toEqual({
    success: true,
    result: { id: 'ab', tx_id: 'ab', confirmed: false },
    data: {
      type: 'vote',
      username: 'alice',
      permlink: 'p',
      author: 'bob',
      weight: 100,
      rpc: 'https://rpc',
      key: 'posting',
    },
    message: expect.any(String),
    request_id: 7,
  })
})

// The expected values are from Python's decimal module. Floating point gets the last two wrong.
test.each([
  ['0.001', '1.652632'],
  ['1.000', '1652.631570'],
  ['123456789.123', '204028587252.911707'],
  ['98765432.101', '163222871128.731463'],
])('%s HP is %s VESTS', (hivePower, vests) => {
  expect(hivePowerToVests(hivePower, '187654321.987 HIVE', '310123456789.123456 VESTS')).toBe(`${vests} VESTS`)
})

test('a read goes past nodes that are down, hang or talk nonsense, and zero needs none', async () => {
  const hanging = await started(listen(() => {}))
  const nonsense = await started(
    listen((_, response) =>
      sendJson(response, { result: { total_vesting_fund_hive: '0.000 HIVE', total_vesting_shares: '1.000000 VESTS' } }),
    ),
  )
  const node = await started(startNode())
  expect(await bodyOf('PowerDown', ['alice', '10.000'], [CLOSED, hanging.url, nonsense.url, node.url])).toEqual(
    KEYCHAIN_CASES.find(({ name }) => name === 'PowerDown').operations[0][1],
  )
  await expect(prepare('PowerDown', ['alice', '10.000'], [CLOSED, nonsense.url])).rejects.toMatchObject({
    failure: { reason: 'nodesSilent' },
  })
  expect((await bodyOf('PowerDown', ['alice', '0.000'], [CLOSED])).vesting_shares).toBe('0.000000 VESTS')
})

test('an authority change needs two nodes to agree, where two are configured', async () => {
  const [liar, first, second] = await Promise.all([1, 2, 3].map(() => started(startNode())))
  liar.account('alice').active.account_auths = [['thief', 1]]
  const add = (...urls) => bodyOf('AddAccountAuthority', ['alice', 'bob', 'Posting', 1], urls)
  expect((await add(liar.url, first.url, second.url)).active.account_auths).toEqual([])
  expect((await add(first.url)).posting.account_auths).toEqual([['bob', 1]])
  for (const urls of [
    [liar.url, first.url],
    [liar.url, CLOSED],
    [liar.url, liar.url, CLOSED],
  ]) {
    await expect(add(...urls)).rejects.toMatchObject({ failure: { reason: 'nodesDisagree' } })
  }
  await expect(prepare('RemoveAccountAuthority', ['alice', 'bob', 'Posting'], [first.url])).rejects.toThrow(
    'bob is not listed',
  )
  await expect(prepare('AddAccountAuthority', ['alice', 'thief', 'Active', 1], [liar.url])).rejects.toThrow(
    'thief is already listed',
  )
})
