import { afterEach, beforeEach, expect, test } from 'vitest'
import { createMemoryClaimStore, verifyPayment } from '../../../src/kit/server.ts'
import { listen, readBody, sendJson } from '../../../src/sandbox/http.ts'
import { startNode } from '../../../src/sandbox/node.ts'
import { fakeNode, mirrorOf } from '../../support/nodes.js'
import { engine } from '../../support/operations.js'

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
  verifyPayment(id, { ...owed, ...changes }, { claims, nodes: [node.url], waitMs: 0, ...options })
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
  for (const wrong of [
    { amount: '1,5 HBD' },
    { amount: '0 HBD' },
    { memo: undefined },
    { memo: '#7' },
    { memo: ' ' },
    { from: '' },
    { to: 'x' },
  ])
    expect(await codeOf(verify(id, wrong))).toBe('TypeError')
  expect(await codeOf(verify(id, {}, { claims: undefined }))).toBe('TypeError')
  expect(node.calls).toEqual([])
})

test('two nodes must agree where there are two, and a node does not agree with itself', async () => {
  const id = paid(transfer({ amount: '0.001 HBD' }))
  const liar = await mirrorOf(node, (text) => text.replace('0.001 HBD', '1.500 HBD'))
  const honest = await mirrorOf(node)
  const codeWith = (...nodes) => codeOf(verify(id, {}, { nodes }))
  expect(await codeWith(liar, node.url)).toBe('not_yet')
  expect(await codeWith(liar, `${liar}/`, DOWN)).toBe('node_error')
  expect(await codeWith(liar, node.url, honest)).toBe('wrong_payment')
})

test('a node that answers with megabytes of junk is passed over', async () => {
  const junk = `[${'0,'.repeat(3_000_000)}0]`
  const flooding = await mirrorOf(node, (text) => text.replace('"operations":', `"operations":${junk},"was":`))
  expect(await codeOf(verify(paid(transfer()), {}, { nodes: [flooding] }))).toBe('node_error')
  expect(await codeOf(verify(paid(transfer()), {}, { nodes: [flooding, node.url, await mirrorOf(node)] }))).toBe('ok')
})

test('a wait ends while its node still hangs, and can be aborted', async () => {
  let isHanging = false
  const hung = await fakeNode((_, response) => {
    isHanging = true
    response.on('close', () => (isHanging = false))
  })
  expect([await codeOf(verify('a'.repeat(40), {}, { nodes: [hung], waitMs: 500 })), isHanging]).toEqual([
    'node_error',
    true,
  ])
  const controller = new AbortController()
  const waiting = verify('a'.repeat(40), {}, { nodes: [hung], waitMs: 60_000, signal: controller.signal })
  controller.abort(new RangeError())
  await expect(waiting).rejects.toThrow(RangeError)
})

test('a node that has answered 429 is left alone', async () => {
  node.rateLimit = 0
  const ids = Array.from({ length: 100 }, (_, at) => String(at).padStart(40, 'a'))
  for (let round = 0; round < 2; round++)
    expect(new Set(await Promise.all(ids.map((id) => codeOf(verify(id)))))).toEqual(new Set(['node_error']))
  expect(node.calls).toHaveLength(1)
})

test('orders that only wait for their turn at a healthy node are not told that it failed', async () => {
  const ids = Array.from({ length: 200 }, (_, at) => String(at).padStart(40, 'a'))
  const codes = await Promise.all(ids.map((id) => codeOf(verify(id, {}, { waitMs: 5000 }))))
  expect(new Set(codes)).toEqual(new Set(['not_yet']))
})

test('a refusal carries what was found', async () => {
  const [short, right] = [paid(transfer({ amount: '1.000 HBD' })), paid(transfer())]
  await expect(verify(short)).rejects.toMatchObject({
    code: 'wrong_payment',
    transfers: [{ id: short, amount: '1.000 HBD' }],
  })
  const payment = await verify(right)
  await expect(verify(right)).rejects.toMatchObject({ code: 'already_claimed', transfers: [payment] })
})

test('tokens count only if Hive Engine has moved them', async () => {
  const send = (quantity) => engine('tokens transfer', { symbol: 'LEO', to: 'shop', quantity, memo: 'order 7' })
  const verifyTokens = (id, amount) => verify(id, { amount }, { hiveEngine: { nodes: [node.url] } })
  expect(await verifyTokens(paid(transfer(), send('5.500')), '5.5 LEO')).toMatchObject({
    from: 'alice',
    amount: '5.5 LEO',
  })
  expect(await codeOf(verifyTokens(paid(send('88888')), '88888 LEO'))).toBe('wrong_payment')
  expect(await codeOf(verify(paid(send('1')), { amount: '1 LEO' }))).toBe('TypeError')
})
