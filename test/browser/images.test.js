import { expect, onTestFinished, test } from 'vitest'
import { startSite } from '../../src/sandbox/site.ts'
import { useBridge } from '../support/bridge.js'
import { openPage, press, textOf } from '../support/pages.js'
import { uploadInPage } from '../support/upload.js'

const bridge = useBridge()

async function loggedIn(wallet, account) {
  const scene = await bridge.scene({ account, wallet: { kind: 'keychain', ...wallet } })
  await scene.login()
  return { ...scene, upload: (options) => scene.page.evaluate(uploadInPage, { account: scene.account, ...options }) }
}

const uploadOf = ({ checksum }) => bridge.images.uploads.find((upload) => upload.checksum === checksum)

test('images up to 15 MB go up together, by fetch and by XHR, to either host; a small one is signed whole', async () => {
  const { upload, account } = await loggedIn()
  const results = await Promise.all([
    upload({ size: 14_999_500, by: 'xhr' }),
    upload({ size: 40_000 }),
    upload({ size: 500_000, host: 'images.ecency.com' }),
    upload({ size: 500_000, host: 'images.ecency.com', by: 'xhr' }),
    upload({ size: 20_000, host: 'images.ecency.com' }),
  ])
  const redirected = { host: 'images.hive.blog', route: 'checksum', account }
  expect(results.map(uploadOf)).toMatchObject([
    ...Array(4).fill(redirected),
    { host: 'images.ecency.com', route: 'file' },
  ])
  for (const { url, checksum, echoed } of results)
    expect([url, echoed]).toEqual([expect.stringContaining(checksum), true])
  expect(results[0].progress).toBeGreaterThan(14_999_500)
})

test('the card names the image, its bytes stay in the page, and the rule is narrow and lapses', async () => {
  const { upload, page, wallet, ...scene } = await loggedIn({ policy: 'ask' })
  const signing = upload({ size: 2_400_000, by: 'none' })
  const prompt = await wallet.nextPrompt()
  expect(JSON.parse(prompt.challenge).data).toHaveLength(53)
  expect(await textOf(await scene.popup(), '.request')).toContain('Upload an image (2.4 MB) to images.hive.blog')
  expect(JSON.stringify(await scene.stored()).length).toBeLessThan(2000)
  prompt.approve()
  const { target } = await signing

  const isRedirected = (from, url, method = 'POST') =>
    from.evaluate(async (...[url, method]) => (await fetch(url, { method })).redirected, url, method)
  expect(await isRedirected(page, target)).toBe(true)
  expect(await isRedirected(page, target, 'GET')).toBe(false)
  expect(
    await isRedirected(
      page,
      target.replace(/.$/, (last) => (last === '0' ? '1' : '0')),
    ),
  ).toBe(false)
  expect(await isRedirected(await scene.open('stranger'), target)).toBe(false)

  const minutes = await bridge.control.evaluate(async () => {
    const alarms = (await chrome.alarms.getAll()).filter(({ name }) => name.startsWith('upload'))
    for (const { name } of alarms) await chrome.alarms.create(name, { when: Date.now() + 500 })
    return Math.max(...alarms.map(({ scheduledTime }) => Math.round((scheduledTime - Date.now()) / 60_000)))
  })
  expect(minutes).toBe(5)
  await expect.poll(() => isRedirected(page, target), { timeout: 45_000, interval: 500 }).toBe(false)
})

test.each([
  ['keychain', 14_999_900, 'too_large', 'Make it smaller'],
  ['keychain', 15_000_001, 'too_large', 'Make it smaller'],
  ['hiveauth', 100_000, 'unsupported', 'Keychain Mobile'],
  ['service', 1000, 'unsupported', 'Keychain Mobile'],
])('on the %s wallet, an image of %i bytes fails as %s and says what to do', async (kind, size, code, advice) => {
  const { upload, ...scene } = await loggedIn({ kind })
  expect(await upload({ size })).toMatchObject({ error: { code, message: expect.stringContaining(advice) } })
  expect(scene.sent('challenge_req')).toEqual([])
  const popup = await scene.popup()
  await expect.poll(() => textOf(popup, '.ended .notice')).toContain(advice)
})

test('the demo uploads a picture and shows it', async () => {
  const scene = await bridge.scene({ account: 'alice', wallet: { kind: 'keychain' } })
  const site = await startSite(scene, bridge.readCode)
  const demo = await openPage(bridge.browser, `${site.origin}/keychain.html`)
  onTestFinished(() => Promise.all([demo.close(), site.close()]))
  await press(demo, 'Upload it, or a sample')
  await scene.scan(site.origin)
  await expect.poll(() => demo.$eval('#uploaded', (image) => image.naturalWidth)).toBe(800)
})
