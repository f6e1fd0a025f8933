import { expect, test } from 'vitest'
import { useBridge } from '../../support/bridge.js'
import { failure, press, textOf } from '../../support/pages.js'

const bridge = useBridge()

async function loggedIn(wallet) {
  const scene = await bridge.scene({ wallet: { kind: 'hiveauth', ...wallet } })
  await scene.login()
  return scene
}

const rowsIn = (popup) => popup.$$eval('.ended', (rows) => rows.map(({ innerText }) => innerText))

/** Two presses in one place, far enough apart for the list to have changed between them. */
async function doubleClick(popup, selector) {
  await popup.bringToFront()
  const button = await popup.waitForSelector(selector)
  await button.scrollIntoView()
  const { x, y } = await button.clickablePoint()
  const isReplaced = (button, x, y) => !button.isConnected && document.elementFromPoint(x, y).matches('button')
  await popup.mouse.click(x, y)
  await expect.poll(() => button.evaluate(isReplaced, x, y), { interval: 20 }).toBe(true)
  // As the system reports the second half of a double click, however busy this machine is.
  await popup.mouse.down({ clickCount: 2 })
  await popup.mouse.up({ clickCount: 2 })
}

test('a double click on Pay, with the answer lost, pays once and makes one row', async () => {
  const { page, account, node, ...scene } = await loggedIn()
  scene.loseAcks()
  await page.evaluate((account) => {
    window.replies = []
    document.querySelector('button').onclick = () =>
      window.hive_keychain.requestTransfer(account, 'bob', '100.000', '', 'HIVE', (reply) => window.replies.push(reply))
  }, account)
  const popup = await scene.popup()
  await page.bringToFront()
  await page.click('button', { count: 2 })
  await expect.poll(() => textOf(popup, '[data-stage=asking]')).toMatch('still with your wallet')
  await expect.poll(() => textOf(popup, '[data-stage=asking]')).toMatch('already went through')
  expect(await textOf(popup, '[data-stage=asking]')).not.toMatch('Nothing has been sent')
  expect(await textOf(popup, '[data-stage=asking] .primary')).toBe('Don’t pay again')
  await press(popup, 'Don’t pay again')
  const ids = () => page.evaluate(() => window.replies.map(({ result }) => result.id))
  await expect.poll(ids).toEqual(Array(2).fill(node.transactions[0].id))
  expect([node.transactions.length, scene.sent('sign_req').length]).toEqual([1, 1])
  await expect.poll(() => rowsIn(popup)).toContainEqual(expect.stringMatching(/Transfer[^]*nothing more was sent/))
  expect((await rowsIn(popup)).filter((row) => row.includes('Transfer'))).toHaveLength(1)
})

test('Cancel says that the request is still on the phone, and Clear keeps the row that then says it was paid', async () => {
  const { page, wallet, ...scene } = await loggedIn({ policy: 'ask' })
  const call = page.call('broadcast', scene.transfer())
  const prompt = await wallet.nextPrompt()
  const popup = await scene.popup()
  await press(popup, 'Cancel', '[data-stage=pending]')
  expect(await call).toMatchObject(failure('cancelled', { mayHaveBroadcast: true }))
  await expect.poll(() => textOf(popup, '.ended')).toMatch('still on your phone. Reject it there')

  await popup.click('#tab-activity')
  await press(popup, 'Clear activity')
  await press(popup, 'Keep it')
  expect(await scene.activity()).toHaveLength(2)
  await press(popup, 'Clear activity')
  await press(popup, 'Clear')
  await expect.poll(() => rowsIn(popup)).toEqual([expect.stringMatching('In doubt')])
  prompt.approve()
  const story = /You cancelled it here, but it was approved on your phone[^]*The site was told that it was cancelled/
  await expect.poll(() => rowsIn(popup)).toEqual([expect.stringMatching(story)])
  const stored = async () => (await bridge.stored()).broadcasts.find(({ origin }) => origin === scene.origin)
  await expect.poll(stored).toHaveProperty('outcomeSeen')
})

test('a double click on Cancel, Log out or Unblock acts on one item', async () => {
  const { page, origin, ...scene } = await loggedIn({ policy: 'ask' })
  for (const name of ['bob', 'carol', 'dave']) await scene.login(page, name)
  const sites = ['https://a.test', 'https://b.test', 'https://c.test']
  for (const origin of sites) await bridge.command('block', { origin })
  for (const permlink of 'abcd') void page.call('broadcast', { account: scene.account, ...scene.vote(permlink) })
  const popup = await scene.popup()
  await expect.poll(() => popup.$$eval('.queued', (lines) => lines.length)).toBe(3)

  await doubleClick(popup, '.queued [aria-label=Cancel]')
  await popup.click('#tab-sessions')
  expect(await scene.cards()).toHaveLength(3)
  // The first message moves the list, and after that it stays in place.
  await press(popup, 'Log out', '.sessions:last-of-type')
  await popup.waitForSelector('.feedback:not(:empty)')
  await doubleClick(popup, '.session button:last-child')
  await popup.click('#tab-settings')
  await doubleClick(popup, '#blocked button')
  const { rows } = await bridge.command('sessions', { filter: origin, limit: 9 })
  const { blocked } = await bridge.command('settings')
  expect([rows.length, blocked]).toEqual([2, sites.slice(1)])
})
