import type { Page } from 'puppeteer-core'
import type { Signer } from '../messages/settings.ts'
import { sendCommand } from './browser/commands.ts'
import type { Bridge } from './browser/launch.ts'
import type { Sandbox } from './sandbox.ts'

export const print = (step: string, result: string) => console.log(step.padEnd(10), result)

/** Clicks a button of the demo and returns the result that it prints. */
async function press(demo: Page, action: string, meanwhile?: () => Promise<void>): Promise<Record<string, unknown>> {
  await demo.bringToFront()
  await demo.click(`#${action}`)
  // If the page's own call has failed, that is the better explanation.
  await meanwhile?.().catch(async (error: unknown) => {
    if (!(await demo.$(`[data-action="${action}"][data-ok]`))) throw error
  })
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

/** Votes and pays under each of the three choices, with no reload, and prints who got each call. */
export async function runDesktopJourney(bridge: Bridge, { wallet, node }: Sandbox, origin: string): Promise<void> {
  const demo = await bridge.browser.newPage()
  await demo.goto(`${origin}/keychain.html`)
  await demo.waitForFunction(() => 'requests' in ((window as { hive_keychain?: object }).hive_keychain ?? {}))

  async function whoGets(action: string, meanwhile?: () => Promise<void>): Promise<string> {
    await demo.$eval('#results', (results) => results.replaceChildren())
    const before = node.transactions.length
    const { result } = await press(demo, action, meanwhile)
    return `the ${action} went to the ${node.transactions.length > before ? 'phone' : String(result)}`
  }

  async function choose(signer: Signer): Promise<void> {
    const popup = await bridge.openPopup()
    await popup.bringToFront()
    const choice = await popup.waitForSelector(`[value=${signer}]`)
    // The choices are folded away while there are requests to show.
    await (await popup.$(`details:not([open]):has([value=${signer}]) > summary`))?.click()
    await choice?.click()
    // The background has it before it answers a later command.
    await sendCommand(popup, 'settings', {})
    await popup.close()
  }

  const scan = async () => wallet.scan(await bridge.readCode())
  print('desktop', `${await whoGets('vote')}, and ${await whoGets('transfer')}`)
  await choose('split')
  print('split', `${await whoGets('vote')}, and ${await whoGets('transfer', scan)}`)
  await choose('phone')
  print('phone', await whoGets('vote'))
}
