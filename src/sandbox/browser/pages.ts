import { setTimeout as sleep } from 'node:timers/promises'
import type { Browser, Page } from 'puppeteer-core'
import { announceMissedTab } from './firefox.ts'

const PATIENCE_MS = 20_000

/** Empty until the page has loaded: Firefox gives a page its address before it gives it the extension's API. */
const loadedAddress = (page: Page) =>
  page.evaluate(() => (document.readyState === 'complete' ? location.href : '')).catch(() => '')

/** Finds a page that the extension opened. Firefox tells Puppeteer about:blank for these, so each is asked where it is. */
export async function waitForPage(browser: Browser, suffix: string): Promise<Page> {
  let addresses: string[] = []
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
    // Both can fail while another window is closing.
    await announceMissedTab(browser, suffix).catch(() => undefined)
    const pages = await browser.pages().catch(() => [])
    addresses = await Promise.all(pages.map(loadedAddress))
    const page = pages[addresses.findIndex((address) => address.endsWith(suffix))]
    if (page) return page
  }
  throw new Error(`No page opened at ${suffix}. The browser has ${JSON.stringify(addresses)}`)
}
