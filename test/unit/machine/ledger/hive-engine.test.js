import { expect, test } from 'vitest'
import { needsAttention, statusOf } from '../../../../src/messages/status.ts'
import { engine } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'

const leo = (quantity) => engine('tokens transfer', { symbol: 'LEO', to: 'bob', quantity })
const swap = { tokenPair: 'BEE:LEO', tokenSymbol: 'BEE', tokenAmount: '1', tradeType: 'exactInput', minAmountOut: '99' }

function inOne(...calls) {
  const [name, body] = calls[0]
  return [name, { ...body, json: `[${calls.map(([, { json }]) => json)}]` }]
}

async function approved(operations, options) {
  const story = scenario(options)
  const call = await story.broadcast(undefined, { operations })
  await story.wallet('approve')
  await story.wait(4)
  const label = () => statusOf(story.rows()[0]).label
  expect([call().code, label()]).toEqual(['ok', 'status_sent'])
  return { ...story, label, asked: () => story.chain.reads.filter(({ what }) => what === 'hiveEngine').length }
}

test.each([
  ['a transfer within the balance', [leo('5')], 'status_done', undefined],
  ['a transfer of 88,888 from 1,000', [leo('88888')], 'status_refused', ['overdrawn balance']],
  [
    'a swap that cannot be met',
    [engine('marketpools swapTokens', swap)],
    'status_refused',
    ['exceeded max slippage for swap'],
  ],
  ['two calls in one operation', [inOne(leo('5'), leo('88888'))], 'status_partlyRefused', ['overdrawn balance']],
  ['a call after a transfer of HIVE', [transfer(), leo('88888')], 'status_partlyRefused', ['overdrawn balance']],
  ['several calls in several operations', [transfer(), inOne(leo('1'), leo('2')), leo('3')], 'status_done', undefined],
  [
    'a failure behind a malformed call',
    [inOne(['custom_json', { ...leo('1')[1], json: '7' }], leo('88888'))],
    'status_partlyRefused',
    ['overdrawn balance'],
  ],
])('%s is Sent until Hive Engine has spoken', async (_, operations, ending, errors) => {
  const { wait, label, rows, host } = await approved(operations)
  await wait(40)
  expect([label(), rows()[0].hiveEngine.errors]).toEqual([ending, errors])
  expect([needsAttention(rows()[0]), Boolean(host.disk.meta.hasNews)]).toEqual(Array(2).fill(errors !== undefined))
})

test('the answer is still sought after a night with the browser closed, and after Clear', async () => {
  const { restart, clear, wait, label } = await approved([leo('88888')])
  await clear()
  await restart(8 * 3600)
  await wait(5)
  expect(label()).toBe('status_refused')
})

test.each([
  ['does not answer', { faults: { failing: ['hiveEngine'] } }, 22],
  ['is not set', { settings: { tokenNode: '' } }, 0],
])('it stays Sent if the Hive Engine node %s', async (_, options, reads) => {
  const { wait, label, asked, host } = await approved([leo('5')], options)
  await wait(3600)
  expect([label(), asked(), host.disk.broadcasts.size]).toEqual(['status_sent', reads, 0])
})

test('a node that is five minutes behind is waited for', async () => {
  const { wait, label } = await approved([leo('5')], { faults: { hiveEngineLagMs: 300_000 } })
  await wait(400)
  expect(label()).toBe('status_done')
})

test('what Hive Engine has refused is no reason to ask about a retry', async () => {
  const { broadcast, wallet, wait, sent } = scenario()
  await broadcast(leo('88888'))
  await wallet('stall', 0)
  await wait(40)
  await broadcast(leo('88888'))
  expect(sent()).toBe(2)
})
