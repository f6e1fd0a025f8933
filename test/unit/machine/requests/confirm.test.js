// "Done" means that the chain shows it.
import { expect, test } from 'vitest'
import { statusOf } from '../../../../src/messages/status.ts'
import { timeOf } from '../../../property/chain.js'
import { FORGED_ID } from '../../../property/network.js'
import { like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'

const labelsOf = (rows) => rows().map((row) => statusOf(row).label)

test("a payment's call succeeds within a second of its block, and not before", async () => {
  const { broadcast, wallet, wait, chain, time, rows, cards } = scenario()
  const call = await broadcast()
  await wallet('approve')
  const [{ id, block }] = chain.transactions
  await wait((timeOf(block) - time.now - 1) / 1000)
  expect([call(), cards()[0].stage]).toEqual([undefined, 'confirming'])
  await wait(1)
  expect([call().id, labelsOf(rows)]).toEqual([id, ['status_done']])
  expect(call.reply().value).not.toHaveProperty('block')
})

test('a payment whose id the relay made up fails, and never reads Done', async () => {
  const { broadcast, wallet, wait, rows } = scenario()
  const call = await broadcast()
  await wallet('forge')
  await wait(61)
  expect([call(), labelsOf(rows)]).toMatchObject([
    { code: 'node_error', mayHaveBroadcast: true },
    ['status_unconfirmed'],
  ])
  await wait(180)
  expect(labelsOf(rows)).toEqual(['status_missing'])
})

test('a made-up id fails across a restart too', async () => {
  const { broadcast, wallet, wait, restart } = scenario()
  const call = await broadcast()
  await wallet('forge')
  await wait(20)
  await restart(30)
  await wait(70)
  expect(call().code).toBe('node_error')
})

test('a vote resolves at once, and is Sent until the chain shows it', async () => {
  const { broadcast, wallet, wait, rows, host } = scenario()
  const call = await broadcast(like('vote'))
  await wallet('approve')
  expect([call().code, labelsOf(rows)]).toEqual(['ok', ['status_sent']])
  await wait(7)
  expect([labelsOf(rows), host.disk.meta.hasNews]).toEqual([['status_done'], undefined])
})

test.each([
  ['are down', { failing: ['hived', 'history'] }],
  ['answer 429', { isLimited: true }],
  ['give no blocks', { failing: ['block', 'history'] }],
  ['are two minutes behind', { lagMs: 120_000 }],
])("when the nodes %s the wallet's word stands after 8 s, as Sent", async (_, faults) => {
  const { broadcast, wallet, wait, rows, chain } = scenario({ faults })
  const call = await broadcast()
  await wallet('approve')
  await wait(7.9)
  expect(call()).toBeUndefined()
  await wait(0.2)
  expect([call().id, labelsOf(rows)]).toEqual([chain.transactions[0].id, ['status_sent']])
})

test.each([
  ['a history that is a minute behind', { historyLagMs: 60_000, finalityMs: 45_000 }],
  ['nodes that are 12 s behind', { lagMs: 12_000 }],
  ['one node that answers 429', { isLimited: true, only: ['https://api.hive.blog'] }],
])('a true payment is Done in spite of %s', async (_, faults) => {
  const { broadcast, wallet, wait, rows } = scenario({ faults })
  const call = await broadcast()
  await wallet('approve')
  await wait(20)
  expect([call().code, labelsOf(rows)]).toEqual(['ok', ['status_done']])
})

test('nodes that fail half-way through the wait do not fail the payment', async () => {
  const { broadcast, wallet, wait, setFaults } = scenario()
  const call = await broadcast()
  await wallet('forge')
  await wait(30)
  setFaults({ isLimited: true })
  await wait(9)
  expect(call().id).toBe(FORGED_ID)
})

test("with look-ups off the wallet's word stands at once, and stays Sent", async () => {
  const { broadcast, wallet, wait, rows } = scenario({ settings: { lookUps: false } })
  const call = await broadcast()
  await wallet('approve')
  expect(call().code).toBe('ok')
  await wait(600)
  expect(labelsOf(rows)).toEqual(['status_sent'])
})

test("the phone's next request does not wait for the block", async () => {
  const { broadcast, wallet, cards } = scenario()
  await broadcast()
  await broadcast(transfer({ amount: '2.000 HIVE' }))
  await wallet('approve')
  expect(cards().map(({ stage }) => stage)).toEqual(['confirming', 'pending'])
})

test("Don't pay again does not hand a made-up id to the site", async () => {
  const { broadcast, wallet, wait, decide } = scenario()
  await broadcast()
  await wallet('forge')
  const retry = await broadcast()
  await decide('reuse')
  await wait(61)
  expect(retry()).toMatchObject({ code: 'node_error', mayHaveBroadcast: true })
})
