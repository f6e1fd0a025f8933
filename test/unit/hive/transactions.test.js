import { createHash } from 'node:crypto'
import { expect, test } from 'vitest'
import { readHiveAuthCall } from '../../../src/calls/hiveauth.ts'
import { readAck } from '../../../src/has/answers.ts'
import { signingBytes } from '../../../src/hive/signing/signing-bytes.ts'
import { toPageError } from '../../../src/messages/errors.ts'
import { createKeyring } from '../../../src/sandbox/keyring.ts'
import { seal } from '../../../src/sandbox/wallet/cipher.ts'
import { like, OPERATIONS, OWNER_OPERATIONS, transactionOf } from '../../support/operations.js'
import { inWax } from '../../support/wax.js'

function read(transaction, keyType) {
  try {
    return readHiveAuthCall('signTransaction', JSON.stringify({ transaction, keyType })).plan().submission.task
  } catch (error) {
    return toPageError(error.failure)
  }
}

const digestOf = (given) =>
  createHash('sha256')
    .update(signingBytes(read(given).transaction))
    .digest('hex')

test.each(OPERATIONS)("%s has wax's digest, as we write it and in both of wax's forms (%#)", (...operation) => {
  const theirs = inWax(operation)
  const forms = [transactionOf(operation), JSON.parse(theirs.toLegacyApi()), theirs.toApiJson()]
  expect(forms.map(digestOf)).toEqual(Array(3).fill(theirs.legacy_sigDigest))
})

const vote = transactionOf(like('vote'))
const shares = [[0, { beneficiaries: [{ account: 'bob', weight: 1, src: 'x' }] }]]

test.each([
  [{ ...vote, note: 'x' }, 'invalid_input', 'note is not a field'],
  [{ ...vote, extensions: [[0, {}]] }, 'invalid_input', 'extensions'],
  [{ ...vote, expiration: '2030-02-30T00:00:00' }, 'invalid_input', 'expiration'],
  [{ ...vote, ref_block_num: 65536 }, 'invalid_input', 'ref_block_num'],
  [transactionOf(like('vote', { note: 'x' })), 'invalid_input', 'note is not a field'],
  [transactionOf(like('comment_options', { extensions: shares })), 'invalid_input', 'src is not a field'],
  [transactionOf(like('withdraw_vesting', { vesting_shares: '90071992547.409931 VESTS' })), 'invalid_input', 'exactly'],
  [transactionOf(like('transfer', { amount: '0.000 HBD' })), 'invalid_input', 'above zero'],
  [transactionOf(like('comment', { body: 'x'.repeat(40_000) })), 'too_large', '30 kB'],
  [transactionOf(like('vote'), like('transfer')), 'unsupported', 'Split'],
  ...OWNER_OPERATIONS.map((operation) => [transactionOf(operation), 'unsupported', 'owner']),
])('transaction %# is refused', (transaction, code, words) => {
  expect(read(transaction)).toEqual({ code, message: expect.stringContaining(words) })
})

test('only a signature over the digest is taken, and the same bytes as a challenge are still refused', () => {
  const bytes = Buffer.from(signingBytes(vote))
  const task = { ...read(vote), bytes: JSON.stringify(bytes) }
  const answer = (signed) =>
    readAck(seal(JSON.stringify(createKeyring('').sign('alice', 'posting', signed)), 'key'), 'key', task)
  expect(answer(bytes)).toHaveProperty('proof')
  expect([answer(bytes.subarray(1)).reason, answer(Buffer.from(task.bytes)).reason]).toEqual([
    'badReply',
    'cannotSignBytes',
  ])
  expect(() => readHiveAuthCall('signChallenge', JSON.stringify({ challenge: task.bytes })).plan()).toThrow(
    'is a Hive transaction',
  )
})
