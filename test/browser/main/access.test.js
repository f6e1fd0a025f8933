// A takeover on the demo, and its undoing in Who has access.
import { expect, test } from 'vitest'
import { startSite } from '../../../src/sandbox/site.ts'
import { openAccess } from '../../support/access.js'
import { press, textOf } from '../../support/pages.js'
import { useLook } from '../../support/looks.js'

const { bridge, openScreen, inspect } = useLook({ language: 'en' }, 'takeover')

test('a takeover is asked about, and after Block site it is undone with one scan and one approval', async ({
  onTestFinished,
}) => {
  const scene = await bridge.scene({ account: 'alice', wallet: { kind: 'hiveauth' }, node: { cache: false } })
  const { node, wallet } = scene
  const demo = await startSite(scene, () => undefined)
  const page = await bridge.browser.newPage()
  onTestFinished(() => page.close().finally(demo.close))
  await page.goto(demo.origin)
  await page.click('#takeover')
  expect(await scene.card('scanning', demo.origin)).toMatchObject({ isFirstLogin: true })
  // The popup that opens by itself must have loaded before a test can open another.
  await expect.poll(bridge.isPopupReady).toBe(true)
  await scene.scan(demo.origin)
  await scene.card('asking', demo.origin)

  let popup = await openScreen(scene)
  await inspect(popup, 'takeover', '.grave')
  expect(await textOf(popup, '.grave')).toBe('@mallory will be able to move all your funds, without your phone.')
  expect(await textOf(popup, '.request')).not.toContain('STM')
  expect(node.transactions).toEqual([])
  await press(popup, 'Send anyway')
  await page.bringToFront()
  await page.waitForSelector('[data-action=takeover][data-ok=true]')
  await bridge.closePopups()

  await page.click('#takeover')
  await scene.card('asking', demo.origin)
  await expect.poll(bridge.isPopupReady).toBe(true)
  popup = await openScreen(scene)
  await press(popup, 'Block site')
  await inspect(popup, 'blocked-access', '.blocked a')
  const access = await openAccess(bridge, popup, '.blocked a')
  await inspect(access.page, 'access', '#urgent[data-read]')
  expect(await access.sentences('#urgent')).toEqual([
    '@mallory can move all your funds.',
    '@mallory gets 100% of every power-down.',
    expect.stringMatching(/^6,050.9\d+ HP is being powered down.$/),
  ])
  expect(await textOf(access.page, '#urgent .deadline')).toContain('in 6 days')

  await access.page.click('#urgent [name=all]')
  await press(access.page, 'Undo selected (3)')
  await inspect(access.page, 'access-scan', '#undoing .qr')
  await scene.scan('link://hiveauth-bridge-links')
  await expect.poll(() => access.sentences('#urgent .undone')).toHaveLength(3)
  await inspect(access.page, 'access-undone', '.undone')
  expect([node.transactions.length, wallet.prompts]).toEqual([2, []])

  await press(access.page, 'Look')
  await expect.poll(() => textOf(access.page, '#urgent p')).toContain('Nobody else')
  expect(node.account('alice')).toMatchObject({ active: { account_auths: [] }, to_withdraw: 0 })
})
