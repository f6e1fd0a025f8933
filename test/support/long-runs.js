import { readHiveAuthCall } from '../../src/calls/hiveauth.ts'
import { readKeychainCall } from '../../src/calls/keychain/calls.ts'
import { readSigningLink } from '../../src/calls/links/read.ts'
import { summarise } from '../../src/describe/summary.ts'
import { parseFrame } from '../../src/has/frames.ts'
import { possiblePasswordsIn } from '../../src/hive/access/passwords.ts'
import { movementsIn } from '../../src/hive/operations/movements/index.ts'
import { foreignLoginIn } from '../../src/hive/signing/login-texts.ts'
import { plannedOperationsOf } from '../../src/messages/task.ts'
import { readAddresses } from '../../src/messages/typed-addresses.ts'
import { KEYCHAIN_CASES } from './keychain-cases.js'
import { engine, OPERATIONS } from './operations.js'

/** What patterns repeat on. */
export const UNITS = [
  '0',
  '9',
  '5J',
  ' ',
  '\n',
  '.',
  'a',
  'a.',
  '/',
  '\\',
  '"',
  '&',
  '#',
  '@',
  '-',
  ',',
  '?memo=',
  '&memo=',
  '&amp;',
  'https://',
  '{{',
  '\u0301',
]
export const FRAMES = [
  ['', ''],
  ['', '!'],
  ['1.', '1'],
  ['1.', '1 HIVE'],
  ['#', 'x'],
  ['{"a":"', '"}'],
]

export const runOf = (unit, [start, end], length) => start + unit.repeat(length / unit.length) + end

function describe({ submission }) {
  summarise(submission, 'full')
  return movementsIn(plannedOperationsOf(submission))
}

const broadcast = (operation) =>
  describe(readHiveAuthCall('broadcast', JSON.stringify({ operations: [operation] })).plan('alice'))

/** Every place at which outside text enters. Each throws a FailureError or gives what it has read. */
export const READERS = [
  ...OPERATIONS.flatMap(([name, body]) =>
    Object.keys(body).map((field) => [`${name}.${field}`, (text) => broadcast([name, { ...body, [field]: text }])]),
  ),
  ...KEYCHAIN_CASES.flatMap(({ name, args }) =>
    args.map((_, at) => [
      `request${name}[${at}]`,
      (text) =>
        describe(
          readKeychainCall(
            `request${name}`,
            JSON.stringify({ request_id: 1, before: args.with(at, text), after: [] }),
          ).plan('alice'),
        ),
    ]),
  ),
  ...['quantity', 'to', 'symbol'].map((field) => [
    `a token's ${field}`,
    (text) =>
      broadcast(engine('tokens transfer', { symbol: 'LEO', to: 'bob', quantity: '1', [field]: text.slice(-3000) })),
  ]),
  ...[
    '',
    'op/',
    'transfer/bob/',
    'transfer?to=bob&amount=',
    'transfer?to=bob&amount=1 HIVE&memo=',
    'follow/bob?redirect_uri=https://a.test/',
  ].map((start) => [`the link ${start}`, (text) => readSigningLink(`hive://sign/${start}${text}`)]),
  [
    'a text to sign',
    (challenge) => describe(readHiveAuthCall('signChallenge', JSON.stringify({ challenge })).plan('alice')),
  ],
  ['a login text', (text) => foreignLoginIn(text, 'https://a.test', 'alice')],
  ['a password', (text) => possiblePasswordsIn([text])],
  ['an address', (text) => readAddresses(text, 'node')],
  ["a relay's error", (error) => parseFrame(JSON.stringify({ cmd: 'error', error }))],
]
