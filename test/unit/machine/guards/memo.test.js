import { expect, test } from 'vitest'
import { engine, like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'
import { inWords } from '../../../support/words.js'

const secretly = (memo = '#rent') => transfer({ memo })

test('a private memo is asked about once for a session, and its transaction is known though the memo has changed', async () => {
  const { broadcast, cards, decide, wallet, wait, restart, rows, chain } = scenario()
  const first = await broadcast(secretly())
  expect(cards()).toMatchObject([{ question: { concerns: [{ key: 'concernMemo' }] }, warnings: [] }])
  await decide('send')
  await wallet('lose')
  await wait(15)
  await restart(1)
  const second = await broadcast(secretly('#more'), { confirm: true })
  await wait(4)
  await wallet('approve')
  await wait(200)
  expect([first().id, second().id]).toEqual(chain.transactions.map(({ id }) => id))
  expect(JSON.stringify(chain.transactions)).not.toMatch(/#rent|#more/)
  expect(rows().map(({ status, inClear }) => [status, inClear])).toEqual(Array(2).fill(['approved', undefined]))
})

test('one that went out in clear is flagged, and that session gets no other', async () => {
  const { broadcast, decide, wallet, wait, rows, network, host, sent } = scenario()
  network.encrypts = false
  await broadcast(secretly())
  await decide('send')
  await wallet('approve')
  await wait(10)
  expect([rows()[0], host.disk.meta.hasNews]).toMatchObject([{ status: 'approved', inClear: true }, true])
  expect([(await broadcast(secretly('#more')))().code, sent()]).toEqual(['unsupported', 1])
})

test('a doubtful one may be retried with the same memo, or with another', async () => {
  const { broadcast, decide, wallet, cards } = scenario()
  await broadcast(secretly())
  await decide('send')
  await wallet('decline')
  await broadcast(secretly())
  await broadcast(secretly('#another'))
  expect(cards().map(({ question }) => question)).toMatchObject([
    { other: undefined },
    { other: { movement: { to: 'bob' } } },
  ])
})

test('a service wallet is never sent one', async () => {
  const { broadcast, sent } = scenario()
  const ended = await broadcast(transfer({ from: 'robot', memo: '#rent' }), { account: 'robot' })
  expect([ended(), sent()]).toMatchObject([{ code: 'unsupported', mayHaveBroadcast: false }, 0])
})

const tokens = { contractName: 'tokens', contractAction: 'transfer', contractPayload: { to: 'bob', memo: '#rent' } }

test.each([
  ['a move to savings', like('transfer_to_savings', { memo: '#rent' })],
  ['a withdrawal from savings', like('transfer_from_savings', { memo: '#rent' })],
  ['a recurrent transfer', like('recurrent_transfer', { memo: '#rent' })],
  ['a transfer of tokens', engine('tokens transfer', { symbol: 'LEO', quantity: '1', to: 'bob', memo: '#rent' })],
  ["a call in a transfer's memo", transfer({ memo: JSON.stringify({ id: 'ssc-mainnet-hive', json: tokens }) })],
])('a # memo in %s would be published, so it is asked about', async (_, operation) => {
  const { broadcast, questions, decide, cards, sent } = scenario()
  await broadcast(operation)
  expect([questions(), sent()]).toMatchObject([[{ concerns: [{ key: 'concernPublicMemo' }] }], 0])
  await decide('send')
  expect(cards()).toMatchObject([{ stage: 'pending', warnings: [{ key: 'warnPublicMemo' }] }])
})

test('so is one in a transfer that is only signed', async () => {
  const { call, questions } = scenario()
  const transaction = { ref_block_num: 1, ref_block_prefix: 1, expiration: '2030-01-01', operations: [secretly()] }
  await call('signTransaction', { account: 'alice', transaction })
  expect(questions()).toMatchObject([{ concerns: [{ key: 'concernPublicMemo' }] }])
})

test('a published one is neither kept nor called private in Activity', async () => {
  const { broadcast, decide, approveAndLand, rows } = scenario()
  await broadcast(like('transfer_to_savings', { memo: '#rent' }))
  await decide('send')
  await approveAndLand()
  expect(inWords(rows()[0].summary[1])).toBe('A memo that starts with #, not kept here')
  expect(JSON.stringify(rows())).not.toContain('rent')
})
