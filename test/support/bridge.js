import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { inBrowserUi } from '../../src/sandbox/browser/firefox.ts'
import { attachBridge, desktopWalletPath, extensionPath, launchBrowser } from '../../src/sandbox/browser/launch.ts'
import { sendCommand } from '../../src/sandbox/browser/commands.ts'
import { startImageHost } from '../../src/sandbox/images.ts'
import { backgroundOf } from './background.js'
import { createScene } from './scene.js'
import { startSite } from './site.js'

export const BROWSER = process.env.BROWSER

/** Until a test starts a sandbox, the extension points at a closed loopback port. */
export const NOWHERE = { relay: { url: 'ws://127.0.0.1:1' }, node: { url: 'http://127.0.0.1:1' } }

/** The browsers' own animations, preloading and disk writes cost processor time and show nothing of the extension. */
const FRUGAL = {
  args: [
    '--force-prefers-reduced-motion',
    '--wm-window-animations-disabled',
    '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,PreloadTopChromeWebUI',
  ],
  prefs: {
    'ui.prefersReducedMotion': 1,
    'browser.newtab.preload': false,
    'places.history.enabled': false,
    'ui.caretBlinkTime': 0,
    'dom.ipc.processPrelaunch.enabled': false,
    'dom.ipc.keepProcessesAlive.web': 1,
    'dom.ipc.processCount': 1,
    'browser.sessionstore.interval': 3600000,
    'browser.cache.disk.enable': false,
    'toolkit.storage.synchronous': 0,
  },
}

/** Starts the browser with the built extension. */
export async function startBrowser({
  name = BROWSER,
  args = [],
  path = extensionPath(name),
  desktopWallet,
  ...puppeteer
} = {}) {
  args = [...args, ...(name === 'firefox' ? [] : FRUGAL.args)]
  // Firefox's driver would otherwise run a waiting call again in the reloaded page.
  puppeteer.extraPrefsFirefox = { ...FRUGAL.prefs, 'remote.retry-on-abort': false, ...puppeteer.extraPrefsFirefox }
  const images = await startImageHost()
  const options = {
    browser: name,
    sandbox: { ...NOWHERE, images },
    puppeteer: { acceptInsecureCerts: true, args, ...puppeteer },
  }
  const browser = await launchBrowser(options)
  const id = await browser.installExtension(path)
  const desktopId = desktopWallet && (await browser.installExtension(desktopWalletPath(desktopWallet)))
  const bridge = await attachBridge(browser, options)
  const { control } = bridge
  const background = await backgroundOf(browser, name, id, (expression) => inBrowserUi(browser, expression))
  /** Runs a function in the welcome page, with the windows of the open popups as the argument. */
  const withPopups = (use) =>
    control.evaluate(
      `(${use})(chrome.extension.getViews().filter((view) => view.location.href.includes('popup.html')))`,
    )
  /** Closes what it can, and counts what is left. The browser holds a toolbar popup for longer than its page lasts. */
  const tryToClosePopups = () =>
    withPopups(async (views) => {
      for (const view of views) view.close()
      return views.length + (await chrome.runtime.getContexts({ contextTypes: ['POPUP'] })).length
    })
  /** Runs a function in the background, with its global object as the argument. */
  const inBackground = (action) =>
    name === 'chrome'
      ? background.evaluate(`(${action})(globalThis)`)
      : control.evaluate(`browser.runtime.getBackgroundPage().then(${action})`)
  return {
    ...bridge,
    id,
    desktopId,
    images,
    background,
    close: () => bridge.close().finally(images.close),
    command: (command, input = {}) => sendCommand(control, command, input),
    /** What a popup would show now. It wakes the background. */
    view: () =>
      control.evaluate(
        () =>
          new Promise((resolve, reject) => {
            const port = chrome.runtime.connect()
            port.onDisconnect.addListener(() => reject(new Error('The background stopped')))
            port.onMessage.addListener(({ view }) => (port.disconnect(), resolve(view)))
          }),
      ),
    inBackground,
    /** Resolves after every timer of up to `ms` that the background has set has rung, however busy the machine is. */
    afterItsTimers: (ms) =>
      inBackground(`(global) => new global.Promise((resolve) => global.setTimeout(resolve, ${ms}))`),
    /** As browsers do in several focus states. It lasts until the background stops. */
    refuseToolbarPopup: () =>
      inBackground((global) => {
        const { action } = global.browser ?? global.chrome
        action.openPopup = global.chrome.action.openPopup = () =>
          global.Promise.reject(new global.Error('No active window'))
      }),
    /** Stops a background that has nothing to wake it again, once it has stored everything. */
    async putToSleep() {
      await sendCommand(control, 'saveSettings', {})
      await expect.poll(async () => (await background.kill(), background.isRunning()), { interval: 200 }).toBe(false)
    },
    badge: () => control.evaluate(() => chrome.action.getBadgeText({})),
    /** The number of popups that are open, in the toolbar or in windows. */
    popups: () => withPopups((views) => views.length),
    /** Whether a popup without a test's own address has loaded and heard from the background. */
    isPopupReady: () =>
      withPopups((views) =>
        views.some(
          (view) =>
            !view.location.search && view.document.readyState === 'complete' && view.document.querySelector('main'),
        ),
      ),
    // One that is still loading does not close.
    closePopups: () => expect.poll(tryToClosePopups).toBe(0),
    /** Also of the rows that Clear keeps because their broadcasts are still followed. It turns the look-ups off. */
    async emptyActivity() {
      await sendCommand(control, 'saveSettings', { lookUps: false })
      await sendCommand(control, 'clearActivity', {})
      await control.evaluate(async () => {
        const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
        const database = await done(indexedDB.open('hiveauth-bridge'))
        for (const store of ['activity', 'payments'])
          await done(database.transaction(store, 'readwrite').objectStore(store).clear())
        database.close()
      })
      await sendCommand(control, 'seenActivity', {})
    },
    /** Everything in the background's database. */
    stored: () =>
      control.evaluate(async () => {
        const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
        const database = await done(indexedDB.open('hiveauth-bridge'))
        const all = async (store) => [store, await done(database.transaction(store).objectStore(store).getAll())]
        const stores = await Promise.all([...database.objectStoreNames].map(all))
        database.close()
        return JSON.parse(JSON.stringify(Object.fromEntries(stores)))
      }),
  }
}

/** Gives a test file one browser. `scene()` is cleaned up after each test. */
export function useBridge({ scripts, ...options } = {}) {
  const started = []
  let site
  const bridge = { scene: async (options) => started[started.push(await createScene(bridge, site, options)) - 1] }
  afterAll(() => Promise.all([bridge.close?.(), site.close()]))
  beforeAll(async () => {
    site = await startSite(await scripts?.())
    Object.assign(bridge, await startBrowser(options))
  })
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') console.error('Stored at the failure:', JSON.stringify(await bridge.stored()))
    for (const scene of started.splice(0)) await scene.close()
  })
  return bridge
}
