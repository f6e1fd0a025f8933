import { expect, onTestFinished, test } from 'vitest'
import { startSite } from '../../src/sandbox/site.ts'
import { openPage, press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'

const { bridge, photograph } = useLook({ language: 'en' }, 'demo')

async function demo() {
  const scene = await bridge.scene({ account: 'alice' })
  const site = await startSite(scene, bridge.readCode)
  const pages = []
  onTestFinished(async () => {
    await bridge.control.bringToFront()
    for (const page of pages) await page.close()
    await site.close()
  })
  const open = async (path = '/') => pages[pages.push(await openPage(bridge.browser, site.origin + path)) - 1]
  return { scene, open, origin: site.origin }
}

test('the eighth tab of the phone loads, and its Scan says so when there is no code', async () => {
  const { open } = await demo()
  let phone
  for (let tabs = 0; tabs < 8; tabs++) {
    phone = await open('/phone.html')
    await expect.poll(() => textOf(phone, '#prompts')).toBe('No requests.')
  }
  await press(phone, 'Scan')
  await expect
    .poll(() => textOf(phone, '#note'))
    .toBe('The extension is showing no QR code. Start a login on the page first.')
})

test('its Vote button votes', async () => {
  const { scene, open, origin } = await demo()
  const page = await open()
  await press(page, 'Vote')
  await scene.scan(origin)
  await page.waitForSelector('[data-action=vote][data-ok=true]')
  expect(scene.node.transactions).toMatchObject([{ operations: [['vote', { voter: 'alice', author: 'bob' }]] }])
})

test.each(['index', 'keychain'])('the page %s fits a narrow window', async (name) => {
  const page = await (await demo()).open(`/${name}.html`)
  for (const width of [360, 780, 680]) {
    await page.setViewport({ width, height: 800 })
    expect(await page.$eval('html', (html) => html.scrollWidth - html.clientWidth), `${width}`).toBe(0)
  }
  await photograph(page, `demo-${name}`)
})
