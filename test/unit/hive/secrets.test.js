import { PrivateKey } from 'hive-tx'
import { expect, test } from 'vitest'
import { like, transactionOf } from '../../support/operations.js'
import { scenario, transfer } from '../../support/scenario.js'

const KEY = PrivateKey.fromSeed('nobody uses this').toString()
const escaped = [...KEY].map((one) => `\\u00${one.charCodeAt(0).toString(16)}`).join('')
const comment = (changes) => like('comment', { author: 'alice', ...changes })

async function expectKeptSecret({ call, rows, sent, host }, method, args) {
  const ended = await call(method, args)
  expect([ended().code, sent()]).toEqual(['unsupported', 0])
  expect(rows()).toMatchObject([{ failure: { reason: 'secret' } }])
  const everywhere = JSON.stringify([ended.reply(), rows(), [...host.disk.requests], [...host.engine.state.requests]])
  expect(everywhere).not.toContain(KEY.slice(3, 20))
}

test.each([
  ['a memo', transfer({ memo: KEY })],
  ['a private memo', transfer({ memo: `#${KEY}` })],
  ['a master password', transfer({ memo: `P${KEY}` })],
  ['a reply', comment({ body: `thanks!${KEY}` })],
  ['a longer run of its own alphabet', comment({ body: `5Jabc${KEY}abc` })],
  ['a title, on a line of its own', comment({ title: `a\n${KEY}` })],
  ['escaped JSON', comment({ json_metadata: `{"a":"${escaped}"}` })],
  ["an app's field name", like('custom_json', { json: `{"${KEY}":1}` })],
  ['bytes', like('custom', { data: Buffer.from(KEY).toString('hex') })],
  ['an operation that is wrong in other ways too', transfer({ to: KEY, amount: 'none' })],
])('a key in %s is refused, and neither sent, stored nor repeated', (_, operation) =>
  expectKeptSecret(scenario(), 'broadcast', { account: 'alice', operations: [like('vote'), operation] }),
)

test.each([
  ['requestTransfer', { request_id: 1, before: ['alice', 'bob', '1.000', KEY, 'HIVE'] }],
  ['requestSendToken', { request_id: 1, before: ['alice', 'bob', '1', KEY, 'BEE'] }],
  ['requestSavingsOperation', { request_id: 1, before: ['alice', 'bob', '1.000', 'HIVE', 'withdraw', KEY] }],
  ['requestSignTx', { request_id: 1, before: ['alice', transactionOf(comment({ body: KEY })), 'Posting'] }],
  ['signTransaction', { account: 'alice', transaction: { ...transactionOf(comment()), [KEY]: 1 } }],
])('so is one in %s', (method, args) => expectKeptSecret(scenario(), method, args))

test('a call that fails for another reason does not echo a key', async () => {
  const ended = await scenario().call('requestTransfer', { request_id: 1, before: ['alice', 'bob', 'x', KEY, 'HIVE'] })
  expect(ended.reply().value).toMatchObject({ error: 'incomplete', data: { type: 'transfer' } })
  expect(JSON.stringify(ended.reply())).not.toContain(KEY)
})

test.each([
  KEY.slice(0, -1) + (KEY.endsWith('a') ? 'b' : 'a'),
  `P5J${'a'.repeat(49)}`,
  PrivateKey.fromString(KEY).createPublic().toString(),
])('%s only looks like one, and is sent', async (memo) => {
  const { broadcast, sent } = scenario()
  await broadcast(transfer({ memo }))
  expect(sent()).toBe(1)
})
