import { expect, test } from 'vitest'
import { readAck, readDenial, readGrant, readProof } from '../../../src/has/answers.ts'
import { createKeyring, publicKeyOf } from '../../../src/sandbox/keyring.ts'
import { seal } from '../../../src/sandbox/wallet/cipher.ts'

const sign = (message) => createKeyring('').sign('alice', 'posting', Buffer.from(message))
const sealed = (value) => seal(JSON.stringify(value), 'key')
const task = (challenge, more) => ({ type: 'challenge', challenge, keyType: 'posting', ...more })

test.each([
  ['auth_nack', {}, 'rejected'],
  ['challenge_nack', { data: seal('uuid', 'key') }, 'rejected'],
  ['sign_nack', { data: seal('uuid', 'key') }, 'rejected'],

  ['sign_nack', { error: {} }, 'walletFailed'],
  ['sign_nack', { error: 'timeout', data: seal('uuid', 'key') }, 'walletFailed'],
  ['sign_nack', {}, 'walletFailed'],
  ['sign_nack', { data: seal('another uuid', 'key') }, undefined],
  ['auth_nack', { data: seal('uuid', 'another key') }, undefined],
  ['auth_err', { error: 'plain' }, 'walletFailed'],
  ['challenge_err', {}, 'walletFailed'],
])('%s with %j is %s', (cmd, fields, reason) => {
  expect(readDenial({ cmd, uuid: 'uuid', ...fields }, 'key')?.reason).toBe(reason)
})

test("a wallet's words are read in clear, sealed or from an object, without the key or the token", () => {
  for (const error of ['no key, no t0ken', seal('no key, no t0ken', 'key'), { message: 'no key, no t0ken' }]) {
    expect(readDenial({ cmd: 'sign_err', uuid: 'uuid', error }, 'key', 't0ken').detail).toBe('no …, no …')
  }
})

test('a grant carries its proof under either name, and needs an expiry', () => {
  for (const name of ['challenge', 'challenge_data']) {
    expect(readGrant(sealed({ expire: 5, [name]: 'proof' }), 'key')).toMatchObject({ expire: 5, signed: 'proof' })
  }
  expect(readGrant(sealed({ token: 't' }), 'key')).toEqual({ reason: 'badReply' })
  expect(readGrant(sealed({ expire: 5 }), 'another key')).toBeUndefined()
})

test('a proof must be over this challenge and from the key that it names', () => {
  expect(readProof(sign('a'), task('a')).proof.publicKey).toBe(publicKeyOf('alice', 'posting'))
  const wrong = [
    sign('b'),
    { ...sign('a'), pubkey: publicKeyOf('bob', 'posting') },
    { ...sign('a'), challenge: '00'.repeat(65) },
    undefined,
  ]
  for (const signed of wrong) expect(readProof(signed, task('a'))).toEqual({ reason: 'badReply' })
})

test('a Buffer may be signed as bytes or as text, but only as bytes for Keychain', () => {
  const json = JSON.stringify(Buffer.from([1, 2]))
  expect(readProof(sign([1, 2]), task(json, { bytesOnly: true }))).toHaveProperty('proof')
  expect(readProof(sign(json), task(json))).toHaveProperty('proof')
  expect(readProof(sign(json), task(json, { bytesOnly: true }))).toEqual({ reason: 'cannotSignBytes' })
})

test('neither a signature, an empty text nor our own request, reflected, passes for a decrypted memo', () => {
  const decrypt = { type: 'decrypt', memo: '#abc' }
  for (const answer of [sign('#abc'), { pubkey: 'STM1', challenge: '' }]) {
    expect(readAck(sealed(answer), 'key', decrypt)).toEqual({ reason: 'badReply' })
  }
  expect(readAck(sealed({ key_type: 'memo', challenge: '#abc', decrypt: true }), 'key', decrypt)).toEqual({
    reason: 'badReply',
  })
})

test.each(['a'.repeat(39), 'a'.repeat(41), `${'a'.repeat(40)}\n`, 'g'.repeat(40), { id: 'a'.repeat(40) }])(
  '%j is no transaction id',
  (data) => {
    expect(readAck(data, 'key', { type: 'broadcast' })).toEqual({ reason: 'badReply' })
  },
)
