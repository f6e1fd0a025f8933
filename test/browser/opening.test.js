import { beforeEach, expect, test } from 'vitest'
import { waitForPage } from '../../src/sandbox/browser/pages.ts'
import { BROWSER, useBridge } from '../support/bridge.js'
import { failure, press, textOf } from '../support/pages.js'
import { openAdvanced } from '../support/settings.js'

const bridge = useBridge()

// A new background has forgotten that the toolbar popup was refused, and for whom it has opened.
beforeEach(() => bridge.putToSleep())

test('a login opens the toolbar popup, and closing that loses nothing', async ({ skip }) => {
  const mayOpen = "Services.prefs.getBoolPref('extensions.openPopupWithoutUserGesture.enabled', true)"
  const needsClick = BROWSER === 'firefox' && !(await bridge.background.inBrowserUi(mayOpen))
  skip(needsClick, 'This Firefox lets no extension open its toolbar popup without a click, so a login gets a window')
  const { page, account, ...scene } = await bridge.scene()
  await page.bringToFront()
  const login = page.call('login', account)
  await expect.poll(bridge.popups).toBe(1)
  const size = () =>
    bridge.control.evaluate(() => {
      const [{ document, innerWidth, innerHeight }] = chrome.extension.getViews({ type: 'popup' })
      return { width: innerWidth, fits: document.querySelector('.qr')?.getBoundingClientRect().bottom < innerHeight }
    })
  await expect.poll(size).toEqual({ width: 510, fits: true })
  await bridge.closePopups()
  await (await scene.popup()).close()
  await scene.scan()
  expect(await login).toMatchObject({ account })
})

test('a payment opens it once a service wallet has been silent for 2 s, and it closes on success but not on a refusal', async () => {
  const { page, wallet, ...scene } = await bridge.scene({ wallet: { policy: 'ask' }, settings: { autoOpen: true } })
  await scene.login()
  for (const [answer, left] of [
    ['approve', 0],
    ['reject', 1],
  ]) {
    const started = Date.now()
    const result = page.call('broadcast', scene.transfer('1.000 HBD', answer))
    await expect.poll(bridge.popups).toBe(1)
    expect(Date.now() - started).toBeGreaterThan(1950)
    await expect.poll(bridge.isPopupReady).toBe(true)
    wallet.prompts[0][answer]()
    await result
    await bridge.afterItsTimers(1000)
    await expect.poll(bridge.popups).toBe(left)
  }
})

test('with the setting off, a waiting payment does not open it, and shows in the badge', async () => {
  const scene = await bridge.scene({ wallet: { policy: 'ask' }, settings: { autoOpen: false } })
  await scene.login()
  void scene.page.call('broadcast', scene.transfer())
  await expect.poll(bridge.badge).toBe('1')
  await bridge.afterItsTimers(2500)
  expect(await bridge.popups()).toBe(0)
})

test('the fallback window closes by itself on success', async () => {
  const { page, account, ...scene } = await bridge.scene()
  await bridge.refuseToolbarPopup()
  const login = page.call('login', account)
  await (await waitForPage(bridge.browser, '/popup.html')).waitForSelector('.qr')
  await scene.scan()
  expect(await login).toMatchObject({ account })
  await expect.poll(bridge.popups).toBe(0)
})

test('a browser that says that it opened the popup, and shows none, gets the window', async () => {
  const { page, account, ...scene } = await bridge.scene()
  await bridge.inBackground((global) => {
    global.chrome.action.openPopup = () => global.Promise.resolve()
  })
  const login = page.call('login', account)
  await (await waitForPage(bridge.browser, '/popup.html')).waitForSelector('.qr')
  await scene.scan()
  expect(await login).toMatchObject({ account })
})

test('closing the fallback window cancels its login, also after the background has restarted', async () => {
  const { page, account, ...scene } = await bridge.scene()
  await bridge.refuseToolbarPopup()
  const login = page.call('login', account)
  const window = await waitForPage(bridge.browser, '/popup.html')
  await window.waitForSelector('.qr')
  await expect.poll(scene.stored).toMatchObject([{ phase: 'pending' }])
  await bridge.background.kill()
  await expect.poll(() => scene.sent('attach_req').length).toBeGreaterThan(0)
  expect(await scene.cards()).toMatchObject([{ stage: 'scanning' }])
  await window.close()
  expect(await login).toMatchObject(failure('cancelled'))
})

test('a loop of logins cannot reopen a window that the user closed, or flood the relay', async () => {
  const { page, account, ...scene } = await bridge.scene()
  await bridge.refuseToolbarPopup()
  const started = Date.now()
  await page.evaluate((account) => {
    const loop = (signal) => hiveauth.login({ account, signal }).catch(() => loop(AbortSignal.timeout(30)))
    void loop()
  }, account)
  const window = await waitForPage(bridge.browser, '/popup.html')
  await window.waitForSelector('.qr')
  await window.close()
  await page.bringToFront()
  // Each further login has had its chance to open one.
  const logins = scene.sent('auth_req').length
  await expect.poll(async () => (await scene.activity()).length).toBeGreaterThan(logins + 1)
  expect(await bridge.popups()).toBe(0)
  // A login that is aborted between its turn and its frame has a row and no frame.
  for (const { length } of [await scene.activity(), scene.sent('auth_req')])
    expect(length).toBeLessThanOrEqual(1 + (Date.now() - started) / 2000)
})

test('a person who cancels and clicks again gets the popup again', async () => {
  const { page, account, ...scene } = await bridge.scene()
  await page.evaluate(
    (account) => void (document.querySelector('button').onclick = () => hiveauth.login(account).catch(() => {})),
    account,
  )
  for (let round = 0; round < 2; round++) {
    await press(page, 'Go')
    await expect.poll(bridge.popups).toBe(1)
    await bridge.command('cancel', { id: (await scene.card('scanning')).id })
    await bridge.closePopups()
  }
})

test('Copy link copies the link, and Use a desktop app leaves the code on screen when no wallet is installed', async () => {
  const { origin, account, ...scene } = await bridge.scene()
  await bridge.command('pairAgain', { origin, account })
  const { code } = await scene.card('scanning')
  const popup = await scene.popup()
  await press(popup, 'Copy link')
  await expect.poll(() => textOf(popup, '.feedback')).toBe('Copied')
  await openAdvanced(popup)
  await (await popup.waitForSelector('[name=nodes]')).evaluate((field) => (field.focus(), field.select()))
  await popup.keyboard.down('Control')
  await popup.keyboard.press('v')
  await popup.keyboard.up('Control')
  await expect.poll(() => popup.$eval('[name=nodes]', (field) => field.value)).toBe(code)

  await popup.click('#tab-requests')
  expect(await popup.$eval('a.button', (anchor) => anchor.href)).toBe(code)
  await popup.click('a.button')
  await press(popup, 'Copy link')
  await expect.poll(() => textOf(popup, '.feedback')).toBe('Copied')
  expect(await popup.evaluate(() => document.querySelector('.qr') !== null)).toBe(true)
})
