import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import axe from 'axe-core'
import { describe, expect, test } from 'vitest'
import { readQrCode } from '../../src/sandbox/browser/qr.ts'
import { BROWSER, press, textOf, useBridge } from '../support/bridge.js'

const LONG_HOST = `${'a-very-long-label-'.repeat(3)}x.${'another-long-label-'.repeat(3)}y.the-end`

mkdirSync('artifacts/screens', { recursive: true })

/** Debian's browsers speak only English without a language pack, so this copy of the build has Spanish as its default. */
function withoutEnglish() {
  const copy = resolve(`artifacts/spanish-${BROWSER}`)
  rmSync(copy, { recursive: true, force: true })
  cpSync(`dist/${BROWSER}`, copy, { recursive: true, filter: (path) => !path.endsWith('_locales/en') })
  const manifest = JSON.parse(readFileSync(`${copy}/manifest.json`))
  writeFileSync(`${copy}/manifest.json`, JSON.stringify({ ...manifest, default_locale: 'es' }))
  return copy
}

describe.each([
  { theme: 'light', language: 'en' },
  { theme: 'dark', language: 'en' },
  { theme: 'light', language: 'es' },
])('$theme, $language', ({ theme, language }) => {
  const isDark = theme === 'dark'
  const bridge = useBridge({
    args: BROWSER === 'chrome' && isDark ? ['--force-dark-mode'] : [],
    path: language === 'es' ? withoutEnglish() : undefined,
    extraPrefsFirefox: {
      'layout.css.prefers-color-scheme.content-override': isDark ? 0 : 1,
      'ui.systemUsesDarkTheme': Number(isDark),
    },
  })

  /** Saves a picture to look at, and checks accessibility, layout and that no message is missing. */
  async function inspect(page, name, selector) {
    await page.bringToFront()
    await page.waitForSelector(selector)
    await page.screenshot({ path: `artifacts/screens/${BROWSER}-${theme}-${language}-${name}.png` })
    await page.evaluate(`${axe.source}; undefined`)
    const found = await page.evaluate(async () => {
      const { violations } = await window.axe.run()
      const { scrollWidth, clientWidth, lang } = document.documentElement
      return {
        violations: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        overflows: scrollWidth > clientWidth,
        cutHosts: [...document.querySelectorAll('.site')].filter(
          (site) => site.getBoundingClientRect().right > clientWidth,
        ).length,
        isDark: matchMedia('(prefers-color-scheme: dark)').matches,
        lang,
      }
    })
    expect(found, name).toEqual({ violations: [], overflows: false, cutHosts: 0, isDark, lang: language })
  }

  test('the welcome page and the screens of a first login', async () => {
    const { page, wallet, ...scene } = await bridge.scene({
      account: 'alice',
      host: 'dapp',
      wallet: { kind: 'keychain', policy: 'ask' },
    })
    await inspect(bridge.control, 'welcome', 'h1')
    const popup = await scene.popup()
    await inspect(popup, 'empty', '.steps')
    for (const tab of ['sessions', 'activity']) {
      await popup.click(`#tab-${tab}`)
      await inspect(popup, `no-${tab}`, 'p.empty')
    }
    const login = page.call('login', { challenge: 'Log in to the demo at 12:00' })
    await inspect(popup, 'naming', '[data-stage=naming]')
    await popup.type('[name=account]', 'alice\n')
    await inspect(popup, 'scanning', '.qr')
    wallet.scan(await readQrCode(popup))
    const prompt = await wallet.nextPrompt()
    prompt.approve()
    await login
    void page.call('broadcast', scene.transfer('1.500 HBD', 'Thanks for lunch'))
    void page.call('broadcast', scene.vote())
    await popup.waitForSelector('[data-stage=pending]')
    await popup.click('summary')
    await expect.poll(() => textOf(popup, 'details pre')).toContain('"amount": "1.500 HBD"')
    await inspect(popup, 'pending', '[data-stage=queued]')
  })

  test('long hosts, long memos, 200 rows of activity, sessions and settings', async () => {
    const { page, wallet, account, ...scene } = await bridge.scene({ host: LONG_HOST })
    await scene.login()
    await page.evaluate(async (options) => {
      for (let count = 0; count < 203; count++) await hiveauth.broadcast(options)
    }, scene.transfer())
    wallet.script('reject')
    await page.call('broadcast', scene.vote('w'.repeat(250)))
    await page.call('broadcast', scene.transfer('5000.000 HIVE'))
    wallet.policy = 'ask'
    void page.keychain('AddAccountAuthority', [account, 'peakd.app', 'Posting', 1])
    void page.call('broadcast', scene.transfer('1.000 HIVE', 'W'.repeat(2000)))
    await bridge.command('block', { origin: `https://${LONG_HOST}.example` })
    await bridge.command('saveService', { account: 'bot', secret: 's', origins: [`https://${LONG_HOST}.test`] })
    const popup = await scene.popup()
    await inspect(popup, 'long', '.change')
    await popup.click('#tab-activity')
    await expect.poll(() => popup.$$eval('.ended', (rows) => rows.length)).toBe(200)
    await inspect(popup, 'activity', '.ended')
    await popup.click('.actions.end button')
    await popup.waitForSelector('p.empty')
    await popup.click('#tab-sessions')
    await inspect(popup, 'sessions', '.session')
    await popup.click('#tab-settings')
    await inspect(popup, 'settings', '#service')
    await popup.click('#service > .actions button')
    await popup.keyboard.press('Enter')
    await inspect(popup, 'service', '#service .feedback.bad')
  })

  // Only Firefox lets a test take the access away.
  test.runIf(BROWSER === 'firefox' && language === 'en')(
    'withheld site access is pointed out, with a way to grant it',
    async () => {
      const scene = await bridge.scene()
      const popup = await scene.popup()
      expect(await popup.$('.access')).toBeNull()
      const sites = () => bridge.control.evaluate(() => chrome.permissions.contains({ origins: ['https://*/*'] }))
      await bridge.control.evaluate(() =>
        chrome.permissions.remove({ origins: chrome.runtime.getManifest().host_permissions }),
      )
      await bridge.background.inBrowserUi(
        "Services.prefs.setBoolPref('extensions.webextOptionalPermissionPrompts', false)",
      )
      expect(await sites()).toBe(false)
      await bridge.control.evaluate(() => void setTimeout(() => location.reload()))
      await expect.poll(() => textOf(bridge.control, '.access')).toContain('Allow site access')
      await inspect(bridge.control, 'access', '.access button')
      await press(bridge.control, 'Allow site access')
      await expect.poll(() => textOf(bridge.control, '.access')).toContain('Site access is allowed')
      expect(await (await scene.open()).call('getSessions')).toEqual([])
    },
  )

  test.runIf(language === 'en' && !isDark)(
    'the keyboard alone reaches every tab and cancels a login, which is announced',
    async () => {
      const { page, account, origin, ...scene } = await bridge.scene()
      const login = page.call('login', account)
      await scene.card('scanning')
      const popup = await scene.popup()
      const announced = () => popup.$$eval('.offscreen[role=status]', (lines) => lines.map((line) => line.textContent))
      async function choose(label, key = 'Tab') {
        await popup.bringToFront()
        for (
          let presses = 0;
          !(await popup.evaluate(() => document.activeElement.textContent)).startsWith(label);
          presses++
        ) {
          expect(presses, label).toBeLessThan(12)
          await popup.keyboard.press(key)
        }
        await popup.keyboard.press('Enter')
      }
      expect(await announced()).toEqual(['', `${origin}: Scan with your wallet app`])
      await choose('Cancel')
      expect(await login).toMatchObject({ error: { code: 'cancelled' } })
      await expect.poll(announced).toEqual([`${origin}: Cancelled`, ''])
      for (const tab of ['Sessions', 'Activity', 'Settings']) {
        await choose(tab)
        await expect.poll(() => textOf(popup, '[aria-current=page]')).toBe(tab)
      }
    },
  )
})
