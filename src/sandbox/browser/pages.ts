import { setTimeout as sleep } from 'node:timers/promises'
import type { Browser, Page } from 'puppeteer-core'

const PATIENCE_MS = 20_000

interface Tab {
  context: string
  url: string
}

/** Puppeteer's line to Firefox's driver, which its public types leave out. */
interface DriverConnection {
  send(method: 'browsingContext.getTree', params: { maxDepth: 0 }): Promise<{ result: { contexts: Tab[] } }>
  emit(event: 'browsingContext.contextCreated', tab: Tab): void
}

/** Empty until the page has loaded: Firefox gives a page its address before it gives it the extension's API. */
const loadedAddress = (page: Page) =>
  page.evaluate(() => (document.readyState === 'complete' ? location.href : '')).catch(() => '')

/** Firefox's driver never announces a window that takes over 100 ms to get its first document, but does list it. */
async function announceMissedTab(browser: Browser, suffix: string): Promise<void> {
  const { connection } = browser as Browser & { connection?: DriverConnection }
  if (!connection) return
  const { result } = await connection.send('browsingContext.getTree', { maxDepth: 0 })
  const known = (await browser.pages()).map((page) => (page.mainFrame() as { _id?: string })._id)
  const missed = result.contexts.find(({ context, url }) => url.endsWith(suffix) && !known.includes(context))
  if (missed) connection.emit('browsingContext.contextCreated', missed)
}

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
