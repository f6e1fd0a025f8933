// A shop's open orders, against a node on loopback.
import { setTimeout as sleep } from 'node:timers/promises'
import { createInvoice, findPayment } from 'hiveauth-bridge/server'
import { startNode } from 'hiveauth-bridge/sandbox'
import { printVerdict } from './report.js'

const RUN_MS = 60_000
/** As Keychain Store polls for each order. */
const POLL_MS = 5000

/** Looks at the last ten entries of the history. */
async function pollAlone({ to, memo }, { nodes: [url] }) {
  const body = JSON.stringify({ method: 'condenser_api.get_account_history', params: [to, -1, 10] })
  for (const end = Date.now() + RUN_MS; Date.now() < end; await sleep(POLL_MS)) {
    const reply = await fetch(url, { method: 'POST', body }).then(
      (response) => response.text(),
      () => '',
    )
    if (reply.includes(memo)) return
  }
  throw new Error('Not found')
}

/** The orders are paid one after another, over the last third of the minute but its last seconds. */
async function measure(count, find) {
  const node = await startNode({ rateLimit: 600 })
  const invoices = Array.from({ length: count }, () => createInvoice({ to: 'shop', amount: '1 HBD' }))
  const delays = await Promise.all(
    invoices.map(async (invoice, at) => {
      const paying = sleep(34_000 + (20_000 * (at + 1)) / count).then(() => {
        const { to, amount, memo } = invoice
        node.record([['transfer', { from: 'alice', to, amount, memo }]])
        return performance.now()
      })
      await sleep((POLL_MS * at) / count)
      const found = await find(invoice, { nodes: [node.url], waitMs: RUN_MS }).then(
        () => performance.now(),
        () => undefined,
      )
      return found && (found - (await paying)) / 1000
    }),
  )
  await node.close()
  return { requests: node.calls.length, settled: delays.filter(Boolean) }
}

export async function compareOrders() {
  const [few, many, alone] = await Promise.all([
    measure(10, findPayment),
    measure(1000, findPayment),
    measure(1000, pollAlone),
  ])
  console.log('\nOpen orders for a minute, on a node that allows 600 requests in that time')
  printVerdict('requests for 10 orders', few.requests, { unit: '' })
  printVerdict('requests for 1,000', many.requests, { must: 60, unit: '' })
  printVerdict('orders settled', many.settled.length, { must: 1000, atLeast: true, unit: '' })
  printVerdict('the slowest, from the history showing it', Math.max(...many.settled), { must: 5, unit: ' s' })
  printVerdict('requests with one poll for each order', alone.requests, { unit: '' })
  printVerdict('orders that this settled', alone.settled.length, { unit: '' })
}
