import { expect, test } from 'vitest'
import { scenario, transfer } from '../../../support/scenario.js'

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
