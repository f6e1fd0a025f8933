import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { movementsIn } from '../../../src/hive/operations/movements/index.ts'
import { newestFirst } from '../../../src/messages/rows.ts'
import { hasLeftAccount, needsAttention, statusOf } from '../../../src/messages/status.ts'
import { matcherFor } from '../../../src/ui/popup/activity/search.ts'
import { fieldsOf } from '../../../src/ui/shared/login-text.ts'
import { engine, like } from '../../support/operations.js'
import { inWords } from '../../support/words.js'

const MESSAGES = JSON.parse(readFileSync('public/_locales/en/messages.json'))
const getMessage = (name) => MESSAGES[name]?.message.replace(/\$\d/g, '') ?? ''
vi.stubGlobal('chrome', { i18n: { getMessage, getUILanguage: () => 'en-US' } })
const { indexed } = await import('../../../src/ui/popup/activity/row-words.ts')
const { visible } = await import('../../../src/ui/shared/text.ts')

const payment = (to, number, memo, more) => ({
  origin: 'https://peakd.com',
  account: 'alice',
  status: 'approved',
  transaction: 'ab'.repeat(20),
  isHighStakes: true,
  summary: [
    { key: 'opTransfer', args: [{ number, unit: 'HIVE' }, to] },
    { key: 'memo', args: [memo], minor: true },
  ],
  ...more,
})

test.each([
  ['@bob', [0]],
  ['CAROL', [1]],
  ['ecency', [1]],
  ['alice', [0, 1]],
  ['1250.5', [0]],
  ['1,250.500 hive', [0]],
  ['2,5', [1]],
  ['cafe', [0]],
  ['rent bob', []],
  ['  ', [0, 1]],
  ['transfer', [0, 1]],
  ['rejected', [1]],
  ["mum's", [1]],
  ['777', []],
  ['c777cccc', [0]],
])('the search for "%s"', (query, found) => {
  const rows = [
    payment('bob', '1250.500', 'Café', { transaction: 'c777'.padEnd(40, 'c') }),
    payment('carol', '2.500', 'Mum’s rent', {
      origin: 'https://ecency.com',
      status: 'rejected',
      transaction: undefined,
    }),
  ]
  expect(rows.filter((row) => matcherFor(query)(indexed(row)))).toEqual(found.map((at) => rows[at]))
})

const failed = { status: 'expired', transaction: undefined, failure: { reason: 'expired', mayHaveBroadcast: true } }

test.each([
  [{}, 'status_sent', false],
  [{ finding: { is: 'through' }, hiveEngine: { is: 'unknown' } }, 'status_sent', false],
  [{ finding: { is: 'through' }, hiveEngine: { is: 'done' } }, 'status_done', false],
  [{ finding: { is: 'through' }, hiveEngine: { is: 'refused' } }, 'status_refused', true],
  [{ finding: { is: 'through' } }, 'status_done', false],
  [{ finding: { is: 'through' }, hadFailed: 'expired' }, 'status_done', true],
  [{ transaction: undefined }, 'status_approved', false],
  [{ finding: { is: 'cosigned' } }, 'status_unconfirmed', true],
  [{ finding: { is: 'missing' } }, 'status_missing', true],
  [{ finding: { is: 'looking' }, isForked: true }, 'status_missing', true],
  [{ finding: { is: 'differs' } }, 'status_differs', true],
  [{ inClear: true }, 'status_memoExposed', true],
  [{ ...failed, finding: { is: 'silent' } }, 'status_inDoubt', true],
  [{ ...failed, finding: { is: 'absent' } }, 'status_expired', false],
])('a payment with %j is labelled %s', (changes, label, isForAttention) => {
  const row = payment('bob', '1.000', '', changes)
  expect([statusOf(row).label, needsAttention(row)]).toEqual([label, isForAttention])
})

test('a refusal that came again is listed above the rows that came between, whatever the clock said', () => {
  const rows = [{ order: 1, raisedAbove: 3, endedAt: 0 }, ...[2, 3, 4].map((order) => ({ order, endedAt: 9 - order }))]
  expect(rows.sort(newestFirst).map(({ order }) => order)).toEqual([4, 1, 3, 2])
})

