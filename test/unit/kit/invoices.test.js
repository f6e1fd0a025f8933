import * as hiveUri from 'hive-uri'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { readSigningLink } from '../../../src/calls/links/read.ts'
import { createInvoice, findPayment } from '../../../src/kit/server.ts'
import { withAccount } from '../../../src/messages/task.ts'
import { readBody, sendJson } from '../../../src/sandbox/http.ts'
import { startNode } from '../../../src/sandbox/node.ts'
import { paymentIn } from '../../../src/sandbox/wallet/payment-codes.ts'
import { fakeNode, mirrorOf } from '../../support/nodes.js'
import { engine } from '../../support/operations.js'

let node, invoice
beforeEach(async () => {
  node = await startNode()
  invoice = JSON.parse(JSON.stringify(createInvoice({ to: '@Shop', amount: '1.5 hbd', note: ' Café\nñ ' })))
})
afterEach(() => node.close())

const transfer = (changes) => [
  'transfer',
  { from: 'alice', to: 'shop', amount: invoice.amount, memo: invoice.memo, ...changes },
]
const pay = (changes) => node.record([transfer(changes)])
const flood = (count, operation) => Array.from({ length: count / 100 }, () => node.record(Array(100).fill(operation)))
const find = (options) => findPayment(invoice, { nodes: [node.url], waitMs: 0, ...options })
const codeOf = (finding) =>
  finding.then(
    () => 'ok',
    (error) => error.code ?? error.name,
  )

test('an invoice has a memo of its own, and a link that the phone, the extension and hive-uri read alike', () => {
  const { to, amount, memo, link } = invoice
  expect([to, amount, memo]).toEqual(['shop', '1.500 HBD', expect.stringMatching(/^inv-[0-9a-f]{24} Café ñ$/)])
  expect(createInvoice({ to, amount, note: 'Café ñ' }).memo).not.toBe(memo)
  expect([paymentIn(link, 'alice'), withAccount(readSigningLink(link).operations, 'alice')[0]]).toEqual([
    transfer(),
    transfer(),
  ])
  expect(hiveUri.decode(link).tx.operations).toEqual([transfer({ from: '' })])
})

test.each([
  { to: 'x' },
  { amount: '1,5 HBD' },
  { amount: '0 LEO' },
  { amount: '1.0001 HBD' },
  { amount: '1.0001 LEO' },
  { amount: '5 HP' },
  { note: 'é'.repeat(101) },
])('no invoice is made with %j', (wrong) =>
  expect(() => createInvoice({ to: 'shop', amount: '1 HBD', ...wrong })).toThrow(TypeError),
)

test('a payment is found once it is irreversible, and a server that starts afresh finds the same', async () => {
  node.finalityMs = 60_000
  const id = pay()
  expect(await codeOf(find())).toBe('not_yet')
  const waiting = find({ waitMs: 60_000 })
  node.finalityMs = 0
  const payment = { id, block: node.transactions[0].block, ...transfer()[1] }
  expect(await waiting).toEqual({ ...payment, others: [] })
  const second = pay({ from: 'bob' })
  vi.resetModules()
  const restarted = await import('../../../src/kit/server.ts')
  expect(await restarted.findPayment(invoice, { nodes: [node.url], waitMs: 0 })).toEqual({
    ...payment,
    others: [expect.objectContaining({ id: second, from: 'bob' })],
  })
})

test('neither decoys nor thousands of later transfers hide it, also if they come between two looks', async () => {
  expect(await codeOf(find())).toBe('not_yet')
  const decoy = transfer({ from: 'mallory', amount: '0.001 HBD' })
  flood(300, decoy)
  const id = pay()
  flood(3000, transfer({ memo: 'spam' }))
  flood(1000, decoy)
  const { others, ...payment } = await find({ waitMs: 60_000 })
  expect([payment.id, others.length]).toEqual([id, 1300])
})

test('too little, too much and the wrong coin are reported, and what only resembles the payment is not', async () => {
  const amounts = ['1.499 HBD', '15.000 HBD', '1.500 HIVE']
  for (const amount of amounts) pay({ amount })
  pay({ from: 'shop', to: 'alice' })
  pay({ memo: `${createInvoice(invoice).memo} ${invoice.memo}` })
  node.record([['transfer_from_savings', { ...transfer()[1], request_id: 1 }]])
  await expect(find()).rejects.toMatchObject({
    code: 'wrong_payment',
    transfers: amounts.map((amount) => ({ amount, from: 'alice' })),
  })
})

