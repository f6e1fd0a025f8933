import { expect, test } from 'vitest'
import { needsNoActiveKey } from '../../../src/calls/keychain/desktop.ts'
import { KEYCHAIN_METHODS } from '../../../src/messages/keychain-methods.ts'
import { like, transactionOf } from '../../support/operations.js'
import { scenario } from '../../support/scenario.js'

const allows = (name, key, operations) => needsNoActiveKey(`request${name} ${JSON.stringify([key, operations])}`)
const [vote, transfer] = [like('vote'), like('transfer')]

test('a posting key lets only the listed methods through', () => {
  const names = [...KEYCHAIN_METHODS, 'VscTransfer', 'constructor']
  expect(names.filter((name) => allows(name, 'Posting')).sort()).toEqual([
    'CustomJson',
    'EncodeMessage',
    'Post',
    'SignBuffer',
    'VerifyKey',
    'Vote',
  ])
  expect(names.filter((name) => allows(name, 'Active', [vote])).sort()).toEqual(['Post', 'Vote'])
})

test.each([
  [true, 'SignBuffer', 'posting'],
  [true, 'VerifyKey', 'Memo'],
  [false, 'SignBuffer', undefined],
  [false, 'SignBuffer', ['Posting']],
  [false, 'SignBuffer', 'Posting '],
  [true, 'CustomJson', undefined],
  [false, 'CustomJson', 'ACTIVE'],
  [false, 'CustomJson', {}],
  [true, 'Broadcast', 'Posting', [vote, like('comment')]],
  [true, 'Broadcast', 'Posting', JSON.stringify([vote])],
  [false, 'Broadcast', 'Posting', [vote, transfer]],
  [false, 'Broadcast', 'Posting', [['custom_json', { required_auths: ['alice'] }]]],
  [false, 'Broadcast', 'Posting', [['account_update2', { memo_key: 'STM' }]]],
  [false, 'Broadcast', 'Posting', [['something_new', {}]]],
  [true, 'SignTx', 'Posting', transactionOf(vote)],
  [false, 'SignTx', 'Posting', transactionOf(transfer)],
  [false, 'SignTx', undefined, transactionOf(vote)],
])('it is %s that %s with %j and %j may go to the desktop', (expected, name, key, operations) => {
  expect(allows(name, key, operations)).toBe(expected)
})

test('a call that was cut short goes to the phone, unless its method alone says enough', () => {
  expect(['CustomJson', 'Broadcast', 'Post'].map((name) => needsNoActiveKey(`request${name} ["Post`))).toEqual([
    false,
    false,
    true,
  ])
})

test('sites that add themselves are bounded, and push out no choice that the user made', () => {
  const chosen = { origin: 'https://mine.test', signer: 'split', isChosen: true }
  const { host } = scenario({ settings: { choices: [chosen] } })
  for (let n = 0; n < 300; n++) {
    const call = { type: 'call', id: '1', method: 'whoSigns', args: 'requestVote []' }
    host.pages.receive({ origin: `https://${n}.test^firefox-container-1` }, call, () => {})
  }
  const { choices } = host.engine.state.settings
  expect([choices.length, choices[0].origin, choices.at(-1)]).toEqual([201, 'https://299.test', chosen])
})
