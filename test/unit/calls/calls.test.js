import { expect, test } from 'vitest'
import { readHiveAuthCall } from '../../../src/calls/hiveauth.ts'
import { hasHashMemo } from '../../../src/hive/operations/memo.ts'
import { toPageError } from '../../../src/messages/errors.ts'
import { encryptMemo } from '../../../src/sandbox/keyring.ts'
import { like } from '../../support/operations.js'

function read(method, options) {
  try {
    return readHiveAuthCall(method, JSON.stringify(options)).plan().submission
  } catch (error) {
    return toPageError(error.failure)
  }
}

const broadcast = (...operations) => read('broadcast', { operations: operations.map((given) => like(...given)) })
const CHAIN_ID = [...Buffer.from('beeab0de'.padEnd(64, '0'), 'hex')]

test.each([
  ['login', 7, 'options'],
  ['login', [], 'options'],
  ['login', 'ab', 'account'],
  ['login', 'alice.b', 'account'],
  ['login', 'a'.repeat(17), 'account'],
  ['login', { app: { name: 1 } }, 'app.name'],
  ['login', { fresh: 'yes' }, 'fresh'],
  ['signChallenge', {}, 'challenge is required'],
  ['signChallenge', { challenge: '' }, 'challenge'],
  ['signChallenge', { challenge: '\ud800' }, 'challenge'],
  ['signChallenge', { challenge: 'x', keyType: 'owner' }, 'keyType'],
  ['decryptMemo', { memo: 'plain' }, 'memo'],
  ['decryptMemo', { memo: "#a'b" }, 'memo'],
  ['broadcast', { operations: [] }, 'operations'],
  ['broadcast', { operations: ['vote', {}] }, 'operations.0 must'],
  ['broadcast', { operations: [{ type: 'vote_operation', value: {} }] }, 'vote.voter is required'],
  [
    'broadcast',
    {
      operations: [
        ['vote', {}],
        ['account_update_operation', {}],
      ],
    },
    'operations.1.0',
  ],
  ['broadcast', { operations: [['vote', []]] }, 'operations.0.1'],
  ['broadcast', { operations: [['vote', {}]], keyType: 'memo' }, 'keyType'],
  ['broadcast', { operations: [like('transfer')], keyType: 'posting' }, 'keyType'],
])('%s(%j) is invalid, naming %s', (method, options, field) => {
  expect(read(method, options)).toEqual({ code: 'invalid_input', message: expect.stringContaining(`: ${field}`) })
})

test.each([
  ['a transaction', { type: 'Buffer', data: [...CHAIN_ID, 1] }],
  ['a nested Buffer', { a: [{ type: 'Buffer', data: [1] }] }],
  ['a Buffer with more keys', { type: 'Buffer', data: [1], note: 'harmless' }],
  ['a Buffer of other than bytes', { type: 'Buffer', data: [190 + 256] }],
  ['a Buffer in a Buffer', { type: 'Buffer', data: { type: 'Buffer', data: CHAIN_ID } }],
  ['a Buffer of text', { type: 'Buffer', data: 'text' }],
  ['a transaction as Latin-1', String.fromCharCode(...CHAIN_ID)],
])('a challenge that is %s is unsupported', (_, value) => {
  const challenge = typeof value === 'string' ? value : JSON.stringify(value)
  for (const method of ['login', 'signChallenge']) expect(read(method, { challenge }).code).toBe('unsupported')
})

test.each([
  ' spaced \n',
  '{"type":"Buffer","data":[1,255]}',
  '{"type":"Buffer"}',
  '['.repeat(20_000) + ']'.repeat(20_000),
])('challenge %# passes unchanged', (challenge) => {
  expect(read('signChallenge', { challenge }).task.challenge).toBe(challenge)
})

test.each([
  ['transfer', { memo: '#two\nlines' }],
  ['transfer', { memo: `#${'é'.repeat(700)}` }],
  ['account_update', { owner: {} }],
  ['account_update2', { owner: {} }],
  ['change_recovery_account', {}],
  ['decline_voting_rights', {}],
])('%s with %j is unsupported', (name, body) => {
  expect(broadcast([name, body]).code).toBe('unsupported')
})

test.each([
  ['transfer_to_savings', { memo: '# order' }],
  ['recurrent_transfer', { memo: '#order' }],
  ['custom_json', { json: '[{"contractPayload":{"memo":"\\u0023order"}}]' }],
])('%s with %j is sent as Keychain sends it, and is known to be public', (name, body) => {
  const { operations } = broadcast([name, body]).task
  expect([operations, operations.map(hasHashMemo)]).toEqual([[like(name, body)], [true]])
})

test.each([1, 100, 1000])('a memo of %i characters that is already encrypted passes', (length) => {
  expect(broadcast(['transfer', { memo: encryptMemo('alice', 'bob', `#${'x'.repeat(length)}`) }]).task.keyType).toBe(
    'active',
  )
})

test.each([
  ['posting', 'vote', {}],
  ['posting', 'claim_reward_balance', {}],
  ['posting', 'custom_json', { required_auths: [] }],
  ['active', 'custom_json', { required_auths: ['alice'], required_posting_auths: [] }],
  ['posting', 'account_update2', { json_metadata: '', posting_json_metadata: '{}' }],
  ['active', 'account_update2', { json_metadata: '{}' }],
  ['active', 'create_claimed_account', {}],
  ['active', 'convert', { owner: 'alice' }],
])('the %s key is inferred for %s %j', (keyType, name, body) => {
  expect(broadcast([name, body]).task.keyType).toBe(keyType)
})

test("an operation's texts pass byte for byte, and a field that the chain lacks travels on and is named", () => {
  const changes = { json: ' { "b" : 1.0, "a": "\\u00e9" } ', __config: 'é\u0000' }
  const { task } = broadcast(['custom_json', changes])
  expect([task.operations, task.strays]).toEqual([[like('custom_json', changes)], ['__config']])
})

test('the limits are 128 KiB of UTF-8 and 32 levels, inclusive', () => {
  const room = 128 * 1024 - '{"challenge":""}'.length
  expect(read('signChallenge', { challenge: 'é'.repeat(room / 2) }).kind).toBe('challenge')
  expect(read('signChallenge', { challenge: `${'é'.repeat(room / 2)}x` }).code).toBe('too_large')
  const nested = (levels) => ({ extra: JSON.parse('['.repeat(levels - 1) + ']'.repeat(levels - 1)) })
  expect(read('login', nested(32)).kind).toBe('login')
  expect(read('login', nested(33)).code).toBe('too_large')
})
