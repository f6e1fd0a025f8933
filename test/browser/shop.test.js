// The example shop, as a process of its own.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { launchBrowser } from '../../src/sandbox/browser/launch.ts'
import { readQrCodeAt } from '../../src/sandbox/browser/qr.ts'
import { listen } from '../../src/sandbox/http.ts'
import { BROWSER, NOWHERE } from '../support/bridge.js'
import { press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'

const { bridge, photograph } = useLook({ language: 'en' }, 'shop')

async function openShop(browser, { node }) {
  const [folder, free] = [mkdtempSync(join(tmpdir(), 'shop-')), await listen(() => undefined)]
  await free.close()
  const env = {
    ...process.env,
    PORT: free.port,
    SHOP_ACCOUNT: 'honey-shop',
    SHOP_DATABASE: join(folder, 'shop.sqlite'),
    HIVE_NODES: node.url,
  }
  const shop = { origin: `http://localhost:${free.port}`, log: '' }
  let server
  shop.start = async () => {
    server = spawn(process.execPath, ['examples/shop/server.js'], { env, stdio: ['ignore', 'pipe', 'inherit'] })
    await once(
      server.stdout.on('data', (text) => (shop.log += text)),
      'data',
    )
  }
  shop.stop = () => (server.kill('SIGKILL'), once(server, 'exit'))
  shop.open = async (address = shop.origin) => {
    const page = await browser.newPage()
    onTestFinished(() => page.close().catch(() => undefined))
    await page.goto(address)
    return page
  }
  await shop.start()
  onTestFinished(() => shop.stop().then(() => rmSync(folder, { recursive: true })))
  return shop
}

async function buy(page) {
  await page.bringToFront()
  await page.waitForSelector('#buy:not([hidden])')
  // Not a click: the page moves as it learns which wallets there are.
  await page.focus('#buy')
  await Promise.all([page.waitForNavigation(), page.keyboard.press('Enter')])
  await page.waitForSelector('#pay:not([hidden])')
}

const statusIn = (page) => expect.poll(() => textOf(page, '#status'))

test('a customer logs in, pays through the extension and through Keychain, and may close the tab before approving', async () => {
  const scene = await bridge.scene({ wallet: { kind: 'hiveauth' }, node: { cache: false } })
  const { wallet, account } = scene
  const shop = await openShop(bridge.browser, scene)
  const page = await shop.open()
  await (await page.waitForSelector('#login:not([hidden]) input')).type(account)
  await press(page, 'Log in')
  await scene.scan(shop.origin)
  await expect.poll(() => textOf(page, '#who')).toBe(`Logged in as @${account}`)
  await bridge.closePopups()

  await buy(page)
  await page.waitForSelector('#pay-keychain:not([hidden])')
  await photograph(page, 'shop-checkout')
  await press(page, 'Pay with Keychain')
  await statusIn(page).toBe(`Paid by @${account}. Thank you!`)

  await page.goto(shop.origin)
  await buy(page)
  wallet.policy = 'ask'
  await page.waitForSelector('#pay-hiveauth:not([hidden])')
  await press(page, 'Pay with HiveAuth Bridge')
  const prompt = await wallet.nextPrompt()
  await bridge.control.bringToFront()
  await page.close()
  prompt.approve()
  await expect.poll(() => shop.log.match(/is paid/g)).toHaveLength(2)
  const again = await shop.open()
  await expect.poll(() => textOf(again, '#orders')).toMatch(/: paid\s+Order \w+: paid$/)
  expect(scene.node.transactions).toHaveLength(2)
})

test('a customer with no extension scans the code while the server is down, and it finds the payment when it starts', async () => {
  const scene = await bridge.scene({ wallet: { kind: 'keychain' } })
  const browser = await launchBrowser({ browser: BROWSER, sandbox: NOWHERE })
  onTestFinished(() => browser.close())
  const shop = await openShop(browser, scene)
  const page = await shop.open()
  await buy(page)
  expect(await page.$('#pay button:not([hidden])')).toBeNull()
  const code = await readQrCodeAt(browser, shop.origin)
  await shop.stop()
  const address = page.url()
  await page.goto('about:blank')
  scene.wallet.scan(code)
  await expect.poll(() => scene.node.transactions[0]?.block).toBeDefined()
  await shop.start()
  await expect.poll(() => shop.log).toContain(`is paid by @${scene.account}`)
  await page.goto(address)
  await statusIn(page).toContain('Paid by')
})
