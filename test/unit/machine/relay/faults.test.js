import { expect, test } from 'vitest'
import { like } from '../../../support/operations.js'
import { scenario } from '../../../support/scenario.js'

const vote = (permlink) => [like('vote', { voter: 'robot', permlink }), { account: 'robot' }]

test('a socket that goes half-dead is replaced, and the request carries on', async () => {
  const { broadcast, wallet, wait, network, chain, sent } = scenario({ settings: { lookUps: false } })
  const result = await broadcast()
  network.inflict('halfDead')
  await wait(20)
  await wallet('approve')
  expect([result().id, sent()]).toEqual([chain.transactions[0].id, 1])
  expect(network.sockets.map(({ live }) => live)).toEqual([false, true])
})

test('a relay that cannot be reached fails a broadcast and a login within 10 s, with nothing sent', async () => {
  const { broadcast, call, wait, network, sent } = scenario()
  network.down = true
  const results = [await broadcast(), await call('login', { account: 'someone' })]
  await wait(9.9)
  const unreachable = { code: 'relay_unreachable' }
  expect(results.map((result) => result())).toMatchObject([{ ...unreachable, mayHaveBroadcast: false }, unreachable])
  expect(sent()).toBe(0)
})

test('a call whose sign_wait never comes is found on the chain, and the next is not given its answer', async () => {
  const { broadcast, wallet, wait, network, chain } = scenario()
  const { relayReads } = network
  network.relayReads = () => relayReads('no wait')
  const first = await broadcast(...vote('1'))
  network.relayReads = relayReads
  const second = await broadcast(...vote('2'))
  await wallet('approve')
  await wait(12)
  await wallet('approve')
  expect([first().id, second().id]).toEqual(chain.transactions.map(({ id }) => id))
})
