import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { extensionPath, launchBrowser } from '../../src/sandbox/browser/launch.ts'
import { BROWSER, NOWHERE, startBrowser } from '../support/bridge.js'
import { failure, openPage } from '../support/pages.js'
import { createScene } from '../support/scene.js'
import { startSite } from '../support/site.js'

/** These tests are mostly waiting, and each needs a browser to itself. */
async function alone(options, browserOptions) {
  const [bridge, site] = await Promise.all([startBrowser(browserOptions), startSite()])
  const scene = await createScene(bridge, site, options)
  onTestFinished(() => Promise.allSettled([bridge.close(), site.close(), scene.relay.close(), scene.node.close()]))
  return { bridge, ...scene }
}

test(
  'the background lives through a silent minute, then closes its socket and sleeps',
  { timeout: 200_000 },
  async () => {
    const { bridge, page, wallet, relay, ...scene } = await alone({ relay: { timeout: 90 }, wallet: { policy: 'ask' } })
    await scene.login()
    let connections = 0
    relay.intercept = (frame) => ((connections += Number(frame.cmd === 'connected')), [frame])
    const result = page.call('broadcast', scene.vote())
    const prompt = await wallet.nextPrompt()
    // The background tests a silent socket every 10 s.
    await expect
      .poll(() => scene.sent('attach_req').length, { timeout: 85_000, interval: 1000 })
      .toBeGreaterThanOrEqual(6)
    prompt.approve()
    expect(await result).toHaveProperty('id')
    expect(connections).toBe(0)
    await expect.poll(relay.apps).toBe(0)
    await expect.poll(bridge.background.isRunning, { timeout: 60_000, interval: 1000 }).toBe(false)
  },
)

test('a page that never calls it causes no message, wake-up, socket or timer', async () => {
  const { bridge, relay, ...scene } = await alone()
  // What it does on being installed must be over.
  await bridge.command('saveSettings', { keychain: true })
  await bridge.putToSleep()
  const page = await scene.open('idle')
  await page.click('button')
  await page.reload()
  // Timer ids count up for each window, so the first id shows how many were made before.
  const firstTimerId = (page) => page.evaluate(() => setTimeout(() => {}))
  const plain = await openPage(bridge.browser, 'data:text/html,no extension here')
  expect(await firstTimerId(page)).toBe(await firstTimerId(plain))
  await plain.close()
  expect(await bridge.background.isRunning()).toBe(false)
  expect(relay.apps()).toBe(0)

  await page.call('getSessions')
  expect(await bridge.background.isRunning()).toBe(true)
  expect(relay.apps()).toBe(0)
})

test('an update under an open page ends its calls honestly and keeps its session', async () => {
  const { bridge, page, wallet, account, ...scene } = await alone({ wallet: { policy: 'ask' } })
  await scene.login()
  await page.evaluate(() => void hiveauth.on('sessions', (sessions) => (window.heard = sessions)))
  const result = page.call('broadcast', scene.transfer())
  await wallet.nextPrompt()
  await bridge.browser.installExtension(extensionPath(BROWSER))
  expect(await result).toMatchObject(failure('disconnected', { mayHaveBroadcast: true }))

  await expect.poll(() => page.call('getSessions')).toMatchObject([{ account }])
  expect(scene.sent('sign_req')).toHaveLength(1)
  await page.call('logout')
  await expect.poll(() => page.evaluate(() => window.heard)).toEqual([])
})

test('the notice does not outlive an update', async () => {
  const { bridge, page, wallet, ...scene } = await alone({ wallet: { policy: 'ask' } })
  await scene.login()
  await page.bringToFront()
  void page.call('broadcast', scene.vote())
  await wallet.nextPrompt()
  const isInCorner = () =>
    page.evaluate(() => document.elementFromPoint(innerWidth - 60, innerHeight - 40)?.localName === 'div')
  await expect.poll(isInCorner).toBe(true)
  await bridge.browser.installExtension(extensionPath(BROWSER))
  await page.bringToFront()
  await expect.poll(isInCorner).toBe(false)
})

test('open tabs are served again after the extension is disabled and enabled', async () => {
  const { bridge, page, account, ...scene } = await alone()
  await scene.login()
  const manager = BROWSER === 'chrome' && (await openPage(bridge.browser, 'chrome://extensions'))
  const addon = `ChromeUtils.importESModule('resource://gre/modules/AddonManager.sys.mjs').AddonManager.getAddonByID('${bridge.id}')`
  const setEnabled = (on) =>
    manager
      ? manager.evaluate((id, on) => chrome.management.setEnabled(id, on), bridge.id, on)
      : bridge.background.inBrowserUi(`${addon}.then((one) => one.${on ? 'enable' : 'disable'}())`)
  await setEnabled(false)
  await expect.poll(() => page.call('getSessions')).toMatchObject(failure('disconnected'))
  const openedMeanwhile = await scene.open()
  await setEnabled(true)
  for (const tab of [page, openedMeanwhile])
    await expect.poll(() => tab.call('getSessions')).toMatchObject([{ account }])
  expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
})

test('a tab that was open before the install gets a working provider, in its own frames too', async () => {
  const [browser, site] = await Promise.all([launchBrowser({ browser: BROWSER, sandbox: NOWHERE }), startSite()])
  onTestFinished(() => Promise.all([browser.close(), site.close()]))
  const page = await openPage(browser, `http://localhost:${site.port}`)
  await page.evaluate(
    () =>
      new Promise((onload) =>
        document.body.append(Object.assign(document.createElement('iframe'), { src: '/', onload: () => onload() })),
      ),
  )
  expect(await page.evaluate(() => window.atStart)).toEqual(['undefined', 'undefined'])
  await browser.installExtension(extensionPath(BROWSER))
  const inBoth = () =>
    Promise.all(
      [window, frames[0]].map(async (one) => [
        typeof one.hive_keychain,
        await one.hiveauth?.getSessions().catch(String),
      ]),
    )
  await expect.poll(() => page.evaluate(inBoth)).toEqual(Array(2).fill(['object', []]))
})

test('a session and a choice of who signs outlive a browser restart, and a request that was queued is never sent', async () => {
  const userDataDir = await mkdtemp(join(tmpdir(), 'hiveauth-profile-'))
  onTestFinished(() => rm(userDataDir, { recursive: true, force: true, maxRetries: 5 }))
  // A temporary add-on loses its storage at shutdown unless these are set.
  const extraPrefsFirefox = {
    'extensions.webextensions.keepStorageOnUninstall': true,
    'extensions.webextensions.keepUuidOnUninstall': true,
  }
  const profile = { userDataDir, extraPrefsFirefox }
  const { bridge, page, wallet, account, origin, ...scene } = await alone(
    { wallet: { kind: 'hiveauth', policy: 'ask' } },
    profile,
  )
  await scene.login()
  await bridge.command('chooseSigner', { origin, signer: 'split' })
  void page.call('broadcast', scene.vote('sent'))
  void page.call('broadcast', scene.vote('queued'))
  const prompt = await wallet.nextPrompt()
  await bridge.close()
  prompt.approve()
  wallet.policy = 'approve'

  const again = await startBrowser(profile)
  onTestFinished(again.close)
  expect((await again.command('settings')).choices).toMatchObject([{ origin, signer: 'split' }])
  const reopened = await openPage(again.browser, origin)
  expect(await reopened.call('getSessions')).toMatchObject([{ account }])
  expect(await reopened.call('broadcast', scene.vote('later'))).toHaveProperty('id')
  expect(scene.node.transactions.map(({ operations }) => operations[0][1].permlink)).toEqual(['sent', 'later'])
})
