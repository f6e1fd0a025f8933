#!/usr/bin/env node
import type { Page } from 'puppeteer-core'
import { type BrowserName, installedBrowser } from './browser/find.ts'
import { type Bridge, launchBridge } from './browser/launch.ts'
import { readQrCodeAt } from './browser/qr.ts'
import { messageOf } from './http.ts'
import { print, runDesktopJourney, runJourney } from './journey.ts'
import { type Options, readOptions, USAGE } from './options.ts'
import { startSandbox } from './sandbox.ts'
import { SERVICE_SECRET, startSite } from './site.ts'

async function openDapp(page: Page, url: string): Promise<void> {
  await page.goto(url, { waitUntil: 'domcontentloaded' }).catch((cause: unknown) => {
    throw new Error(`${url} could not be opened. Is your dApp running?`, { cause })
  })
  if (!(await page.evaluate(() => 'hiveauth' in window))) throw new Error(`The extension does not run at ${page.url()}`)
  print('dApp', `${page.url()} has window.hiveauth`)
}

async function showPages({ browser }: Bridge, origin: string, { live, desktopWallet, url }: Options): Promise<void> {
  const page = (await browser.pages())[0] ?? (await browser.newPage())
  // The demo has the phone beside it. Another dApp gets it in the next tab.
  if (url && !live) await (await browser.newPage()).goto(`${origin}/phone.html`)
  if (url) await openDapp(page, url)
  else await page.goto(desktopWallet ? `${origin}/keychain.html` : origin)
  await page.bringToFront()
  print('demo', origin)
  print('phone', live ? 'your own. What you approve on it is real.' : `${origin}/phone.html`)
  if (!live)
    console.log(`Service Mode: the account is alice, the secret is ${SERVICE_SECRET}, and the site is ${origin}`)
  if (desktopWallet) console.log('Press Vote, then open the extension from the toolbar and choose who signs.')
  console.log('Close the browser or press Ctrl+C to stop.')
  await new Promise((resolve) => browser.once('disconnected', resolve))
}

/** The popup's code, or else one in the dApp's page. The phone's tab is then brought back. */
async function readAnyCode({ browser, readCode }: Bridge, timeoutMs: number, url?: string): Promise<string> {
  return readCode(timeoutMs).catch(async (error: unknown) => {
    const code = url && (await readQrCodeAt(browser, new URL(url).origin))
    await (await browser.pages()).find((page) => page.url().endsWith('/phone.html'))?.bringToFront()
    if (!code) throw error
    return code
  })
}

async function main(): Promise<void> {
  const options = readOptions()
  const { firefox, headless, live, help, wallet, desktopWallet, url, nodePort } = options
  if (help) return console.log(USAGE)
  const browser: BrowserName =
    firefox || (!installedBrowser('chrome') && installedBrowser('firefox')) ? 'firefox' : 'chrome'
  const phone = { kind: wallet, policy: headless ? 'approve' : 'ask', secret: SERVICE_SECRET } as const
  const sandbox = live ? undefined : await startSandbox({ wallet: phone, node: { port: nodePort } })
  const bridge = await launchBridge({ browser, headless, sandbox, desktopWallet })
  try {
    const { origin } = await startSite(sandbox, (timeoutMs) => readAnyCode(bridge, timeoutMs, url))
    print('browser', await bridge.browser.version())
    if (sandbox) print('Hive node', sandbox.node.url)
    if (!sandbox || !headless) await showPages(bridge, origin, options)
    else if (url) await openDapp(await bridge.browser.newPage(), url)
    else await (desktopWallet ? runDesktopJourney : runJourney)(bridge, sandbox, origin)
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
