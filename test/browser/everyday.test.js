import { expect, test } from 'vitest'
import { useBridge } from '../support/bridge.js'
import { press, textOf } from '../support/pages.js'
import { like } from '../support/operations.js'
import { openAdvanced } from '../support/settings.js'

const bridge = useBridge()

/** What Ctrl+V gives. */
async function pasted(popup) {
  await openAdvanced(popup)
  await (await popup.waitForSelector('[name=nodes]')).evaluate((field) => (field.focus(), field.select()))
  await popup.keyboard.down('Control')
  await popup.keyboard.press('v')
  await popup.keyboard.up('Control')
  return () => popup.$eval('[name=nodes]', (field) => field.value)
}

test('a delegation, a follow and a transfer inside a list read plainly, on the card and in Activity', async () => {
  const { page, account, wallet, node, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  const popup = await scene.popup()
  const delegation = { operations: [like('delegate_vesting_shares', { delegator: account })] }
  node.silent = true
  void page.call('broadcast', delegation)
  // A silent node delays nothing.
  ;(await wallet.nextPrompt()).reject()
  await expect.poll(() => textOf(popup, '.ended-line')).toContain('Delegate 165,263.157014 VESTS to @bob')
  node.silent = false
  await scene.coolDown()

  const contractPayload = { symbol: 'LEO', to: 'mallory', quantity: '5000', memo: '' }
  const list = [{ contractName: 'tokens', contractAction: 'transfer', contractPayload }]
  const follow = ['follow', { follower: account, following: 'bob', what: ['blog'] }]
  for (const [ask, words] of [
    [() => page.call('broadcast', delegation), /Delegate 100 HP to @bob\s+Exactly 165,263.157014 VESTS/],
    [() => page.keychain('CustomJson', [account, 'follow', 'Posting', follow, 'Follow']), /Follow @bob/],
    [
      () => page.keychain('CustomJson', [account, 'ssc-mainnet-hive', 'Active', list, 'Claim airdrop']),
      /Transfer 5,000 LEO to @mallory/,
    ],
  ]) {
    await popup.click('#tab-requests')
    const reply = ask()
    await expect.poll(() => textOf(popup, '.request')).toMatch(words)
    ;(await wallet.nextPrompt()).approve()
    await reply
    await popup.click('#tab-activity')
    await expect.poll(() => textOf(popup, '.ended')).toMatch(words)
  }

  const { id } = node.transactions.at(-1)
  expect(await popup.$eval('.transaction', (link) => link.href)).toBe(`https://hivehub.dev/tx/${id}`)
  await press(popup, 'Copy id')
  await expect.poll(() => textOf(popup, '.ended .feedback')).toBe('Copied')
  await expect.poll(await pasted(popup)).toBe(id)
})

test('a challenge on a phone opens the popup at once, and says that the phone will not show it', async () => {
  const { page, ...scene } = await bridge.scene({ wallet: { kind: 'hiveauth', policy: 'ask' } })
  await scene.login()
  void page.call('signChallenge', { challenge: 'I agree' })
  await expect.poll(bridge.popups).toBe(1)
  expect(await textOf(await scene.popup(), '.request')).toMatch(/I agree[^]*Your phone will not show this text/)
})

test('while a request waits, each queued one takes a line and what has ended takes none', async () => {
  const { page, ...scene } = await bridge.scene({
    wallet: { kind: 'hiveauth', policy: 'ask' },
    settings: { lookUps: false },
  })
  await scene.login()
  const popup = await scene.popup()
  const [first] = ['1', '2', 'w'.repeat(200), '4'].map((permlink) => page.call('broadcast', scene.vote(permlink)))
  ;(await scene.wallet.nextPrompt()).reject()
  await first
  const layout = () =>
    popup.$$eval('main > :is(.card, .line)', (all) => all.map(({ dataset }) => dataset.stage ?? dataset.status))
  await expect.poll(layout).toEqual(['pending', 'queued', 'queued'])
  for (const height of await popup.$$eval('.line', (lines) => lines.map(({ offsetHeight }) => offsetHeight)))
    expect(height).toBeLessThan(35)
  expect(await textOf(popup, 'main')).not.toContain('Pair again')
  await popup.click('.queued [aria-label=Cancel]')
  await expect.poll(async () => (await scene.activity())[0].failure?.reason).toBe('userCancelled')
})

test("Sessions has the current tab's site first, Log out everywhere ends all, and the accounts are offered again", async () => {
  const { page, account, origin, ...scene } = await bridge.scene()
  await scene.login()
  const other = await scene.open('later')
  await scene.login(other, 'second')
  await page.bringToFront()
  const popup = await scene.popup()
  await press(popup, 'Sessions')
  await expect.poll(() => textOf(popup, `[aria-label="@${account}"] .site`)).toBe(origin)
  await press(popup, 'Log out everywhere')
  await expect.poll(() => Promise.all([page, other].map((tab) => tab.call('getSessions')))).toEqual([[], []])

  const login = page.call('login')
  expect((await scene.card('naming')).accounts).toEqual(['second', account])
  await press(popup, `@${account}`)
  await scene.scan()
  expect(await login).toMatchObject({ account })
})

test('the diagnostics have versions, the greeting, wallets and endings, and nothing private', async () => {
  const { page, account, origin, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'hiveauth' } })
  await scene.login()
  wallet.script('reject')
  await page.call('broadcast', scene.transfer('1.000 HIVE', 'private words'))
  await page.call('broadcast', { operations: [['private words', {}]] })
  await expect.poll(async () => (await scene.activity()).length).toBe(3)
  const popup = await scene.popup()
  await press(popup, 'Settings')
  await press(popup, 'Copy diagnostics')
  await expect.poll(() => textOf(popup, '#diagnostics .feedback')).toBe('Copied')
  const read = await pasted(popup)
  await expect.poll(read).toContain('storageFormat')
  const text = await read()
  expect(JSON.parse(text)).toMatchObject({
    version: await page.evaluate(() => hiveauth.version),
    relay: { greeting: { version: 'sandbox', protocol: 1 } },
    sessions: { hiveauth: 1 },
    endings: [expect.stringContaining('invalid'), expect.stringContaining('opTransfer, rejected'), expect.any(String)],
  })
  const [{ key, token }] = (await bridge.stored()).sessions
  for (const secret of [key, token, account, 'bob', 'private', new URL(origin).hostname])
    expect(text).not.toContain(secret)
})

