import { expect, test } from 'vitest'
import { fingerprintOf } from '../../../src/hive/fingerprints/operations.ts'
import { intentFingerprint } from '../../../src/hive/fingerprints/duplicates.ts'
import { like, OPERATIONS } from '../../support/operations.js'

const intentOf = (...operations) => intentFingerprint(operations) ?? fingerprintOf(operations).all
const date = '2030-02-01T00:00:00'

test.each([
  ['convert', { requestid: 8 }, { amount: '4.000 HBD' }],
  ['collateralized_convert', { requestid: 8 }, { amount: '4.000 HIVE' }],
  ['transfer_from_savings', { request_id: 8 }, { to: 'eve' }],
  ['limit_order_create', { orderid: 8, expiration: date }, { min_to_receive: '5.000 HIVE' }],
  ['limit_order_create2', { orderid: 8, expiration: date }, { fill_or_kill: true }],
  [
    'escrow_transfer',
    { escrow_id: 8, ratification_deadline: date, escrow_expiration: '2031-01-01T00:00:00' },
    { agent: 'eve' },
  ],
  ['recurrent_transfer', { extensions: [[1, { pair_id: 4 }]] }, { executions: 3 }],
  ['create_proposal', { start_date: date, end_date: '2031-01-01T00:00:00' }, { permlink: 'other' }],
  ['comment', { permlink: 're-20300201t000000z' }, { body: 'Other' }],
])('%s is a duplicate in spite of %j, and not with %j', (name, fresh, meant) => {
  expect(intentOf(like(name, fresh))).toBe(intentOf(like(name)))
  expect(intentOf(like(name, meant))).not.toBe(intentOf(like(name)))
})

test.each([
  ['limit_order_cancel', {}, { orderid: 8 }],
  ['cancel_transfer_from_savings', {}, { request_id: 8 }],
  ['escrow_release', {}, { escrow_id: 8 }],
  ['comment_options', {}, { permlink: 'other' }],
  ['vote', {}, { permlink: 'other' }],
  ['recurrent_transfer', { amount: '0.000 HBD' }, { extensions: [[1, { pair_id: 4 }]] }],
])('in %s an id names something that exists', (name, both, other) => {
  expect(intentOf(like(name, { ...both, ...other }))).not.toBe(intentOf(like(name, both)))
})

test("a post's options and its author's vote follow its permlink", () => {
  const post = (permlink) => ['comment', 'comment_options', 'vote'].map((name) => like(name, { permlink }))
  expect(intentOf(...post('one'))).toBe(intentOf(...post('two')))
})

test('only the two recurrent transfers among the examples are duplicates', () => {
  expect(new Set(OPERATIONS.map((operation) => intentOf(operation))).size).toBe(OPERATIONS.length - 1)
})
