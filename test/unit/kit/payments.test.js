import { afterEach, beforeEach, expect, test } from 'vitest'
import { createMemoryClaimStore, verifyPayment } from '../../../src/kit/server.ts'
import { listen, readBody, sendJson } from '../../../src/sandbox/http.ts'
import { startNode } from '../../../src/sandbox/node.ts'

const DOWN = 'http://127.0.0.1:1'
const owed = { to: 'shop', amount: '1.5 HBD', memo: 'order 7' }
const transfer = (changes) => [
  'transfer',
  { from: 'alice', to: 'shop', amount: '1.500 HBD', memo: 'order 7', ...changes },
]

let node, claims
beforeEach(async () => void ([node, claims] = [await startNode(), createMemoryClaimStore()]))
afterEach(() => node.close())

const paid = (...operations) => node.record(operations, 10_000)
const verify = (id, changes, options) =>
  verifyPayment(id, { ...owed, ...changes }, { claims, nodes: [DOWN, node.url], waitMs: 0, ...options })
const codeOf = (verifying) =>
  verifying.then(
    () => 'ok',
    (error) => error.code ?? error.name,
  )

test('a payment is claimed once, however its id is spelt and however many ask at once', async () => {
  const id = paid(['vote', { voter: 'alice', author: 'bob', permlink: 'p', weight: 1 }], transfer())
  const codes = await Promise.all([id, id, id.toUpperCase()].map((one) => codeOf(verify(one))))
  expect(codes.sort()).toEqual(['already_claimed', 'already_claimed', 'ok'])
})

test('two equal transfers in one transaction pay two orders', async () => {
  const id = paid(transfer(), transfer())
  const { block } = node.transactions[0]
  expect(await verify(id, { from: '@Alice' })).toEqual({ id, block, ...transfer()[1] })
  expect([await codeOf(verify(id)), await codeOf(verify(id))]).toEqual(['ok', 'already_claimed'])
})

test.each([
  transfer({ to: 'shopp' }),
  transfer({ amount: '1.499 HBD' }),
  transfer({ amount: '1.500 HIVE' }),
  transfer({ memo: 'order 77' }),
  transfer({ from: 'mallory' }),
  ['transfer_from_savings', { ...transfer()[1], request_id: 1 }],
])('%s %j is not this payment', async (...operation) => {
  expect(await codeOf(verify(paid(operation), { from: 'alice' }))).toBe('wrong_payment')
})

test('“not yet” and “no node answered” are told apart, and neither uses the payment up', async () => {
  const id = paid(transfer())
  node.finalityMs = 60_000
  expect(await codeOf(verify(id))).toBe('not_yet')
  expect(await codeOf(verify(id, {}, { nodes: [DOWN] }))).toBe('node_error')
  node.failing = ['get_transaction']
  expect(await codeOf(verify(id))).toBe('node_error')
  node.failing = []
  const asked = node.calls.length
  const waiting = verify(id, {}, { waitMs: 60_000 })
  await expect.poll(() => node.calls.length).toBeGreaterThanOrEqual(asked + 2)
  node.finalityMs = 0
  expect(await codeOf(waiting)).toBe('ok')
})

test('a node that shows a reversible transaction is not believed yet', async () => {
  const progress = { head_block_number: 12, last_irreversible_block_num: 10, time: '2030-01-01T00:00:00' }
  const eager = await listen(async (request, response) => {
    const isLookUp = (await readBody(request)).method.endsWith('get_transaction')
    sendJson(response, { result: isLookUp ? { block_num: 11, operations: [transfer()] } : progress })
  })
  const ask = () => codeOf(verify('a'.repeat(40), {}, { nodes: [`http://127.0.0.1:${eager.port}`] }))
  expect(await ask()).toBe('not_yet')
  progress.last_irreversible_block_num = 11
  expect(await ask()).toBe('ok')
  await eager.close()
})

test('a bad id is the client’s fault, and a bad order the server’s', async () => {
  const id = paid(transfer())
  for (const junk of [undefined, [id], `${id}00`, '']) expect(await codeOf(verify(junk))).toBe('malformed')
  for (const wrong of [{ amount: '1,5 HBD' }, { amount: '0 HBD' }, { memo: undefined }, { from: '' }, { to: 'x' }])
    expect(await codeOf(verify(id, wrong))).toBe('TypeError')
  expect(await codeOf(verify(id, {}, { claims: undefined }))).toBe('TypeError')
  expect(node.calls).toEqual([])
})
