import { expect, onTestFinished } from 'vitest'
import { waitForPage } from '../../src/sandbox/browser/pages.ts'

let opened = 0

/** Opens the guided check by the link in `from`, and gives the means to go through it as a person would. */
export async function openCheck(bridge, scene, from = bridge.control) {
  await from.bringToFront()
  // So that a second tab of the check can be told from the first.
  const suffix = `/check.html?${++opened}`
  const link = await from.waitForSelector('#check a')
  await link.evaluate((link, opened) => void (link.search = opened), opened)
  await link.click()
  const page = await waitForPage(bridge.browser, suffix)
  onTestFinished(() => page.close().catch(() => undefined))
  await page.bringToFront()
  let clicks = 0
  // In one place and this fast, two would count as a double click. A scroll bar that appears moves the page by 6 px.
  const click = async (selector) =>
    (await page.waitForSelector(selector)).click({ offset: { x: 4 + (clicks++ % 2) * 20, y: 8 } })
  const at = (step) => `#now[data-step=${step}]`

  return {
    page,
    click,
    async start({ broadcast } = {}) {
      await (await page.waitForSelector('[name=account]')).type(` @${scene.account}`)
      if (broadcast) await click('[name=broadcast]')
      await click('form .primary')
    },
    async pair(app) {
      scene.wallet.script('approve')
      await scene.scan('check://hiveauth-bridge')
      // The choices move up when the login's card goes.
      await page.waitForSelector(`${at('wallet')}:not(:has(.qr, [data-stage]))`)
      await click(`${at('wallet')} [name=${app}]`)
    },
    /** Presses Send once that step has come, after doing `before`. The phone then makes `decision`. */
    async send(step, decision = 'approve', before) {
      await page.waitForSelector(`${at(step)} [name=send]`)
      before?.()
      scene.wallet.script(decision)
      await click(`${at(step)} [name=send]`)
    },
    skip: (step) => click(`${at(step)} [name=skip]`),
    again: (step) => click(`.results [data-step=${step}] [name=again]:enabled`),
    /** Each step's problem, or else its result. */
    async results() {
      await page.waitForSelector('#ending')
      const rows = await page.$$eval('.results li', (rows) =>
        rows.map((row) => ({ ...row.dataset, advice: [...row.querySelectorAll('.notice')].at(-1)?.textContent })),
      )
      for (const { problem, advice } of rows) if (problem) expect(advice, problem).toMatch(/\w.+\.$/)
      return Object.fromEntries(rows.map(({ step, problem, result }) => [step, problem ?? result]))
    },
    report: () => page.$eval('#ending pre', (report) => report.textContent),
  }
}
