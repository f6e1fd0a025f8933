import { setTimeout as sleep } from 'node:timers/promises'
import { waitForPage } from '../../lib/sandbox/browser/pages.js'
import { backgroundOf } from '../support/background.js'
import { median, printTimes, printVerdict } from './report.js'
import { installFiles, until } from './stage.js'

const ROUNDS = 21

/** The least that an extension can do: hear a page, wake up, and open a popup with one word in it. */
const EMPTY_EXTENSION = {
  'manifest.json': JSON.stringify({
    manifest_version: 3,
    name: 'Empty',
    version: '1',
    action: { default_popup: 'popup.html' },
    background: { service_worker: 'background.js' },
    content_scripts: [{ matches: ['http://localhost/*'], js: ['content.js'], run_at: 'document_start' }],
  }),
  'content.js': "addEventListener('wake', () => chrome.runtime.connect())",
  'background.js': `chrome.runtime.onConnect.addListener(() => chrome.action.openPopup())
    chrome.runtime.onInstalled.addListener(() => chrome.tabs.create({ url: 'popup.html?control' }))`,
  'popup.html': '<!doctype html><p>Empty</p>',
}

/**
 * Stops the background, runs `trigger` and times the first frame of the toolbar popup that shows `selector`.
 * Another page of the same extension does the watching, so the popup needs no hook.
 */
export async function timeColdPaint({ control, background }, selector, trigger) {
  await until(async () => (await background.kill(), await sleep(100), !(await background.isRunning())))
  await sleep(900)
  const painted = control.evaluate(async (selector) => {
    const shown = () =>
      chrome.extension.getViews({ type: 'popup' }).find((view) => view.document.querySelector(selector))
    const pause = () => new Promise((resolve) => setTimeout(resolve, 4))
    while (!shown()) await pause()
    const view = shown()
    await new Promise((resolve) => view.requestAnimationFrame(() => view.setTimeout(resolve)))
    const time = Date.now()
    view.close()
    return time
  }, selector)
  await sleep(100)
  const started = await trigger()
  return (await painted) - started
}

export async function compareColdLogin(stage) {
  const { browser, page } = stage
  const id = await installFiles(browser, EMPTY_EXTENSION)
  const empty = {
    control: await waitForPage(browser, '?control'),
    background: await backgroundOf(browser, 'chrome', id),
  }
  await page.reload()
  await page.bringToFront()

  const wake = () => [Date.now(), dispatchEvent(new Event('wake'))][0]
  function logIn() {
    window.controller = new AbortController()
    return [Date.now(), hiveauth.login({ account: 'bob', signal: window.controller.signal }).catch(() => {})][0]
  }
  /** The page has shaken hands, as Keychain sites do, and the pointer takes 400 ms to reach its button. */
  async function approachAndLogIn() {
    await page.evaluate(() => window.hive_keychain.requestHandshake())
    for (let step = 0; step < 20; step++) await Promise.all([page.mouse.move(300 - 10 * step, 100), sleep(20)])
    return page.evaluate(logIn)
  }
  const triggers = { 'bridge, mouse': approachAndLogIn, 'bridge, no input': () => page.evaluate(logIn) }
  const rows = { 'bridge, mouse': [], 'bridge, no input': [], 'empty extension': [] }
  for (let round = 0; round < ROUNDS; round++) {
    rows['empty extension'].push(await timeColdPaint(empty, 'p', () => page.evaluate(wake)))
    for (const [name, trigger] of Object.entries(triggers)) {
      rows[name].push(await timeColdPaint(stage, '.qr', trigger))
      await page.evaluate(() => window.controller.abort())
      await stage.command('clearActivity')
      await page.reload()
      // A site's logins are two seconds apart.
      await sleep(1000)
    }
  }
  printTimes('From login() to the painted QR code, with a cold background', rows)
  for (const name of Object.keys(triggers)) {
    printVerdict(`${name}, against the empty extension`, median(rows[name]) / median(rows['empty extension']), {
      must: 1.5,
    })
  }
  await browser.uninstallExtension(id)
}
