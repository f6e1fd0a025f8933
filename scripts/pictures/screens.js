// Uses the built extension as a person would, against the sandbox, and photographs what it shows.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { extensionPath, launchBridge, startSandbox } from 'hiveauth-bridge/sandbox'

/** @typedef {import('puppeteer-core').Page} Page */
/** @typedef {import('hiveauth-bridge/sandbox').Bridge} Bridge */
/** @typedef {'en' | 'es'} Language */

/** As wide as the browser makes the toolbar popup. */
const WIDTHS = { login: 510, other: 380 }
/** Until a guarded button is armed, and a notice has appeared. */
const SETTLE_MS = 1500

const WORDS = {
  en: [
    'Bread without kneading',
    'Mix it at night, and bake it in the morning.',
    'Support me',
    'Lovely! How long does it',
  ],
  es: ['Pan sin amasar', 'Mézclalo por la noche y hornéalo por la mañana.', 'Apóyame', '¡Qué rico! ¿Cuánto tiempo'],
}

/** @type {(language: Language) => string} */
function blogIn(language) {
  const [title, text, link, reply] = WORDS[language]
  return `<!doctype html><meta charset="utf-8"><body style="margin: 36px; font: 17px/1.5 system-ui, sans-serif">
    <h1>${title}</h1><p>${text}</p>
    <p><a href="hive://sign/delegate-vesting-shares?delegatee=bob&vesting_shares=50%20HP">${link}</a></p>
    <textarea rows="4" style="width: 100%; box-sizing: border-box; padding: 10px; font: inherit">${reply}</textarea>`
}

/** A browser may lack the language's pack, so this copy of the build has no other language. @param {Language} language */
function buildIn(language) {
  const folder = mkdtempSync(join(tmpdir(), 'hiveauth-bridge-'))
  /** @type {(path: string) => boolean} */
  const filter = (path) => (/_locales[\\/](\w+)$/.exec(path)?.[1] ?? language) === language
  cpSync(extensionPath('chrome'), folder, { recursive: true, filter })
  const manifest = join(folder, 'manifest.json')
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replace(/("default_locale": ")\w+/, `$1${language}`))
  return folder
}

/** The page is answered here, and no request leaves the browser. @type {(bridge: Bridge, html: string) => Promise<Page>} */
async function openBlog({ browser }, html) {
  const page = await browser.newPage()
  await page.setViewport({ width: 640, height: 480, deviceScaleFactor: 2 })
  await page.setRequestInterception(true)
  page.on('request', (request) => void request.respond({ contentType: 'text/html', body: html }))
  await page.goto('https://blog.example/')
  return page
}

/** @type {(bridge: Bridge, selector: string, options?: { width?: number, tab?: string, then?: string }) => Promise<Uint8Array>} */
async function photographPopup(bridge, selector, { width = WIDTHS.other, tab, then } = {}) {
  const popup = await bridge.openPopup()
  await popup.setViewport({ width, height: 600, deviceScaleFactor: 2 })
  if (tab) await popup.click(tab)
  const shown = await popup.waitForSelector(selector)
  await sleep(SETTLE_MS)
  const height = Math.min(600, (await shown?.evaluate((element) => element.getBoundingClientRect().bottom + 7)) ?? 600)
  const png = await popup.screenshot({ clip: { x: 0, y: 0, width, height }, captureBeyondViewport: false })
  if (then) await popup.click(then)
  await popup.close()
  return png
}

/** @type {(bridge: Bridge, node: import('hiveauth-bridge/sandbox').Sandbox['node']) => Promise<Uint8Array>} */
async function photographAccess(bridge, node) {
  node.account('alice').active.account_auths.push(['mallory', 1])
  node.record([
    ['set_withdraw_vesting_route', { from_account: 'alice', to_account: 'mallory', percent: 10000, auto_vest: false }],
    ['withdraw_vesting', { account: 'alice', vesting_shares: '2000000.000000 VESTS' }],
  ])
  const page = await bridge.openPopup()
  await page.goto(new URL('../access/access.html?account=alice', page.url()).href)
  await page.setViewport({ width: 640, height: 480, deviceScaleFactor: 2 })
  await page.waitForSelector('#urgent[data-read]')
  return page.screenshot()
}

/** @type {(bridge: Bridge, sandbox: import('hiveauth-bridge/sandbox').Sandbox, page: Page) => Promise<Record<'login' | 'notice' | 'payment' | 'repeat' | 'warning' | 'link' | 'activity' | 'access', Uint8Array>>} */
async function useBlog(bridge, { wallet, node }, page) {
  /** @type {(...operation: import('hiveauth-bridge').Operation) => Promise<unknown>} */
  const send = (...operation) =>
    page.evaluate((one) => window.hiveauth?.broadcast({ operations: [one] }).catch(() => undefined), operation)
  /** @type {(to: string, amount: string, memo: string) => Promise<unknown>} */
  const pay = (to, amount, memo) => send('transfer', { from: 'alice', to, amount, memo })
  const cancel = '.request .actions button:nth-last-child(2)'

  const loggingIn = page.evaluate(() => window.hiveauth?.login('alice'))
  const login = await photographPopup(bridge, '.login:has(.qr)', { width: WIDTHS.login })
  wallet.scan(await bridge.readCode())
  ;(await wallet.nextPrompt()).approve()
  await loggingIn

  const voting = send('vote', { voter: 'alice', author: 'bob', permlink: 'bread', weight: 10000 })
  const vote = await wallet.nextPrompt()
  await page.bringToFront()
  await sleep(SETTLE_MS)
  const notice = await page.screenshot()
  vote.approve()
  await voting

  const paying = [pay('bob', '25.000 HBD', '2026-017'), pay('bob', '25.000 HBD', '2026-017')]
  const transfer = await wallet.nextPrompt()
  const repeat = await photographPopup(bridge, '[data-stage=asking]', { then: '[data-stage=asking] .primary' })
  const payment = await photographPopup(bridge, '[data-stage=pending]')
  transfer.approve()
  await Promise.all(paying)
  const activity = await photographPopup(bridge, 'main:has(.ended)', { tab: '#tab-activity' })

  const mistyping = pay('bdhivesteen', '500.000 HIVE', '104233871')
  const warning = await photographPopup(bridge, '[data-stage=asking]', { then: cancel })
  await mistyping

  await page.bringToFront()
  await page.click('a')
  const link = await photographPopup(bridge, '[data-stage=naming]')
  return { login, notice, payment, repeat, warning, link, activity, access: await photographAccess(bridge, node) }
}

/** @param {Language} language */
export async function photographScreens(language) {
  const [sandbox, extension] = [await startSandbox({ wallet: { policy: 'ask' } }), buildIn(language)]
  const bridge = await launchBridge({ sandbox, extension, puppeteer: { args: ['--hide-scrollbars'] } })
  try {
    return await useBlog(bridge, sandbox, await openBlog(bridge, blogIn(language)))
  } finally {
    await Promise.all([bridge.close(), sandbox.close()])
    rmSync(extension, { recursive: true })
  }
}