const moved = (operation) => movementsIn([operation])[0]
const DONE = { finding: { is: 'through' } }

test.each([
  ['a transfer', like('transfer'), DONE, true],
  ['an escrow', like('escrow_transfer'), DONE, true],
  ['its release', like('escrow_release'), DONE, false],
  ['a delegation', like('delegate_vesting_shares'), DONE, false],
  ["a move to one's own savings", like('transfer_to_savings', { to: 'alice' }), DONE, false],
  ['an open order', like('limit_order_create'), DONE, false],
  ['a rejected transfer', like('transfer'), { ...failed, status: 'rejected' }, false],
  ['a transfer in doubt', like('transfer'), failed, false],
  ['a transfer that was only signed', like('transfer'), { isOnlySigned: true, transaction: undefined }, false],
  ['tokens', engine('tokens transfer', { symbol: 'LEO', to: 'bob', quantity: '1' }), DONE, true],
  [
    'tokens that Hive Engine refused',
    engine('tokens transfer', { symbol: 'LEO', to: 'bob', quantity: '1' }),
    { ...DONE, hiveEngine: { is: 'refused', errors: ['no'] } },
    false,
  ],
])('the amount of %s has left the account, or not', (_, operation, changes, hasLeft) => {
  expect(hasLeftAccount(moved(operation), payment('bob', '1.000', '', changes))).toBe(hasLeft)
})

test('joined emoji and words stay joined, and other hidden characters are spelt out', () => {
  for (const text of ['👨‍👩‍👧', '🏳️‍🌈', '👩🏽‍💻', '🏴󠁧󠁢󠁳󠁣󠁴󠁿', 'می\u200Cخواهم']) expect(visible(text)).toBe(text)
  expect(visible('a\u200Db😀\u200D\u202E\uFFFF')).toBe('a⟨U+200D⟩b😀⟨U+200D⟩⟨U+202E⟩⟨U+FFFF⟩')
})

test.each([
  ['250.000', 'es', 'Transferir 250.000 HIVE a @bob'],
  ['12500.000', 'es', 'Transferir 12\u202F500.000 HIVE a @bob'],
  ['12500.000', 'en', 'Transfer 12,500.000 HIVE to @bob'],
])('%s keeps its point in %s', (number, language, words) => {
  expect(inWords(payment('bob', number).summary[0], language)).toBe(words)
})

const every = (hours) => [{ number: '1.000', unit: 'HBD' }, 'bob', { number: hours }, { number: '12' }]

test.each([
  ['opRecurrent', every('720'), 'Transfer 1.000 HBD to @bob every 30 days, 12 times'],
  ['opRecurrent', every('168'), 'Transfer 1.000 HBD to @bob every week, 12 times'],
  ['opRecurrent', every('24'), 'Transfer 1.000 HBD to @bob every day, 12 times'],
  ['opRecurrent', every('36'), 'Transfer 1.000 HBD to @bob every 36 hours, 12 times'],
  ['opProposalVote', ['303'], 'Support proposal #303'],
  ['opProposalUnvote', ['1, 2'], 'Stop supporting proposals #1, #2'],
  ['payoutInHbd', [{ number: '0' }], 'Take all rewards as Hive Power'],
  ['calledMethod', ['requestTransfer'], 'A payment'],
  ['calledMethod', ['requestWitnessVote'], 'A witness or proposal request'],
  ['calledMethod', ['anything'], 'A request from the site (anything)'],
])('the stored phrase %s is shown plainly', (key, args, words) => {
  expect(inWords({ key, args })).toBe(words)
  expect(inWords({ key, args }, 'es')).not.toBe(words)
})

test('a login text is shown as fields only when they say all of it', () => {
  expect(fieldsOf('{"message": {"type":"login"}, "authors":["alice"], "time":17}')).toEqual([
    ['message › type', 'login'],
    ['authors', 'alice'],
    ['time', '17'],
  ])
  for (const text of ['Log in', '[1]', '{"a":1,"a":2}', '{"n":12345678901234567890}'])
    expect(fieldsOf(text)).toBeUndefined()
})
