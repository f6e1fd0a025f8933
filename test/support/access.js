import { onTestFinished } from 'vitest'
import { waitForPage } from '../../src/sandbox/browser/pages.ts'

let opened = 0

/** Opens Who has access by the link that `selector` finds in `from`. */
export async function openAccess(bridge, from, selector) {
  await from.bringToFront()
  const link = await from.waitForSelector(selector)
  // So that a second tab can be told from the first.
  const suffix = `&tab=${++opened}`
  await link.evaluate((link, suffix) => void (link.search += suffix), suffix)
  // The toolbar popup closes as the tab opens, and may take the click's reply with it.
  void link.click().catch(() => undefined)
  const page = await waitForPage(bridge.browser, suffix)
  onTestFinished(() => page.close().catch(() => undefined))
  await page.setViewport({ width: 760, height: 900 })
  await page.bringToFront()
  const sentences = (within) => page.$$eval(`${within} .sentence`, (lines) => lines.map((line) => line.textContent))
  return { page, sentences }
}
