// The popup's tabs and the welcome page: their layout, and their use by keyboard.
import { describe, expect, test } from 'vitest'
import { waitForPage } from '../../src/sandbox/browser/pages.ts'
import { readQrCode } from '../../src/sandbox/browser/qr.ts'
import { BROWSER } from '../support/bridge.js'
import { failure, press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { startLeaving } from '../support/navigation.js'
import { openAdvanced } from '../support/settings.js'
import { pointAtSandbox } from '../../src/sandbox/browser/commands.ts'

const LONG_HOST = `${'a-very-long-label-'.repeat(3)}x.${'another-long-label-'.repeat(3)}y.the-end`

describe.each(['en', 'es'])('in %s', (language) => {
  const { bridge, openScreen, inspect } = useLook({ language }, 'screens')
  const withDatabase = (use) =>
    bridge.control.evaluate(
      `(${use})((request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result))))`,
    )

  test('the welcome page and the screens of a first login', async () => {
    const { page, wallet, ...scene } = await bridge.scene({
      account: 'alice',
      host: 'dapp',
      wallet: { kind: 'keychain', policy: 'ask' },
    })
    await inspect(bridge.control, 'welcome', 'h1')
    const popup = await openScreen(scene)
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

  test('the search among many sessions, and storage that cannot be opened', async () => {
    const scene = await bridge.scene({ host: 'dapp' })
    await scene.login()
    await scene.coolDown()
    await withDatabase(async (done) => {
      const database = await done(indexedDB.open('hiveauth-bridge'))
      const store = database.transaction('sessions', 'readwrite').objectStore('sessions')
      const [session] = await done(store.getAll())
      for (let n = 0; n < 52; n++)
        await done(store.put({ ...session, origin: `https://site${n}.test^firefox-container-2` }))
      database.close()
    })
    const popup = await openScreen(scene)
    await (await popup.waitForSelector('#tab-sessions')).click()
    await (await popup.waitForSelector('main > button')).scrollIntoView()
    await inspect(popup, 'show-more', 'main > button')
    await popup.type('[name=filter]', 'site4')
    await expect.poll(() => popup.$$eval('.session', (rows) => rows.length)).toBe(11)
    await inspect(popup, 'search', '.session')

    await bridge.closePopups()
    await scene.coolDown()
    await withDatabase(async (done) => (await done(indexedDB.open('hiveauth-bridge', 99))).close())
    await inspect(await openScreen(scene), 'no-storage', '[role=alert]')
    await withDatabase((done) => done(indexedDB.deleteDatabase('hiveauth-bridge')))
    // The settings went with it, and the defaults name the public relay.
    await pointAtSandbox(bridge.control, scene)
  })

  test('long hosts, long memos, activity, sessions and settings', async () => {
    const { page, wallet, account, ...scene } = await bridge.scene({ host: LONG_HOST })
    await scene.login()
    await page.call('broadcast', scene.transfer())
    wallet.script('reject')
    await page.call('broadcast', scene.vote('w'.repeat(250)))
    await page.call('broadcast', scene.transfer('5000.000 HIVE'))
    wallet.policy = 'ask'
    void page.keychain('AddAccountAuthority', [account, 'peakd.app', 'Posting', 1])
    void page.call('broadcast', scene.transfer('1.000 HIVE', 'W'.repeat(2000)))
    await bridge.command('block', { origin: `https://${LONG_HOST}.example` })
    await bridge.command('saveService', { account: 'bot', secret: 's', origins: [`https://${LONG_HOST}.test`] })
    const popup = await openScreen(scene)
    await inspect(popup, 'long', '.consequence')
    await popup.click('#tab-activity')
    await expect.poll(() => popup.$$eval('.ended', (rows) => rows.length)).toBe(4)
    await inspect(popup, 'activity', '.ended')
    await bridge.command('saveSettings', { lookUps: false })
    await popup.click('#clear-activity')
    await inspect(popup, 'clear', '#clear')
    await popup.click('#clear button:nth-child(2)')
    await expect.poll(() => popup.$$eval('[data-status=approved]', (rows) => rows.length)).toBe(0)
    await popup.click('#tab-sessions')
    await inspect(popup, 'sessions', '.session')
    await popup.click('#tab-settings')
    await inspect(popup, 'settings', '#advanced')
    await openAdvanced(popup)
    await inspect(popup, 'advanced', '#service')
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
      startLeaving(bridge.control, () => location.reload())
      await expect.poll(() => textOf(bridge.control, '.access')).toContain('Allow site access')
      await inspect(bridge.control, 'access', '.access button')
      await press(bridge.control, 'Allow site access')
      await expect.poll(() => textOf(bridge.control, '.access')).toContain('Site access is allowed')
      expect(await (await scene.open()).call('getSessions')).toEqual([])
    },
  )

  test.runIf(language === 'en')(
    'the keyboard alone reaches every tab and cancels a login, which is announced',
    async () => {
      const { page, account, origin } = await bridge.scene()
      // No driver can type in Firefox's toolbar popup.
      await bridge.refuseToolbarPopup()
      const login = page.call('login', account)
      const popup = await waitForPage(bridge.browser, '/popup.html')
      await popup.waitForSelector('.qr')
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
      expect(await login).toMatchObject(failure('cancelled'))
      await expect.poll(announced).toEqual([`${origin}: Cancelled`, ''])
      for (const tab of ['Sessions', 'Activity', 'Settings']) {
        await choose(tab)
        await expect.poll(() => textOf(popup, '[aria-current=page]')).toBe(tab)
      }
    },
  )
})