test("the welcome page links to the wallet apps' own sites", async () => {
  expect(await bridge.control.$$eval('.links a', (links) => links.map(({ href }) => href))).toEqual([
    'https://hive-keychain.com/',
    'https://hiveauth.com/',
  ])
})

test('when a control that was pressed goes away, the focus stays nearby, and on no other control', async () => {
  const { page, wallet, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  await scene.login(page, 'bob')
  await bridge.command('block', { origin: 'https://blocked.test' })
  const popup = await scene.popup()
  async function enter(tab, label, place) {
    await press(popup, tab)
    const focus = (label) => {
      const button = [...document.querySelectorAll('main button')].find(({ textContent }) => textContent === label)
      return (button?.focus(), (window.pressed = button), document.activeElement === button)
    }
    await expect.poll(() => popup.evaluate(focus, label)).toBe(true)
    await popup.keyboard.press('Enter')
    await expect
      .poll(
        () => popup.evaluate((place) => !window.pressed.isConnected && document.activeElement.matches(place), place),
        { message: label },
      )
      .toBe(true)
  }
  void page.call('broadcast', scene.vote())
  await wallet.nextPrompt()
  await enter('Requests1', 'Cancel', '.card, main')
  await enter('Sessions', 'Log out', '.session, .sessions')
  await enter('Sessions', 'Log out everywhere', 'main')
  await enter('Activity', 'Clear activity', '#clear')
  await enter('Activity', 'Clear', '.card, main')
  await enter('Settings', 'Unblock', '#blocked')
})
