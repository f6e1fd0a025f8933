import { expect, test } from 'vitest'
import { authRequest } from '../../../src/has/requests.ts'
import { encryptMemo } from '../../../src/sandbox/keyring.ts'
import { seal, unseal, yieldsText } from '../../../src/sandbox/wallet/cipher.ts'
import { doubtsAbout, fit, isWorthProbing, recognise, suitsAnyWallet } from '../../../src/wallets/index.ts'
import { OPERATIONS } from '../../support/operations.js'

test.each([
  [['token', 'expire'], false, 'keychain'],
  [['token', 'challenge', 'expire'], false, 'keychain'],
  [['expire', 'token'], true, 'hiveauth'],
  [['expire', 'token'], false, 'unknown'],
  [['token', 'expire'], true, 'unknown'],
  [['expire'], true, 'unknown'],
])('a phone whose grant is %j, with pok %s, is %s', (fields, pok, name) =>
  expect(recognise({ fields, token: 't' }, pok)).toBe(name),
)

test.each([
  [undefined, 'tokenless'],
  ['service', 'service'],
  ['hiveauth', 'hiveauth'],
  ['unchecked', 'tokenless'],
  [{}, 'tokenless'],
])('a wallet that scans, gives no token and calls itself %j is %s', (name, wallet) =>
  expect(recognise({ fields: ['expire'], name }, true)).toBe(wallet),
)

const challenge = (text, more) => ({ type: 'challenge', challenge: text, keyType: 'posting', ...more })
const broadcast = (...operations) => ({ type: 'broadcast', operations })
const comment = (json_metadata) => ['comment', { author: 'alice', json_metadata }]
const theirs = ['vote', { voter: 'bob', author: 'alice' }]
const bytes = JSON.stringify(Buffer.from([1, 2]))

// prettier-ignore
test.each([
  [challenge('{"a":"plain"}'), 'same', 'same', 'same'],
  [challenge("Bob's shop"), 'same', 'unsafeText', 'unsafeText'],
  [challenge('a\\b'), 'same', 'unsafeText', 'unsafeText'],
  [challenge('a\nb'), 'changed', 'lineBreak', 'lineBreak'],
  [challenge('a\rb'), 'changed', 'lineBreak', 'lineBreak'],
  [challenge('\n'.repeat(60_000)), 'tooLarge', 'lineBreak', 'lineBreak'],
  [{ type: 'decrypt', memo: '#abc' }, 'cannotDecrypt', 'same', 'cannotDecrypt'],
  [broadcast(['transfer', { memo: encryptMemo('alice', 'bob', '#x') }]), 'encryptedMemo', 'same', 'encryptedMemo'],
  [broadcast(['transfer_to_savings', { memo: encryptMemo('alice', 'bob', '#x') }]), 'same', 'same', 'same'],
  [broadcast(comment('')), 'changed', 'same', 'changed'],
  
  [broadcast(comment(''), theirs), 'same', 'same', 'same'],
  [broadcast(theirs), 'otherAuthor', 'same', 'otherAuthor'],
  [broadcast(['comment', { author: 'bob' }]), 'otherAuthor', 'same', 'otherAuthor'],
])('task %# on Keychain Mobile, HiveAuth Mobile and an unknown phone', (task, ...expected) => {
  const verdict = (wallet) => {
    const fitted = fit(wallet, task, 'alice')
    return fitted === task ? 'same' : (fitted.reason ?? 'changed')
  }
  expect(['keychain', 'hiveauth', 'unknown', 'service'].map(verdict)).toEqual([...expected, 'same'])
  expect(verdict('tokenless')).toBe(expected[1] === 'unsafeText' ? 'unsafeText' : 'same')
})

test('bytes go only to Keychain Mobile, and lines go as the bytes that it would have signed', () => {
  const reasons = ['keychain', 'hiveauth', 'unknown', 'service'].map(
    (wallet) => fit(wallet, challenge(bytes, { bytesOnly: true }), 'alice').reason,
  )
  expect(reasons).toEqual([undefined, ...Array(3).fill('cannotSignBytes')])
  expect(fit('keychain', challenge('é\n'), 'alice').challenge).toBe(JSON.stringify(Buffer.from('é\n')))
  expect(fit('keychain', challenge(JSON.stringify(JSON.parse(bytes), null, 2)), 'alice').challenge).toBe(bytes)
})

test('a login carries only a text that every wallet takes, and a check is made only if it could help', () => {
  const texts = ['plain', bytes, "it's", 'a\nb'].map((text) => challenge(text, { bytesOnly: true }))
  expect(texts.map((task) => suitsAnyWallet(task, 'alice'))).toEqual([true, true, false, false])
  expect(suitsAnyWallet({ ...texts[1], image: { bytes: 2 } }, 'alice')).toBe(false)
  expect(['unchecked', 'unknown'].map((wallet) => isWorthProbing(wallet, texts[2], 'alice'))).toEqual([true, false])
  expect(isWorthProbing('unchecked', challenge('\n'.repeat(60_000)), 'alice')).toBe(false)
})

test("HiveAuth Mobile's old source is doubted for these operations alone", () => {
  const doubted = (wallet) =>
    OPERATIONS.flatMap((op) => doubtsAbout(wallet, broadcast(op)).map((why) => `${op[0]} ${why}`))
  expect(doubted('hiveauth')).toEqual([
    'recurrent_transfer warnPairId',
    'create_proposal warnProposals',
    'update_proposal_votes warnProposals',
    'remove_proposal warnProposals',
    'account_update2 warnProfile',
  ])
  expect([doubted('unknown'), doubted('keychain')]).toEqual([doubted('hiveauth'), []])
})

test('a service wallet is doubted for the active key alone', () => {
  const doubts = (wallet, keyType) => doubtsAbout(wallet, { ...broadcast(), keyType })
  expect([doubts('service', 'active'), doubts('service', 'posting'), doubts('tokenless', 'active')]).toEqual([
    ['warnServiceActive'],
    [],
    [],
  ])
})

test('a login is padded, so that no old key turns it into junk', () => {
  const { data } = JSON.parse(authRequest({ account: 'alice', key: 'key' }, { origin: 'https://a.test' }))
  const plain = unseal(data, 'key')
  expect([plain.length, JSON.parse(plain)]).toEqual([320, { app: { name: 'a.test' } }])
  const junk = (sealed) => Array.from({ length: 10_000 }).filter((_, n) => yieldsText(sealed, `old ${n}`)).length
  expect(junk(seal(plain.trim(), 'key'))).toBeGreaterThan(0)
  expect(junk(data)).toBe(0)
})

test.each(['#private', `#${'a'.repeat(130)}`])('only Keychain Mobile gets the memo %s', (memo) => {
  const reasonOf = (wallet) => fit(wallet, broadcast(['transfer', { memo }]), 'alice').reason
  const others = ['hiveauth', 'service', 'tokenless', 'unknown', 'unchecked']
  expect(['keychain', ...others].map(reasonOf)).toEqual([undefined, ...others.map(() => 'privateMemo')])
})
