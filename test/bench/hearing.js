// How soon a site hears of its payment, once the node has the block.
import { setTimeout as sleep } from 'node:timers/promises'
import { median, printTimes, printVerdict } from './report.js'
import { setStage, transfer } from './stage.js'

const PAYMENTS = 20
const SLOT_MS = 3000
const BETWEEN_MS = 6000

export async function compareHearing() {
  // One node, with a stock node's cache and limit.
  const { page, node, keyring, browser } = await setStage({ node: { cache: true, rateLimit: 600 } })
  const [delays, readTimes] = [[], []]
  node.calls.push = () => readTimes.push(Date.now())
  for (let n = 0; n < PAYMENTS; n++) {
    let landedAt
    keyring.broadcast = async (account, role, operations) => {
      // The approvals fall evenly over the wait for the next block.
      const inMs = (SLOT_MS * (n + 0.5)) / PAYMENTS
      landedAt = Date.now() + inMs
      return node.record(operations, -inMs)
    }
    const heardAt = await page.evaluate(
      (operations) => hiveauth.broadcast({ operations }).then(() => Date.now()),
      transfer('bob', `Invoice ${n}`),
    )
    if (heardAt < landedAt - 5) throw new Error('The site heard of a payment that was in no block')
    delays.push(heardAt - landedAt)
    await sleep(BETWEEN_MS)
  }
  await browser.close()
  printTimes('From the node’s having a payment’s block until the site hears of it', { 'one node': delays })
  printVerdict('the median', median(delays), { must: 1000, unit: ' ms' })
  const inMinuteFrom = (start) => readTimes.filter((time) => time >= start && time < start + 60_000).length
  printVerdict('requests to the node in the busiest minute', Math.max(...readTimes.map(inMinuteFrom)), {
    must: 100,
    unit: '',
  })
}
