import { expect, onTestFinished, test } from 'vitest'
import { readChain } from '../../../src/hive/nodes/chain-reads.ts'
import { createLimiter } from '../../../src/hive/nodes/limiter.ts'
import { queryNode } from '../../../src/hive/nodes/client.ts'
import { vestingQuery } from '../../../src/hive/nodes/queries.ts'
import { listen, sendJson } from '../../../src/sandbox/http.ts'
import { startNode } from '../../../src/sandbox/node.ts'
import { like } from '../../support/operations.js'

async function nodeWith(options) {
  const node = await startNode(options)
  onTestFinished(node.close)
  const read = (what, more) => readChain(node.url, { what, ...more })
  const readWithin = (limiter) => queryNode(node.url, vestingQuery, { limiter })
  return { node, read, readWithin, answer: async (...args) => (await read(...args)).answer.answer }
}

test("the sandbox's blocks are linked, and have what its lagging history lacks", async () => {
  const { node, answer } = await nodeWith()
  node.historyLagMs = 20_000
  const id = node.record([like('transfer')])
  const { head } = await answer('progress')
  const [before, block, next] = await Promise.all([-1, 0, 9].map((by) => answer('block', { number: head + by })))
  expect([block.previous, block.transaction_ids, next]).toEqual([before.block_id, [id], null])
  expect([await answer('transaction', { id }), await answer('history', { account: 'alice' })]).toEqual([null, []])
  node.historyLagMs = 0
  expect(await answer('transaction', { id })).toMatchObject({ block_num: head, operations: [like('transfer')] })
})

test('a failing service is a fault, and not an answer that something is unknown', async () => {
  const { read } = await nodeWith({ failing: ['get_transaction'] })
  expect(await read('transaction', { id: 'a'.repeat(40) })).toEqual({ fault: 'failed' })
  expect(await read('progress')).toHaveProperty('answer')
})

test.each([
  ['Assert Exception:false: Unknown Transaction aaaa', { answer: { answer: null } }],
  ['Unable to acquire database lock', { fault: 'failed' }],
  [undefined, { fault: 'failed' }],
])('error -32003 with the text %j', async (message, reply) => {
  const http = await listen((_, response) => sendJson(response, { error: { code: -32003, message } }))
  onTestFinished(http.close)
  const read = { what: 'transaction', id: 'a'.repeat(40) }
  expect(await readChain(`http://127.0.0.1:${http.port}`, read)).toMatchObject(reply)
})

test('no node is asked over 100 times a minute', async () => {
  const { node, readWithin } = await nodeWith()
  let now = 0
  const limiter = createLimiter({}, () => now, 'essential')
  for (; now <= 60_000; now += 400) await readWithin(limiter)
  expect(node.calls).toHaveLength(100)
})

test('routine reads leave room for those that a call needs', () => {
  const usage = {}
  const burstOf = (urgency) => {
    const { admits } = createLimiter(usage, () => 0, urgency)
    return Array.from({ length: 100 }, () => admits('https://node.test')).filter(Boolean).length
  }
  expect(['routine', 'awaited', 'essential', 'routine'].map(burstOf)).toEqual([10, 10, 20, 0])
})

test('after status 429 a node is not asked for half a minute', async () => {
  const { node, readWithin } = await nodeWith({ rateLimit: 0 })
  let now = 0
  const limiter = createLimiter({}, () => now, 'essential')
  for (; now <= 30_000; now += 10_000) expect(await readWithin(limiter)).toEqual({ fault: 'limited' })
  expect(node.calls).toHaveLength(2)
})

test.each([
  ['of 2 MiB that are all escaped in its JSON is read', 2, true],
  ['that is larger than any can be is not', 6, false],
])('a block %s', async (_, mebibytes, isRead) => {
  const { node, answer } = await nodeWith()
  node.record([like('comment', { body: '\u0001'.repeat(mebibytes * 1024 * 1024) })])
  const reply = await readChain(node.url, { what: 'block', number: (await answer('progress')).head })
  expect('answer' in reply).toBe(isRead)
})

test('a block that lists fewer transactions than ids is no answer', async () => {
  const id = 'a'.repeat(40)
  const result = {
    block_id: id,
    previous: id,
    timestamp: '2030-01-01T00:00:00',
    transactions: [],
    transaction_ids: [id],
  }
  const http = await listen((_, response) => sendJson(response, { result }))
  onTestFinished(http.close)
  expect(await readChain(`http://127.0.0.1:${http.port}`, { what: 'block', number: 1 })).toEqual({ fault: 'failed' })
})
