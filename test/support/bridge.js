import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { inBrowserUi } from '../../src/sandbox/browser/firefox.ts'
import { attachBridge, desktopWalletPath, extensionPath, launchBrowser } from '../../src/sandbox/browser/launch.ts'
import { sendCommand } from '../../src/sandbox/browser/commands.ts'
import { startImageHost } from '../../src/sandbox/images.ts'
import { startSandbox } from '../../src/sandbox/sandbox.ts'
import { backgroundOf } from './background.js'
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

/** A page with calls that resolve either way: with the result, or with `{ error }`. */
export async function openPage(browser, url) {
  const page = await browser.newPage()
  await page.goto(url)
  /** A call that nobody awaits may be cut off when its page closes. One that is awaited then fails its test. */
  const quietly = (promise) => (promise.catch(() => undefined), promise)
  return Object.assign(page, {
    call: (method, options) =>
      quietly(
        page.evaluate(
          (method, json) =>
            hiveauth[method](JSON.parse(json)[0] ?? undefined).catch((error) => ({
              error: { ...error, message: error.message },
            })),
          method,
          JSON.stringify([options]),
        ),
      ),
    keychain: (name, before, after = []) =>
      quietly(
        page.evaluate(
          (name, json) =>
            new Promise((resolve) => {
              const [before, after] = JSON.parse(json)
              window.hive_keychain[`request${name}`](...before, resolve, ...after)
            }),
          name,
          JSON.stringify([before, after]),
        ),
      ),
  })
}

let scenes = 0

/** One test's own sandbox, site and account, so that no session, queue or pause carries over to the next. */
export async function createScene(bridge, site, options = {}) {
  const number = ++scenes
  const { account = `user${number}`, host = `site${number}` } = options
  const sandbox = await startSandbox({
    relay: options.relay,
    node: { blockMs: 200, cache: true, rateLimit: 600, ...options.node },
    wallet: { kind: 'service', accounts: [account], ...options.wallet },
  })
  await bridge.command('saveSettings', {
    relay: sandbox.relay.url,
    nodes: [sandbox.node.url],
    tokenNode: sandbox.node.url,
    autoOpen: false,
    notices: true,
    lookUps: true,
    signActive: false,
    ...options.settings,
  })
  const opened = []
  const keep = (page) => opened[opened.push(page) - 1]
  const originOf = (name) => new URL(`http://${name}.localhost:${site.port}`).origin
  const open = async (name = host, path = '/') => keep(await openPage(bridge.browser, originOf(name) + path))
  const origin = originOf(host)
  const cards = async () => (await bridge.view()).cards

  async function card(stage, at = origin) {
    let found
    const find = async () => (found = (await cards()).find((card) => card.stage === stage && card.origin === at))
    await expect.poll(find).toBeDefined()
    return found
  }

  const scene = {
    ...sandbox,
    account,
    origin,
    originOf,
    open,
    cards,
    card,
    page: await open(),
    popup: async () => keep(await bridge.openPopup()),
    scan: async (at) => sandbox.wallet.scan((await card('scanning', at)).code),
    /** Given only an account, it pairs as Pair again does, which opens no popup, and the page then finds the session. */
    async login(page = scene.page, options = account) {
      const origin = await page.evaluate(() => location.origin)
      const isQuiet = typeof options === 'string'
      const result = isQuiet ? bridge.command('pairAgain', { origin, account: options }) : page.call('login', options)
      sandbox.wallet.script('approve')
      await scene.scan(origin)
      if (isQuiet)
        await expect
          .poll(async () => (await cards()).some((one) => one.isLogin && one.origin === origin), { interval: 20 })
          .toBe(false)
      const session = await (isQuiet ? page.call('login', options) : result)
      expect(session).toHaveProperty('account')
      return session
    },
    /** Answers the popup's question with Send anyway. */
    async agree() {
      const { id, topic } = await card('asking')
      await bridge.command('decide', { id, topic, choice: 'send' })
    },
    loseAcks: () => (sandbox.relay.intercept = (frame) => (frame.cmd === 'sign_ack' ? [] : [frame])),
    sent: (cmd) => sandbox.relay.received.filter((frame) => frame.cmd === cmd),
    stored: async () => (await bridge.stored()).requests.filter((request) => request.origin === origin),
    activity: async () => (await bridge.command('activity')).filter((entry) => entry.origin === origin),
    vote: (permlink = 'post') => ({
      operations: [['vote', { voter: account, author: 'bob', permlink, weight: 10000 }]],
    }),
    transfer: (amount = '1.500 HBD', memo = '') => ({
      operations: [['transfer', { from: account, to: 'bob', amount, memo }]],
    }),
    /** The page is reloaded first, or its next call could go to a port that it does not yet know is dead. */
    async coolDown() {
      await scene.page.reload()
      await bridge.putToSleep()
    },
    async close() {
      // A request left on the phone would hold back the next scene's votes.
      sandbox.wallet.policy = 'reject'
      for (const prompt of [...sandbox.wallet.prompts]) prompt.reject()
      // Firefox's driver fails to open a tab while the one in front is closing.
      await bridge.control.bringToFront()
      for (const page of opened) await page.close().catch(() => undefined)
      for (const { origin, account } of (await bridge.command('sessions', { filter: '', limit: 2000 })).rows) {
        await bridge.command('logout', { origin, account })
      }
      for (const { id } of await cards()) await bridge.command('cancel', { id })
      await bridge.closePopups()
      await bridge.emptyActivity()
      await sandbox.close()
    },
  }
  return scene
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

export const failure = (code, more) => ({ error: { name: 'HiveAuthError', code, ...more } })

export const textOf = (page, selector) =>
  page.evaluate((selector) => document.querySelector(selector)?.innerText ?? '', selector)

/** Runs in the page. A click goes to where the button was a moment ago, so the button must have come to rest. */
async function isPressable(button) {
  if (!button) return false
  // Buttons with aria-disabled are off for a second after any move, so they cannot be scrolled as part of the click.
  if (button.ariaDisabled) button.scrollIntoView({ block: 'center' })
  const place = () => JSON.stringify(button.getBoundingClientRect())
  const before = place()
  await new Promise((resolve) => setTimeout(resolve, 200))
  return button.isConnected && button.ariaDisabled !== 'true' && place() === before
}

/** Clicks the button with this text, once it is there, enabled and no longer moving. */
export async function press(page, label, within = 'body') {
  await page.bringToFront()
  const find = (label, within) =>
    [...document.querySelectorAll(`${within} button`)].find((button) => button.textContent === label)
  const button = `(${find})(...${JSON.stringify([label, within])})`
  // It is found anew each time: the page may replace it, and the removed one would stay disabled.
  // Not waitForFunction, which the extension's CSP stops in Firefox 140.
  await expect.poll(() => page.evaluate(`(${isPressable})(${button})`), { interval: 50, message: label }).toBe(true)
  await (await page.evaluateHandle(button)).click()
}
