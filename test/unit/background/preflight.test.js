import { expect, onTestFinished, test, vi } from 'vitest'
import { createPreflight } from '../../../src/background/lookups/preflight.ts'
import { startNode } from '../../../src/sandbox/node.ts'
import { like } from '../../support/operations.js'
import { scenario, transfer } from '../../support/scenario.js'
import { inWords } from '../../support/words.js'

const engineCall = (contractName, contractAction, payload) =>
  like('custom_json', {
    id: 'ssc-mainnet-hive',
    required_auths: ['alice'],
    required_posting_auths: [],
    json: JSON.stringify({ contractName, contractAction, contractPayload: payload }),
  })
const sell = engineCall('market', 'sell', { symbol: 'BEE', quantity: '50', price: '1' })

/** A story whose warnings come from a sandbox node, on which alice has 1 HIVE and 7 BEE. */
async function withPoorAccount() {
  const node = await startNode()
  onTestFinished(node.close)
  Object.assign(node.account('alice'), { balance: '1.000 HIVE', tokens: { BEE: '7' } })
  const story = scenario({ settings: { nodes: [node.url], tokenNode: node.url } })
  let review = createPreflight(story.host.engine)
  return {
    ...story,
    node,
    /** Gives the warnings on the cards, once the node has answered. */
    async warnings() {
      await review()
      return story.cards().flatMap(({ warnings }) => warnings.map((warning) => inWords(warning)))
    },
    async restart() {
      await story.restart(1)
      review = createPreflight(story.host.engine)
    },
  }
}

test('a lack of tokens is on the card', async () => {
  const { broadcast, warnings } = await withPoorAccount()
  await broadcast(sell)
  await expect.poll(warnings).toEqual(['You have 7 BEE, which is less than this needs.'])
})

test('an order that is placed just after another was cancelled is not called short, but a later one is', async () => {
  const { broadcast, warnings, wallet, approveAndLand, wait } = await withPoorAccount()
  await broadcast(engineCall('market', 'cancel', { type: 'sell', id: 'abc' }))
  await warnings()
  await approveAndLand()
  await broadcast(sell)
  expect(await warnings()).toEqual([])
  await wallet('reject')
  await warnings()
  await wait(200)
  await broadcast(engineCall('market', 'sell', { symbol: 'BEE', quantity: '60', price: '1' }))
  await expect.poll(warnings).toHaveLength(1)
})

test('a payment that may itself have taken the funds is not called short', async () => {
  const { broadcast, warnings, wallet, restart, cards, wait, decide } = await withPoorAccount()
  await broadcast(transfer())
  await restart()
  expect([cards().length, await warnings()]).toEqual([1, []])
  await wallet('close')
  await wait(20)
  await broadcast(transfer())
  expect([cards()[0].question.about, await warnings()]).toEqual(['retry', []])
  await decide('send')
  await wait(5)
  await expect.poll(warnings).toContain('You have 1.000 HIVE, which is less than this needs.')
})

test('a balance that is read after the wallet has paid is not held against the payment', async () => {
  const { broadcast, warnings, wallet, setFaults, cards } = await withPoorAccount()
  setFaults({ lagMs: 120_000 })
  await broadcast(transfer(), { confirm: true })
  await expect.poll(warnings).toHaveLength(1)
  await wallet('approve')
  expect([cards()[0].stage, await warnings()]).toEqual(['confirming', []])
})

test('a balance that a slow node gives while the phone may have paid is not held against the payment', async () => {
  const { broadcast, warnings, node } = await withPoorAccount()
  // The clock jumps as the node is asked.
  const realNow = performance.now.bind(performance)
  vi.spyOn(performance, 'now').mockImplementation(() => realNow() + (node.calls.length > 0 ? 3000 : 0))
  onTestFinished(vi.restoreAllMocks)
  node.missing.push('bob')
  await broadcast(transfer())
  await expect.poll(warnings).toEqual([expect.stringContaining('@bob')])
})
