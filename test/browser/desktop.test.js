import { describe, expect, onTestFinished, test } from 'vitest'
import { attachBridge, desktopWalletPath, extensionPath, launchBrowser } from '../../src/sandbox/browser/launch.ts'
import { sendCommand } from '../../src/sandbox/browser/commands.ts'
import { BROWSER, NOWHERE } from '../support/bridge.js'
import { openPage, press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { navigateBy } from '../support/navigation.js'
import { startSite } from '../support/site.js'

const DESKTOP = { success: true, result: 'desktop wallet' }
const PHONE = { success: true, result: { id: expect.any(String) } }

describe.each([
  { desktopWallet: 'keychain', language: 'en' },
  { desktopWallet: 'keeper', language: 'es' },
])('beside $desktopWallet', ({ desktopWallet, ...look }) => {
  const { bridge, openScreen, inspect } = useLook(look, 'desktop', { desktopWallet })
  const isKeeper = desktopWallet === 'keeper'
  const arrived = (page) => expect.poll(() => page.evaluate(() => 'requests' in window.hive_keychain)).toBe(true)
  const registered = () =>
    bridge.control.evaluate(async () => (await chrome.scripting.getRegisteredContentScripts()).map(({ id }) => id))

  let scenes = 0

  async function beside(options) {
    // The ledger outlives a scene, and would take the same amount for a retry.
    const cents = String(++scenes).padStart(3, '0')
    const scene = await bridge.scene({ account: 'alice', ...options })
    await arrived(scene.page)
    return {
      ...scene,
      choose: (signer) => bridge.command('chooseSigner', { origin: scene.origin, signer }),
      vote: (page = scene.page) => page.keychain('Vote', ['alice', 'p', 'bob', 1]),
      pay: (page = scene.page, whole = 1) =>
        page.keychain('Transfer', ['alice', 'bob', `${whole}.${cents}`, '', 'HIVE']),
    }
  }

  test('the desktop wallet gets every call, in order and as it was made, also one from before it came', async () => {
    const { page, vote, pay, relay, ...scene } = await beside()
    await expect.poll(registered).toEqual(['desktop-known'])
    const early = await scene.open('early', '/early')
    expect(await early.evaluate(() => window.early)).toMatchObject(DESKTOP)
    expect(await early.evaluate(() => window.kept === window.hive_keychain)).toBe(true)
    expect([await vote(), await pay()]).toMatchObject([DESKTOP, DESKTOP])

    const replies = await page.evaluate(() => {
      const operations = [['vote', { weight: 1 }]]
      const calls = [1, 2].map(() => {
        const reply = new Promise((done) => window.hive_keychain.requestBroadcast('alice', operations, 'Posting', done))
        operations[0][1].weight++
        return reply
      })
      return Promise.all(calls)
    })
    expect(replies.map(({ request_id, data }) => [request_id, data.args[1][0][1].weight])).toEqual([
      [3, 1],
      [4, 2],
    ])
    if (isKeeper) expect(await page.keychain('Swap', ['alice'])).toMatchObject({ error: { code: 'unsupported' } })
    else expect(await page.keychain('VscTransfer', ['alice'])).toMatchObject(DESKTOP)
    expect([relay.received, await scene.cards()]).toEqual([[], []])
  })

  test('the choice is made in the popup, holds with no reload, and outlives a restart until it is removed', async () => {
    const { page, vote, pay, node, origin, ...scene } = await beside()
    const other = await scene.open('other')
    await arrived(other)
    await vote()
    await vote(other)
    await page.bringToFront()
    const popup = await scene.popup()
    await expect.poll(() => textOf(popup, 'main > :first-child summary')).toContain(new URL(origin).host)
    await (await popup.waitForSelector('#current-site [value=split]')).click()
    await popup.waitForSelector('.choice .notice')
    await popup.close()

    expect(await vote()).toMatchObject(DESKTOP)
    expect(await page.keychain('SignBuffer', ['alice', 'Log in', 'Posting'])).toMatchObject(DESKTOP)
    await page.bringToFront()
    const paid = pay()
    await expect.poll(bridge.isPopupReady).toBe(true)
    await scene.scan()
    expect(await paid).toMatchObject({ result: { id: node.transactions[0].id } })
    // The popup that the pairing opened closes by itself.
    await expect.poll(bridge.popups).toBe(0)
    expect(await pay(other, 5)).toMatchObject(DESKTOP)
    await bridge.emptyActivity()
    const screen = await openScreen(scene, page)
    await inspect(screen, 'signers', '#current-site [open] .notice')
    expect(await textOf(screen, '#current-site .notice')).toContain('Splinterlands')
    await screen.click('#tab-settings')
    await (await screen.waitForSelector('#new-sites [value=phone]')).click()
    await inspect(screen, 'new-sites', '#new-sites .feedback:not(:empty)')
    await bridge.closePopups()

    await scene.coolDown()
    await arrived(page)
    expect([await vote(), await pay(page, 2), await vote(other)]).toMatchObject([DESKTOP, PHONE, DESKTOP])
    await bridge.emptyActivity()
    await page.bringToFront()
    await press(await scene.popup(), isKeeper ? 'Quitar' : 'Remove', '#current-site')
    await expect
      .poll(async () => (await bridge.command('settings')).choices.map((one) => one.origin))
      .not.toContain(origin)
    expect(await vote()).toMatchObject(PHONE)
    await bridge.command('saveSettings', { newSites: 'desktop' })
  })

  test('a payment that failed on the phone goes to the desktop wallet only on Send again, and the reverse', async () => {
    const { page, choose, pay, wallet, node, ...scene } = await beside({ wallet: { kind: 'keychain' } })
    await choose('phone')
    await scene.login()
    await page.evaluate(() => document.addEventListener('swRequest_hive', () => (window.reached = true)))
    wallet.script('close')
    expect(await pay()).toMatchObject({ success: false, mayHaveBroadcast: true })
    await choose('desktop')
    const popup = await scene.popup()
    const retry = pay()
    await expect.poll(async () => (await scene.card('asking')).question.fate).toBe('through')
    await popup.click('[data-stage=asking] .primary')
    expect(await retry).toMatchObject({ success: true, result: { id: node.transactions[0].id } })
    expect(await page.evaluate(() => window.reached ?? false)).toBe(false)
    expect(await pay(page, 2)).toMatchObject(DESKTOP)

    await page.evaluate(() => (document.documentElement.dataset.desktopWallet = 'ask'))
    const [refused, unanswered] = [3, 4]
    const refusal = pay(page, refused)
    await press(page, 'Refuse', '#desktop-wallet')
    await refusal
    void pay(page, unanswered)
    await page.waitForSelector('#desktop-wallet')
    await choose('phone')
    expect([await pay(page, 2), await pay(page, refused)]).toMatchObject([PHONE, PHONE])
    const again = pay(page, unanswered)
    await inspect(popup, 'retry-desktop', '[data-stage=asking] [aria-disabled=false]')
    await press(popup, isKeeper ? 'Reenviar' : 'Send again')
    expect(await again).toMatchObject(PHONE)
  })

  test('money on the phone fails closed', async () => {
    const { page, choose, pay, wallet, ...scene } = await beside()
    await choose('split')
    await scene.login()
    await page.evaluate(() => document.addEventListener('swRequest_hive', () => (window.reached = true)))
    wallet.script('reject')
    const refusals = [
      await pay(),
      await page.keychain('Swap', ['alice', 'HIVE', 'HBD', 1, 1, []]),
      await page.keychain('Transfer', ['alice', 'bob', '1.000', '#private', 'HIVE']),
      await page.keychain('Broadcast', ['alice', scene.transfer().operations, 'Posting']),
      await page.keychain('AddAccount', ['alice', {}]),
      ...(isKeeper ? [] : [await page.keychain('VscTransfer', ['alice'])]),
    ]
    expect(refusals.filter(({ success }) => success !== false)).toEqual([])
    expect(refusals.slice(0, 4).map(({ message }) => message.includes('"Money on the phone"'))).toEqual([
      false,
      true,
      true,
      false,
    ])
    await page.keychain('Swap', ['alice', 'HIVE', 'HBD', 1, 1, []])
    const popup = await openScreen(scene, page)
    await popup.click('#tab-activity')
    await inspect(popup, 'refused-by-choice', '[data-status=failed] .notice ~ .notice')
    await bridge.closePopups()
    expect(await page.call('signChallenge', { challenge: 'the phone' })).toHaveProperty('signature')
    expect(await page.evaluate(() => window.reached ?? false)).toBe(false)
  })

  test('each callback fires once with its own reply, while both wallets have a request and the choice changes', async () => {
    const { page, choose, wallet, node, ...scene } = await beside({ wallet: { policy: 'ask' } })
    await choose('split')
    await scene.login()
    await page.reload()
    await arrived(page)
    await page.evaluate(() => {
      document.documentElement.dataset.desktopWallet = 'ask'
      window.heard = []
      window.hive_keychain.requestTransfer('alice', 'bob', '9.000', '', 'HIVE', (reply) =>
        window.heard.push(['pay', reply]),
      )
      window.hive_keychain.requestVote('alice', 'p', 'bob', 1, (reply) => window.heard.push(['vote', reply]))
    })
    const prompt = await wallet.nextPrompt()
    await choose('phone')
    await press(page, 'Confirm', '#desktop-wallet')
    await choose('desktop')
    prompt.approve()
    await expect.poll(() => page.evaluate(() => window.heard.length)).toBe(2)
    expect(await page.evaluate(() => window.heard)).toMatchObject([
      ['vote', { ...DESKTOP, request_id: 1 }],
      ['pay', { result: { id: node.transactions[0].id }, request_id: 1 }],
    ])
  })

  test("a site's wrapper stays in place and is no wallet, and only Keeper's list gets our entry", async () => {
    const { page, vote, node, ...scene } = await beside()
    await page.evaluate(async () => {
      const ours = window.hive_keychain
      window.wrapped = 0
      window.wrapper = window.hive_keychain = {
        ...ours,
        requestVote: (...args) => (window.wrapped++, ours.requestVote(...args)),
      }
      const frame = document.body.appendChild(document.createElement('iframe'))
      await new Promise((onload) => Object.assign(frame, { onload, src: '/' }))
    })
    expect(await vote()).toMatchObject(DESKTOP)
    expect(await page.evaluate(() => [window.wrapped, window.hive_keychain === window.wrapper])).toEqual([1, true])
    if (!isKeeper) return expect(await page.evaluate(() => 'hive' in window)).toBe(false)

    const entries = await page.evaluate(() =>
      window.hive.providers.map(({ name, rdns, provider }) => [
        name,
        rdns,
        Object.keys(provider).filter((key) => /^is/.test(key)),
      ]),
    )
    expect(entries.slice(1)).toEqual([['HiveAuth Bridge', 'com.npmjs.hiveauth-bridge', []]])
    const voteThrough = (at) =>
      page.evaluate(
        (at) => new Promise((done) => window.hive.providers[at].provider.requestVote('alice', 'p', 'bob', 1, done)),
        at,
      )
    const listed = voteThrough(1)
    await scene.scan()
    expect(await listed).toMatchObject({ result: { id: node.transactions[0].id } })
    await bridge.command('chooseSigner', { origin: scene.origin, signer: 'phone' })
    expect(await voteThrough(0)).toMatchObject(DESKTOP)
  })

  test("with Keychain support off, the name is the wallet's own", async () => {
    const scene = await bridge.scene({ settings: { keychain: false } })
    await expect
      .poll(() => scene.page.evaluate(() => typeof window.hive_keychain?.dispatchCustomEvent))
      .toBe('function')
    expect(await scene.page.keychain('Vote', ['alice'])).toMatchObject(DESKTOP)
    await bridge.command('chooseSigner', { origin: scene.origin, signer: 'split' })
    const popup = await openScreen(scene, scene.page)
    await inspect(popup, 'not-in-force', '#current-site [data-hindrance=keychainOff]')
    expect(await textOf(popup, 'summary strong')).toMatch(/^(Desktop wallet|Billetera de escritorio)$/)
    await popup.click('#current-site [data-hindrance] button')
    await popup.waitForSelector('#current-site [data-hindrance=oldTab]')
    await expect.poll(registered).not.toContain('keychain-off')
    await popup.evaluate(() => document.querySelector('#current-site [data-hindrance] button').click())
    await expect
      .poll(() =>
        scene.page
          .evaluate(() => 'requests' in window.hive_keychain && !window.hive_keychain.dispatchCustomEvent)
          .catch(() => false),
      )
      .toBe(true)
    await expect
      .poll(async () => textOf(await openScreen(scene, scene.page), 'summary strong'))
      .toMatch(/^(Money on|El dinero)/)
  })

  // Only Firefox lets a test take the access away.
  test.runIf(BROWSER === 'firefox' && !isKeeper)(
    'without site access, the popup says that the choice does not hold',
    async () => {
      const { page, choose, ...scene } = await beside()
      await choose('phone')
      const origins = await bridge.control.evaluate(() => chrome.runtime.getManifest().host_permissions)
      await bridge.control.evaluate((origins) => chrome.permissions.remove({ origins }), origins)
      await bridge.background.inBrowserUi(
        "Services.prefs.setBoolPref('extensions.webextOptionalPermissionPrompts', false)",
      )
      const popup = await openScreen(scene, page)
      await inspect(popup, 'no-access', '[data-hindrance=noAccess]')
      expect(await textOf(popup, 'main > :first-child')).toMatch('your desktop wallet gets every request, payments too')
      await press(popup, 'Allow site access')
      await expect.poll(() => popup.$('[data-hindrance=noAccess]')).toBeNull()
    },
  )

  test('a srcdoc frame, where the wallet does not run, uses that of its page', async () => {
    const { page, vote } = await beside()
    await vote()
    const reply = await page.evaluate(async () => {
      const frame = document.body.appendChild(document.createElement('iframe'))
      await new Promise((onload) => Object.assign(frame, { onload, srcdoc: 'A frame' }))
      return new Promise((done) => frame.contentWindow.hive_keychain.requestVote('alice', 'p', 'bob', 1, done))
    })
    expect([reply, (await bridge.command('settings')).hasDesktopWallet]).toMatchObject([DESKTOP, true])
  })

  test.runIf(!isKeeper)('a call waits for the wallet through 11 s of scripts', async () => {
    const scene = await beside()
    const slow = await scene.open('slow', '/slow')
    expect(await slow.evaluate(() => window.early)).toMatchObject(DESKTOP)
  })

  test('a vote that is followed at once by a navigation reaches the desktop wallet, unless the phone is chosen', async () => {
    const { page, choose, origin, ...scene } = await beside()
    async function sendAndLeave(path) {
      await arrived(page)
      const voteAndLeave = (path) => {
        sessionStorage.reached = ''
        document.addEventListener('swRequest_hive', ({ detail }) => (sessionStorage.reached += `${detail.method} `))
        // As when the background is slow to wake: its answer never comes.
        const swallow = (event) => (event.stopImmediatePropagation(), event.preventDefault())
        performance.addEventListener('hiveauth-bridge:call', swallow, true)
        window.hive_keychain.requestVote('alice', 'p', 'bob', 1, () => {})
        window.hive_keychain.requestCustomJson('alice', 'follow', 'Posting', '[]', '', () => {})
        window.hive_keychain.requestCustomJson('alice', 'sm_gift_cards', 'Posting', '{}', '', () => {})
        location.href = path
      }
      await navigateBy(page, voteAndLeave, path)
      expect(await page.evaluate(() => location.pathname)).toBe(path)
      return page.evaluate(() => sessionStorage.reached)
    }
    await scene.coolDown()
    expect(await sendAndLeave('/one')).toBe('Vote CustomJson ')
    await choose('phone')
    await expect.poll(() => page.evaluate(() => Symbol.for('hiveauth-bridge:phone') in window)).toBe(true)
    expect([await sendAndLeave('/two'), await sendAndLeave('/three')]).toEqual(['', ''])
    await bridge.command('removeChoice', { origin })
  })

  test.runIf(isKeeper)('once the wallet is removed, an early call goes to the phone and none waits again', async () => {
    const { vote, origin, ...scene } = await beside({ host: 'left' })
    await vote()
    await bridge.browser.uninstallExtension(bridge.desktopId)
    const early = await scene.open('left', '/early')
    await scene.scan(origin)
    expect(await early.evaluate(() => window.early)).toMatchObject(PHONE)
    await expect.poll(registered).not.toContain('desktop-known')
  })
})

test('a tab that already has Keychain is taken over, and gets nothing through once the extension is gone', async () => {
  const [browser, site] = await Promise.all([launchBrowser({ browser: BROWSER, sandbox: NOWHERE }), startSite()])
  onTestFinished(() => Promise.all([browser.close(), site.close()]))
  await browser.installExtension(desktopWalletPath('keychain'))
  const page = await openPage(browser, `http://localhost:${site.port}`)
  const sender = () => page.evaluate(() => window.hive_keychain && typeof window.hive_keychain.dispatchCustomEvent)
  await expect.poll(sender).toBe('function')
  const id = await browser.installExtension(extensionPath(BROWSER))
  await expect.poll(sender).toBe('undefined')
  await expect.poll(() => page.keychain('Vote', ['alice'])).toMatchObject(DESKTOP)
  // The page may have kept the wallet's own object, which no choice can change.
  const { control, openPopup } = await attachBridge(browser, { sandbox: NOWHERE })
  await sendCommand(control, 'chooseSigner', { origin: `http://localhost:${site.port}`, signer: 'phone' })
  await page.bringToFront()
  await (await openPopup()).waitForSelector('#current-site [data-hindrance=oldTab]')
  await sendCommand(control, 'removeChoice', { origin: `http://localhost:${site.port}` })
  await browser.uninstallExtension(id)
  const refusal = { error: { code: 'disconnected', mayHaveBroadcast: false } }
  await expect.poll(() => page.keychain('Vote', ['alice'])).toMatchObject(refusal)
})
