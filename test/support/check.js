import { expect, onTestFinished } from 'vitest'
import { waitForPage } from '../../src/sandbox/browser/pages.ts'

/** Opens the guided check by the link in `from`, and gives the means to go through it as a person would. */
export async function openCheck(bridge, scene, from = bridge.control) {
  await from.bringToFront()
  await (await from.waitForSelector('#check a')).click()
  const page = await waitForPage(bridge.browser, '/check.html')
  onTestFinished(() => page.close().catch(() => undefined))
  await page.bringToFront()
  const click = async (selector) => (await page.waitForSelector(selector)).click()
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
    /** Each step's problem, or else its result. */
    async results() {
      await page.waitForSelector('#ending')
      const rows = await page.$$eval('.results li', (rows) =>
        rows.map((row) => ({ ...row.dataset, advice: row.querySelector('.notice:last-child')?.textContent })),
      )
      for (const { problem, advice } of rows) if (problem) expect(advice, problem).toMatch(/\w.+\.$/)
      return Object.fromEntries(rows.map(({ step, problem, result }) => [step, problem ?? result]))
    },
    report: () => page.$eval('#ending pre', (report) => report.textContent),
  }
}
