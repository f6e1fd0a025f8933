#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { type BrowserName, installedBrowser } from './browser/find.ts'
import { type Bridge, type DesktopWallet, launchBridge } from './browser/launch.ts'
import { messageOf } from './http.ts'
import { runDesktopJourney, runJourney } from './journey.ts'
import { startSandbox } from './sandbox.ts'
import { SERVICE_SECRET, startSite } from './site.ts'
import { isWalletKind, WALLET_KINDS } from './wallet/kinds.ts'

const USAGE = `Usage: hiveauth-bridge [options]

Opens a browser with the extension, a demo dApp and a simulated phone, all on this computer.

  --firefox         use Firefox
  --headless        log in, sign and broadcast with no window, print the results and exit
  --live            use the public relay and the real chain, with your own phone
  --wallet <kind>   what the simulated phone acts as: ${WALLET_KINDS.join(', ')}
  --desktop-wallet  also install a stand-in for Hive Keychain
  --keeper          the same, for Hive Keeper
  --help            show this text

CHROME_PATH or FIREFOX_PATH names the browser to run.`

function readOptions() {
  const flag = { type: 'boolean' } as const
  const options = {
    firefox: flag,
    headless: flag,
    live: flag,
    help: flag,
    'desktop-wallet': flag,
    keeper: flag,
    wallet: { type: 'string' },
  } as const
  try {
    const { values } = parseArgs({ options })
    const { wallet = 'keychain' } = values
    if (!isWalletKind(wallet)) throw new Error(`There is no wallet '${wallet}'`)
    const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
    const headless = Boolean(values.headless) || !hasDisplay
    if (values.live && headless && !values.help)
      throw new Error('--live needs a window, so that you can scan its QR code')
    const desktopWallet = values.keeper ? 'keeper' : values['desktop-wallet'] ? 'keychain' : undefined
    return { ...values, wallet, headless, desktopWallet } as const
  } catch (error) {
    console.error(`${messageOf(error)}\n\n${USAGE}`)
    process.exit(2)
  }
}

async function showPages(
  { browser }: Bridge,
  origin: string,
  live?: boolean,
  desktopWallet?: DesktopWallet,
): Promise<void> {
  const [first] = await browser.pages()
  const demo = first ?? (await browser.newPage())
  await demo.goto(desktopWallet ? `${origin}/keychain.html` : origin)
  await demo.bringToFront()
  console.log(`Demo dApp: ${origin}`)
  console.log(
    live ? 'Live: what you approve on your phone is real.' : `Simulated phone: beside it, or at ${origin}/phone.html`,
  )
  if (!live)
    console.log(`Service Mode: the account is alice, the secret is ${SERVICE_SECRET}, and the site is ${origin}`)
  if (desktopWallet) console.log('Press Vote, then open the extension from the toolbar and choose who signs.')
  console.log('Close the browser or press Ctrl+C to stop.')
  await new Promise((resolve) => browser.once('disconnected', resolve))
}

async function main(): Promise<void> {
  const { firefox, headless, live, help, wallet, desktopWallet } = readOptions()
  if (help) return console.log(USAGE)
  const browser: BrowserName =
    firefox || (!installedBrowser('chrome') && installedBrowser('firefox')) ? 'firefox' : 'chrome'
  const sandbox = live
    ? undefined
    : await startSandbox({ wallet: { kind: wallet, policy: headless ? 'approve' : 'ask', secret: SERVICE_SECRET } })
  const bridge = await launchBridge({ browser, headless, sandbox, desktopWallet })
  try {
    const { origin } = await startSite(sandbox, bridge.readCode)
    console.log('browser'.padEnd(10), await bridge.browser.version())
    if (sandbox && headless) await (desktopWallet ? runDesktopJourney : runJourney)(bridge, sandbox, origin)
    else await showPages(bridge, origin, live, desktopWallet)
  } finally {
    await bridge.close().catch(() => undefined)
  }
}

try {
  await main()
  process.exit(0)
} catch (error) {
  console.error(messageOf(error))
  process.exit(1)
}