test("one node's word is not enough, whether it invents a payment or hides the first", async () => {
  const first = pay({ amount: '0.001 HBD' })
  const inventing = await mirrorOf(node, (text) => text.replace('0.001 HBD', '1.500 HBD'))
  expect(await codeOf(find({ nodes: [inventing, await mirrorOf(node)] }))).toBe('not_yet')
  expect(await codeOf(find({ nodes: [await mirrorOf(node), 'http://127.0.0.1:1'] }))).toBe('node_error')
  const [paid] = [pay({ from: 'bob' }), pay({ from: 'carol' })]
  const hiding = await mirrorOf(node, (text) => text.replace('"from":"bob","to":"shop"', '"from":"bob","to":"other"'))
  expect(await find({ nodes: [hiding, await mirrorOf(node), await mirrorOf(node)] })).toMatchObject({
    id: paid,
    others: [{ id: first }, { from: 'carol' }],
  })
})

test('plain hived, which gives up after 2,000 entries, is read on from where it says', async () => {
  const row = [
    10,
    { trx_id: 'a'.repeat(40), block: 5, timestamp: new Date().toISOString().slice(0, 19), op: transfer() },
  ]
  const hived = await fakeNode(async (request, response) => {
    const { params } = await readBody(request)
    const start = params[1] < 0 ? 5000 : params[1]
    if (start < 2010) return sendJson(response, { result: start < 10 ? [] : [row] })
    const message = `total_processed_items < 2000: Could not find filtered operation in 2000 operations, to continue searching, set start=${start - 2000}.`
    sendJson(response, { error: { code: -32003, message } })
  })
  expect(await find({ nodes: [hived] })).toMatchObject({ id: 'a'.repeat(40), block: 5 })
})

test('a thousand orders share one read', async () => {
  const invoices = Array.from({ length: 1000 }, () => createInvoice(invoice))
  pay({ memo: invoices[7].memo })
  const codes = await Promise.all(invoices.map((one) => codeOf(findPayment(one, { nodes: [node.url], waitMs: 0 }))))
  expect([codes.indexOf('ok'), codes.filter((code) => code === 'not_yet').length, node.calls]).toEqual([
    7,
    999,
    ['get_account_history'],
  ])
})

test("tokens are found under a flood, and count only by Hive Engine's own result", async () => {
  invoice = createInvoice({ to: 'shop', amount: '5.50 LEO' })
  const send = (changes, from) =>
    engine('tokens transfer', { symbol: 'LEO', to: 'shop', quantity: '5.5', memo: invoice.memo, ...changes }, from)
  const findTokens = async (history) =>
    find({ hiveEngine: { nodes: [node.url], history: history ?? (await mirrorOf(node)) } })
  node.account('poor').tokens.LEO = '1'
  const refused = node.record([send({}, 'poor')])
  expect(await codeOf(findTokens())).toBe('not_yet')
  const row = {
    transactionId: refused,
    timestamp: Math.floor(Date.now() / 1000),
    from: 'poor',
    to: 'shop',
    symbol: 'LEO',
    quantity: '5.5',
    memo: invoice.memo,
  }
  expect(await codeOf(findTokens(await fakeNode((_, response) => sendJson(response, [row]))))).toBe('not_yet')

  node.record([send({ symbol: 'BEE' })])
  await expect(findTokens()).rejects.toMatchObject({ code: 'wrong_payment', transfers: [{ amount: '5.5 BEE' }] })
  const id = node.record([paymentIn(invoice.link, 'alice')])
  flood(700, send({ memo: 'spam' }))
  expect(await findTokens()).toMatchObject({ id, from: 'alice', amount: '5.5 LEO', others: [{ amount: '5.5 BEE' }] })
  const [[, signed]] = withAccount(readSigningLink(invoice.link).operations, 'alice')
  expect([signed.required_auths, JSON.parse(signed.json)]).toEqual([['alice'], JSON.parse(send()[1].json)])
})
