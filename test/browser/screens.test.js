import { describe, expect, test } from 'vitest'
import { waitForPage } from '../../src/sandbox/browser/pages.ts'
import { readQrCode } from '../../src/sandbox/browser/qr.ts'
import { encryptMemo } from '../../src/sandbox/keyring.ts'
import { BROWSER, failure, press, textOf } from '../support/bridge.js'
import { useLook } from '../support/looks.js'
import { startLeaving } from '../support/navigation.js'
import { like, transactionOf } from '../support/operations.js'
import { uploadInPage } from '../support/upload.js'
import { inWords, patternOf } from '../support/words.js'
import { openAdvanced } from '../support/settings.js'
import { pointAtSandbox } from '../../src/sandbox/browser/commands.ts'

const LONG_HOST = `${'a-very-long-label-'.repeat(3)}x.${'another-long-label-'.repeat(3)}y.the-end`

describe.each(['en', 'es'])('in %s', (language) => {
  const { bridge, openScreen, inspect } = useLook({ language }, 'screens')
  const withDatabase = (use) =>
    bridge.control.evaluate(
      `(${use})((request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result))))`,
    )

  test('the welcome page and the screens of a first login', async () => {
    const { page, wallet, ...scene } = await bridge.scene({
      account: 'alice',
      host: 'dapp',
      wallet: { kind: 'keychain', policy: 'ask' },
    })
    await inspect(bridge.control, 'welcome', 'h1')
    const popup = await openScreen(scene)
    await inspect(popup, 'empty', '.steps')
    for (const tab of ['sessions', 'activity']) {
      await popup.click(`#tab-${tab}`)
      await inspect(popup, `no-${tab}`, 'p.empty')
    }
    const login = page.call('login', { challenge: 'Log in to the demo at 12:00' })
    await inspect(popup, 'naming', '[data-stage=naming]')
    await popup.type('[name=account]', 'alice\n')
    await inspect(popup, 'scanning', '.qr')
    wallet.scan(await readQrCode(popup))
    const prompt = await wallet.nextPrompt()
    prompt.approve()
    await login
    void page.call('broadcast', scene.transfer('1.500 HBD', 'Thanks for lunch'))
    void page.call('broadcast', scene.vote())
    await popup.waitForSelector('[data-stage=pending]')
    await popup.click('summary')
    await expect.poll(() => textOf(popup, 'details pre')).toContain('"amount": "1.500 HBD"')
    await inspect(popup, 'pending', '[data-stage=queued]')
  })

  test('withdrawn, confirming, searching, a retry, a consent, findings and refusals', async () => {
    const { page, wallet, node, account, ...scene } = await bridge.scene({
      wallet: { kind: 'keychain', policy: 'ask' },
    })
    const popup = await openScreen(scene)
    await scene.login()
    const answer = async (how, accident) => (await wallet.nextPrompt())[how](accident)
    const cancel = async (stage) => bridge.command('cancel', { id: (await scene.card(stage)).id })

    node.lagMs = 600_000
    const confirmed = page.call('broadcast', {
      operations: [like('delegate_vesting_shares', { delegator: account })],
      confirm: true,
    })
    await answer('approve')
    await inspect(popup, 'confirming', '[data-stage=confirming]')
    const stalled = page.call('broadcast', scene.transfer())
    await answer('approve', 'stall')
    await inspect(popup, 'searching', '[data-stage=searching]')
    await stalled
    void page.call('broadcast', scene.transfer())
    await inspect(popup, 'retry-may-arrive', '[data-stage=asking] [aria-disabled=false]')
    node.lagMs = 0
    await confirmed
    await inspect(popup, 'retry', '[data-stage=asking] [aria-disabled=false] + button:not(.quiet)')
    await cancel('asking')

    for (const [name, operation, ready] of [
      ['consent', like('comment', { author: account }), '[aria-disabled=false]'],
      ['consent-active', like('set_withdraw_vesting_route', { from_account: account }), '[data-stage=asking].active'],
    ]) {
      void page.call('signTransaction', { transaction: transactionOf(operation) })
      await inspect(popup, name, ready)
      await cancel('asking')
    }

    const post = like('comment', { author: account, body: 'A line of a long post.\n'.repeat(520) })
    const votes = Array(12).fill(like('vote', { voter: account }))
    void page.call('signTransaction', {
      transaction: { ...transactionOf(post, ...votes), expiration: '2020-01-01T00:00:00' },
    })
    await inspect(popup, 'lapsed', '.foot .notice ~ .actions [aria-disabled=false]')
    await cancel('asking')

    const transfer = {
      contractName: 'tokens',
      contractAction: 'transfer',
      contractPayload: { symbol: 'LEO', to: 'mallory', quantity: '5000' },
    }
    void page.keychain('CustomJson', [account, 'ssc-mainnet-hive', 'Active', [{ claim: 1 }, transfer], 'Claim airdrop'])
    await inspect(popup, 'raw', '[data-stage=pending] .raw')
    await answer('reject')
    await page.evaluate(
      (options) => {
        window.controller = new AbortController()
        hiveauth.signChallenge({ ...options, signal: window.controller.signal }).catch(() => {})
      },
      { challenge: 'I agree to the terms.\nSigned on Monday.' },
    )
    await inspect(popup, 'challenge', '[data-stage=pending] .text-to-sign pre')
    await page.evaluate(() => window.controller.abort())
    await inspect(popup, 'withdrawn', '[data-stage=withdrawn]')
    await answer('reject')
    await page.keychain('VerifyKey', [account, '#abc', 'Posting'])
    await inspect(popup, 'refusal', '[data-status=failed] .notice')
    await popup.click('#tab-activity')
    await inspect(popup, 'findings', '.transaction')
  })

  test('a retry that nobody can judge, an image, used accounts, every finding, and the notes on a card', async () => {
    const { page, wallet, node, relay, account, ...scene } = await bridge.scene({
      relay: { timeout: 90 },
      wallet: { kind: 'keychain', policy: 'ask' },
    })
    const other = await scene.open('other')
    const popup = await openScreen(scene)
    await scene.login()
    const cancel = async (stage, at) => bridge.command('cancel', { id: (await scene.card(stage, at)).id })
    const hasWarning = (key) => async () => (await scene.card('pending')).warnings.some((one) => one.key === key)

    node.silent = true
    wallet.script('stall')
    const failed = page.call('broadcast', scene.transfer())
    // It waits behind that, and is on the phone through all that follows.
    const image = page.evaluate(uploadInPage, { account, size: 2_400_000, by: 'none' })
    await failed
    await scene.card('pending')
    await inspect(popup, 'image', '[data-stage=pending] ~ .ended')
    void page.call('broadcast', scene.transfer())
    // A node counts as silent only once the read that was under way has timed out.
    await expect
      .poll(() => textOf(popup, '[data-stage=asking]'), { timeout: 30_000 })
      .toMatch(new RegExp(patternOf('retry_unknown', language)))
    await inspect(popup, 'retry-unknown', '[data-stage=asking] [aria-disabled=false]')
    await cancel('asking')

    void other.call('login')
    await inspect(popup, 'used-accounts', '[data-stage=naming] [role=group] button')
    await cancel('naming', scene.originOf('other'))

    await withDatabase(async (done) => {
      const database = await done(indexedDB.open('hiveauth-bridge'))
      const store = database.transaction('payments', 'readwrite').objectStore('payments')
      const rows = await done(store.getAll())
      const lost = rows.findLast(({ finding }) => finding)
      const approved = { ...lost, status: 'approved', failure: undefined, transaction: 'ab'.repeat(20) }
      const found = (is, until) => ({ is, at: Date.now(), until: until && Date.now() + until })
      const examples = [
        { ...lost, status: 'rejected', failure: { reason: 'rejected' }, finding: found('looking', 170_000) },
        { ...lost, finding: found('unclear') },
        { ...lost, finding: found('absent') },
        { ...lost, finding: found('cosigned', 86_400_000) },
        { ...approved, finding: found('through'), hadFailed: 'walletFailed', reuses: 1 },
        { ...approved, finding: found('looking', 170_000), isForked: true },
        { ...approved, finding: found('differs') },
        { ...approved, finding: found('missing') },
      ]
      for (const [index, row] of examples.entries())
        await done(store.put({ ...row, order: rows.at(-1).order + 10 + index / 10 }))
      database.close()
    })
    await popup.click('#tab-activity')
    await inspect(popup, 'flagged', '[data-status=approved] .chip.failed')
    const rows = await popup.$$eval('.ended', (rows) => rows.slice(0, 8).map(({ innerText }) => innerText))
    const says = (...names) => expect.stringMatching(names.map((name) => patternOf(name, language)).join('[^]*'))
    expect(rows).toEqual([
      says('status_missing', 'finding_missing'),
      says('status_differs', 'finding_differs'),
      says('status_missing', 'blockDropped', 'canArrive'),
      says('status_done', 'siteToldFailed', 'siteAskedAgain'),
      says('status_failed', 'finding_cosigned', 'canArrive'),
      says('status_failed', 'finding_absent'),
      says('status_failed', 'finding_unclear'),
      says('status_rejected', 'checkingRefusal', 'knownBy'),
    ])
    for (const [name, row] of Object.entries({ forked: 2, 'not-found': 4, rejected: 7 })) {
      await popup.$$eval('.ended', (rows, row) => rows[row].scrollIntoView(), row)
      await inspect(popup, name, '.ended')
    }
    await popup.$eval('#tab-requests', (tab) => tab.click())
    await bridge.emptyActivity()

    await expect.poll(hasWarning('warnSiteGivesUp'), { timeout: 40_000, interval: 500 }).toBe(true)
    relay.intercept = () => []
    relay.dropApps()
    await expect.poll(hasWarning('warnReconnecting')).toBe(true)
    await inspect(popup, 'slow', '[data-stage=pending] .notice ~ .notice ~ .foot .advice')
    relay.intercept = undefined
    relay.dropApps()
    await inspect(popup, 'advice', '[data-advice=pair]')
    await press(popup, inWords({ key: 'pairAgain' }, language))
    wallet.script('approve', 'approve')
    await scene.scan()
    await image
    await expect
      .poll(async () => (await scene.activity())[0])
      .toMatchObject({ status: 'approved', summary: [{ key: 'task_imageTo' }] })

    const saving = {
      operations: [like('transfer_to_savings', { from: account, amount: '7.000 HBD', memo: '#1042 order', note: 1 })],
    }
    const action = { operations: [like('custom_json', { required_posting_auths: [account] })] }
    void page.call('broadcast', saving)
    await inspect(popup, 'public-memo', '[data-stage=asking] [aria-disabled=false]')
    await scene.agree()
    await scene.card('pending')
    for (const options of [action, action]) void page.call('broadcast', options)
    await (await popup.waitForSelector('[data-stage=pending] ~ [data-stage=queued] .stage')).scrollIntoView()
    await inspect(popup, 'notes', '[data-stage=queued]')
    const notes = ['warnStrays', 'warnPublicMemo', 'warnTwin'].map((name) => patternOf(name, language))
    expect(await textOf(popup, 'main')).toMatch(new RegExp(notes.join('[^]*')))
  })

  test("a late ack that no node checks, and another account's request that is still on the phone", async () => {
    const { page, wallet, account, ...scene } = await bridge.scene({
      wallet: { kind: 'keychain', policy: 'ask' },
      settings: { lookUps: false },
    })
    const popup = await openScreen(scene)
    await scene.login()
    await scene.login(page, 'bob')
    wallet.script('close')
    await page.call('broadcast', { account, ...scene.transfer() })
    await inspect(popup, 'late-ack', '[data-status=approved] .transaction')

    void page.call('broadcast', { account, ...scene.transfer('2.000 HBD') })
    await wallet.nextPrompt()
    await bridge.command('cancel', { id: (await scene.card('pending')).id })
    void page.call('broadcast', { account: 'bob', operations: [like('vote', { voter: 'bob' })] })
    expect((await scene.card('queued')).warnings).toMatchObject([{ key: 'warnStillOnPhone' }])
    await inspect(popup, 'still-on-phone', '[data-stage=queued]:has(.notice) ~ [data-status=cancelled]')
    ;(await wallet.nextPrompt()).approve()
    await (await popup.waitForSelector('[data-stage=pending] ~ [data-status=approved] .notice')).scrollIntoView()
    await inspect(popup, 'paid-after-cancel', '[data-status=approved] .notice')
  })

  test('retries of requests that are still with the wallet, and an action that looks like one', async () => {
    const { page, account, wallet, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
    const popup = await openScreen(scene)
    await scene.login()
    const action = (n) => ({
      operations: [
        like('custom_json', { required_posting_auths: [account], id: 'gift', json: `{"to":"bob","n":${n}}` }),
      ],
    })
    const callAll = (n) => [action(n), scene.transfer()].forEach((one) => void page.call('broadcast', one))
    callAll(1)
    await expect.poll(() => wallet.prompts.length).toBe(2)
    await page.reload()
    callAll(2)
    await inspect(popup, 'retry-on-phone', '[data-stage=asking] [aria-disabled=false]')
    await (await popup.waitForSelector('[data-stage=pending] > .notice')).scrollIntoView()
    await inspect(popup, 'look-alike', '[data-stage=pending] > .notice')
  })

  test('a call that waits for a node, and a key that does', async () => {
    const { page, node, ...scene } = await bridge.scene({
      account: 'alice',
      wallet: { kind: 'keychain', authorized: { alice: 'bob' } },
    })
    const popup = await openScreen(scene)
    await scene.login()
    // Each takes its four seconds to say nothing.
    await bridge.command('saveSettings', { nodes: [...'abcd'].map((path) => `${node.url}/${path}`) })
    node.silent = true
    void page.call('signChallenge', { challenge: 'hello' })
    void page.keychain('Delegation', ['alice', 'bob', '100', 'HP'])
    await inspect(popup, 'verifying-and-draft', '[data-stage=verifying] ~ .active')
  })

  test('a request that HiveAuth Mobile may not manage', async () => {
    const { page, ...scene } = await bridge.scene({ wallet: { kind: 'hiveauth', policy: 'ask' } })
    const popup = await openScreen(scene)
    await scene.login()
    void page.call('decryptMemo', { memo: encryptMemo('bob', scene.account, '#secret') })
    await inspect(popup, 'doubt', '[data-stage=pending] .notice')
  })

  test('the search among many sessions, and storage that cannot be opened', async () => {
    const scene = await bridge.scene({ host: 'dapp' })
    await scene.login()
    await scene.coolDown()
    await withDatabase(async (done) => {
      const database = await done(indexedDB.open('hiveauth-bridge'))
      const store = database.transaction('sessions', 'readwrite').objectStore('sessions')
      const [session] = await done(store.getAll())
      for (let n = 0; n < 52; n++)
        await done(store.put({ ...session, origin: `https://site${n}.test^firefox-container-2` }))
      database.close()
    })
    const popup = await openScreen(scene)
    await (await popup.waitForSelector('#tab-sessions')).click()
    await (await popup.waitForSelector('main > button')).scrollIntoView()
    await inspect(popup, 'show-more', 'main > button')
    await popup.type('[name=filter]', 'site4')
    await expect.poll(() => popup.$$eval('.session', (rows) => rows.length)).toBe(11)
    await inspect(popup, 'search', '.session')

    await bridge.closePopups()
    await scene.coolDown()
    await withDatabase(async (done) => (await done(indexedDB.open('hiveauth-bridge', 99))).close())
    await inspect(await openScreen(scene), 'no-storage', '[role=alert]')
    await withDatabase((done) => done(indexedDB.deleteDatabase('hiveauth-bridge')))
    // The settings went with it, and the defaults name the public relay.
    await pointAtSandbox(bridge.control, scene)
  })

  test('long hosts, long memos, activity, sessions and settings', async () => {
    const { page, wallet, account, ...scene } = await bridge.scene({ host: LONG_HOST })
    await scene.login()
    await page.call('broadcast', scene.transfer())
    wallet.script('reject')
    await page.call('broadcast', scene.vote('w'.repeat(250)))
    await page.call('broadcast', scene.transfer('5000.000 HIVE'))
    wallet.policy = 'ask'
    void page.keychain('AddAccountAuthority', [account, 'peakd.app', 'Posting', 1])
    void page.call('broadcast', scene.transfer('1.000 HIVE', 'W'.repeat(2000)))
    await bridge.command('block', { origin: `https://${LONG_HOST}.example` })
    await bridge.command('saveService', { account: 'bot', secret: 's', origins: [`https://${LONG_HOST}.test`] })
    const popup = await openScreen(scene)
    await inspect(popup, 'long', '.consequence')
    await popup.click('#tab-activity')
    await expect.poll(() => popup.$$eval('.ended', (rows) => rows.length)).toBe(4)
    await inspect(popup, 'activity', '.ended')
    await bridge.command('saveSettings', { lookUps: false })
    await popup.click('#clear-activity')
    await inspect(popup, 'clear', '#clear')
    await popup.click('#clear button')
    await expect.poll(() => popup.$$eval('[data-status=approved]', (rows) => rows.length)).toBe(0)
    await popup.click('#tab-sessions')
    await inspect(popup, 'sessions', '.session')
    await popup.click('#tab-settings')
    await inspect(popup, 'settings', '#advanced')
    await openAdvanced(popup)
    await inspect(popup, 'advanced', '#service')
    await popup.click('#service > .actions button')
    await popup.keyboard.press('Enter')
    await inspect(popup, 'service', '#service .feedback.bad')
  })

  // Only Firefox lets a test take the access away.
  test.runIf(BROWSER === 'firefox' && language === 'en')(
    'withheld site access is pointed out, with a way to grant it',
    async () => {
      const scene = await bridge.scene()
      const popup = await scene.popup()
      expect(await popup.$('.access')).toBeNull()
      const sites = () => bridge.control.evaluate(() => chrome.permissions.contains({ origins: ['https://*/*'] }))
      await bridge.control.evaluate(() =>
        chrome.permissions.remove({ origins: chrome.runtime.getManifest().host_permissions }),
      )
      await bridge.background.inBrowserUi(
        "Services.prefs.setBoolPref('extensions.webextOptionalPermissionPrompts', false)",
      )
      expect(await sites()).toBe(false)
      startLeaving(bridge.control, () => location.reload())
      await expect.poll(() => textOf(bridge.control, '.access')).toContain('Allow site access')
      await inspect(bridge.control, 'access', '.access button')
      await press(bridge.control, 'Allow site access')
      await expect.poll(() => textOf(bridge.control, '.access')).toContain('Site access is allowed')
      expect(await (await scene.open()).call('getSessions')).toEqual([])
    },
  )

  test.runIf(language === 'en')(
    'the keyboard alone reaches every tab and cancels a login, which is announced',
    async () => {
      const { page, account, origin } = await bridge.scene()
      // No driver can type in Firefox's toolbar popup.
      await bridge.refuseToolbarPopup()
      const login = page.call('login', account)
      const popup = await waitForPage(bridge.browser, '/popup.html')
      await popup.waitForSelector('.qr')
      const announced = () => popup.$$eval('.offscreen[role=status]', (lines) => lines.map((line) => line.textContent))
      async function choose(label, key = 'Tab') {
        await popup.bringToFront()
        for (
          let presses = 0;
          !(await popup.evaluate(() => document.activeElement.textContent)).startsWith(label);
          presses++
        ) {
          expect(presses, label).toBeLessThan(12)
          await popup.keyboard.press(key)
        }
        await popup.keyboard.press('Enter')
      }
      expect(await announced()).toEqual(['', `${origin}: Scan with your wallet app`])
      await choose('Cancel')
      expect(await login).toMatchObject(failure('cancelled'))
      await expect.poll(announced).toEqual([`${origin}: Cancelled`, ''])
      for (const tab of ['Sessions', 'Activity', 'Settings']) {
        await choose(tab)
        await expect.poll(() => textOf(popup, '[aria-current=page]')).toBe(tab)
      }
    },
  )
})
