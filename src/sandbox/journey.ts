import type { Page } from 'puppeteer-core'
import type { Bridge } from './browser/launch.ts'
import type { Sandbox } from './sandbox.ts'

/** Clicks a button of the demo and returns the result that it prints. */
async function press(demo: Page, action: string, meanwhile?: () => Promise<void>): Promise<Record<string, unknown>> {
  await demo.bringToFront()
  await demo.click(`#${action}`)
  await meanwhile?.()
  const row = await demo.waitForFunction(
    (action) => {
      const found = document.querySelector<HTMLElement>(`[data-action="${action}"][data-ok]`)
      return found && { ok: found.dataset.ok === 'true', text: found.querySelector('pre')?.textContent ?? '' }
    },
    { polling: 50 },
    action,
  )
  const result = await row.jsonValue()
  if (!result?.ok) throw new Error(`${action} failed: ${result?.text}`)
  return JSON.parse(result.text) as Record<string, unknown>
}

/** Does by itself what a person would do with the demo and the phone, and prints each result. */
export async function runJourney(bridge: Bridge, { wallet, node }: Sandbox, origin: string): Promise<void> {
  const print = (step: string, result: string) => console.log(step.padEnd(10), result)
  const demo = await bridge.browser.newPage()
  await demo.goto(origin)

  const login = await press(demo, 'verifiedLogin', async () => wallet.scan(await bridge.readCode()))
  print(
    'login',
    `@${String(login.account)} scanned the QR code, and the backend verified key ${String(login.publicKey)}`,
  )

  const proof = await press(demo, 'signChallenge')
  print('challenge', `"${String(proof.challenge)}" has the signature ${String(proof.signature)}`)

  const { id, block } = await press(demo, 'transfer')
  if (node.transactions.length !== 1 || node.transactions[0]?.id !== id) {
    throw new Error(`The page was told of ${String(id)}, but the node has ${JSON.stringify(node.transactions)}`)
  }
  print('broadcast', `transaction id ${String(id)}, in block ${String(block)}`)
}
