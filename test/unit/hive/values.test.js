import { expect, test } from 'vitest'
import { readKeychainCall } from '../../../src/calls/keychain/calls.ts'
import { withDecimals } from '../../../src/hive/operations/amounts.ts'
import { fingerprintOf } from '../../../src/hive/fingerprints/operations.ts'
import { broadcastTask } from '../../../src/hive/operations/index.ts'
import { publicKeyOf } from '../../../src/sandbox/keyring.ts'
import { like, OPERATIONS, WITNESS_PROPERTIES } from '../../support/operations.js'
import { inWax } from '../../support/wax.js'

const built = (name, ...before) =>
  readKeychainCall(`request${name}`, JSON.stringify({ request_id: 1, before: ['alice', ...before], after: [] })).plan()
    .submission.task
const optionsOf = (options) => built('Post', 'T', 'B', 'hive', '', '{}', 'p', options).operations[1][1]
const bodyOf = (...operation) => broadcastTask([like(...operation)]).operations[0][1]
const shares = [
  { account: 'zed', weight: 1 },
  { account: 'bob', weight: 2 },
]

test.each([
  [16.1 * 100, 0, '1610'],
  [0.57 * 10000, 0, '5700'],
  [0.1 + 0.2, 3, '0.300'],
  [100.1 - 100, 3, '0.100'],
  [1610.5, 0, undefined],
  [1.0005, 3, undefined],
  [1.00000001, 3, undefined],
  [1 / 3, 3, undefined],
  ['1234567890123.0005', 3, undefined],
])('%s with %i decimals is %s', (number, decimals, written) =>
  expect(withDecimals(String(number), decimals)).toBe(written),
)

test('dust is taken off weights, amounts and token quantities', () => {
  expect(built('Vote', 'p', 'bob', -16.1 * 100).operations[0][1].weight).toBe(-1610)
  expect(built('Transfer', 'bob', 0.1 + 0.2, '', 'HIVE').operations[0][1].amount).toBe('0.300 HIVE')
  expect(built('SendToken', 'bob', 0.1 + 0.2, '', 'LEO').operations[0][1].json).toContain('"quantity":"0.3"')
  expect(built('SendToken', 'bob', 1e-7, '', 'LEO').operations[0][1].json).toContain('"quantity":"0.0000001"')
})

test('no default overrides what a site said under another name', () => {
  for (const name of ['percent_steem_dollars', 'percent_hive_dollars']) {
    expect(optionsOf({ [name]: 0 })).toEqual({ ...optionsOf({}), percent_hbd: 0 })
  }
  expect(optionsOf({ beneficiaries: shares }).extensions).toEqual([[0, { beneficiaries: shares.toReversed() }]])
  expect(optionsOf({ max_accepted_payout: '0.000 SBD' }).max_accepted_payout).toBe('0.000 HBD')
  expect(() => optionsOf({ percentHbd: 0 })).toThrow('percentHbd')
  expect(() => optionsOf({ percent_hbd: 10000, percent_steem_dollars: 0 })).toThrow('percent_hbd')
  expect(() => bodyOf('transfer', { memo: undefined, Memo: 'order 7' })).toThrow('memo is required')
  expect(() => built('UpdateProposalVote', [1], true, [[0, {}]])).toThrow('extensions must be empty')
})

test.each([
  ['transfer', { amount: '0.000 HIVE' }, 'above zero'],
  ['transfer', { amount: '1.0005 HIVE' }, 'rounding'],
  ['transfer', { amount: { amount: '1', precision: 6, nai: '@@000000021' } }, 'amount'],
  ['transfer', { memo: 'é'.repeat(1024) }, '2047 bytes'],
  ['custom_json', { json: '{a:1}' }, 'must be JSON'],
  ['comment', { json_metadata: 'tags' }, 'must be JSON'],
  ['update_proposal_votes', { proposal_ids: [1, 2, 3, 4, 5, 6] }, 'at most 5'],
  ['recurrent_transfer', { recurrence: 0 }, 'recurrence'],
  [...WITNESS_PROPERTIES, "no wallet's key"],
])('%s with %j is refused', (name, changes, words) => expect(() => bodyOf(name, changes)).toThrow(words))

test("a claimed account's authorities are sorted", () => {
  const keys = ['a', 'b', 'c'].map((name) => [publicKeyOf(name, 'posting'), 1]).sort()
  const given = JSON.stringify({
    weight_threshold: 1,
    account_auths: [
      ['zed', 1],
      ['amy', 1],
    ],
    key_auths: keys.toReversed(),
  })
  const [operation] = built('CreateClaimedAccount', 'carol', given, given, given, keys[0][0]).operations
  expect(operation[1].posting).toEqual({
    weight_threshold: 1,
    account_auths: [
      ['amy', 1],
      ['zed', 1],
    ],
    key_auths: keys,
  })
  expect(() => inWax(operation).validate()).not.toThrow()
})

test('an operation has one fingerprint however a node or a wallet spells it, and no two have the same', () => {
  const markOf = (operation) => fingerprintOf([operation]).all
  const asNodeWrites = (operation) => JSON.parse(inWax(operation).toLegacyApi()).operations[0]
  expect(OPERATIONS.map(asNodeWrites).map(markOf)).toEqual(OPERATIONS.map(markOf))
  expect(new Set(OPERATIONS.map(markOf)).size).toBe(OPERATIONS.length)
  expect(markOf(like('comment', { json_metadata: '', __config: 1 }))).toBe(markOf(like('comment')))
  expect(markOf(like('recurrent_transfer', { extensions: [[1, { pair_id: 0 }]] }))).toBe(
    markOf(like('recurrent_transfer')),
  )
})
