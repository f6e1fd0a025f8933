import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { readSheet } from 'read-excel-file/node'
import { describe, expect, test } from 'vitest'
import { BROWSER } from '../support/bridge.js'
import { press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { storePayments } from '../support/payments.js'
import { inWords } from '../support/words.js'

/** A formula, and a spreadsheet's own escape for a letter. */
const MEMO = '=1+1 _x0041_'

describe.each(['en', 'es'])('in %s', (language) => {
  const downloads = resolve(`artifacts/downloads-${BROWSER}-${language}`)
  const { bridge, openScreen, inspect } = useLook({ language }, 'activity', {
    extraPrefsFirefox: { 'browser.download.folderList': 2, 'browser.download.dir': downloads },
  })
  const say = (key, ...args) => inWords({ key, args }, language)
  const rowsIn = (popup) => popup.$$eval('.ended', (rows) => rows.map(({ innerText }) => innerText))

  async function retype(popup, text) {
    await popup.click('[type=search]', { count: 3 })
    await popup.keyboard.press('Backspace')
    await popup.keyboard.type(text)
  }

  test('a tip is found, with its memo, after 210 votes and among 5,000 payments, and is exported as text', async () => {
    const scene = await bridge.scene({ settings: { lookUps: false }, host: 'blog' })
    const { page, account } = scene
    await scene.login()
    await scene.coolDown()
    await bridge.control.evaluate(storePayments, 5000)
    const { id } = await page.call('broadcast', scene.transfer('250.000 HIVE', MEMO))
    await page.evaluate(async (voter) => {
      for (let n = 0; n < 210; n++)
        await hiveauth.broadcast({ operations: [['vote', { voter, author: 'carol', permlink: `p${n}`, weight: 1 }]] })
    }, account)
    const popup = await openScreen(scene)
    await popup.click('#tab-activity')
    await inspect(popup, 'record', '#export:not([disabled])')
    expect(await textOf(popup, '.votes summary')).toContain(say('voteCount', '200'))
    expect((await rowsIn(popup))[0]).toMatch(/250\.000 HIVE[^]*=1\+1[^]*blog\.localhost/)
    expect(await popup.$eval('.ended', (row) => row.getBoundingClientRect().bottom < innerHeight)).toBe(true)
    expect(await textOf(popup, 'h2.divider')).toBe(say('today'))

    await retype(popup, 'invoice 17, friend17')
    await expect.poll(async () => (await rowsIn(popup)).at(-1)).toContain('Invoice 17,')
    await inspect(popup, 'record-search', '.ended')
    await retype(popup, 'carol')
    await expect.poll(async () => (await rowsIn(popup))[0]).toContain('@carol/p209')
    await press(popup, say('filter_payments'))
    await expect.poll(() => textOf(popup, 'p.empty')).toBe(say('nothingFound'))

    rmSync(downloads, { recursive: true, force: true })
    mkdirSync(downloads, { recursive: true })
    if (BROWSER === 'chrome') {
      const session = await bridge.browser.target().createCDPSession()
      await session.send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: downloads })
    }
    await retype(popup, `friend17 ${say('opTransfer', '', '').split(' ')[0]}`)
    await expect.poll(() => textOf(popup, '#export')).toBe(say('export', '187'))
    await press(popup, say('clearActivity'))
    await inspect(popup, 'clear-offers-export', '#clear')
    await popup.click('#clear button')
    await expect.poll(() => textOf(popup, '.feedback')).toMatch(/5.202/)
    const saved = () => readdirSync(downloads).filter((name) => name.endsWith('.xlsx'))
    const linesSaved = () => readSheet(`${downloads}/${saved()[0]}`).catch(() => [])
    await expect.poll(async () => (await linesSaved()).length).toBe(5203)
    const lines = await linesSaved()
    const what = `${say('opTransfer', '250.000 HIVE', 'bob')} · ${say('memo', MEMO)}`
    expect(lines[201]).toEqual([
      expect.any(Date),
      scene.origin,
      account,
      say('status_sent'),
      what,
      250,
      'HIVE',
      'bob',
      MEMO,
      id,
      say('movement_paid'),
      250,
    ])
    expect(lines.slice(1).reduce((sum, line) => sum + line[5], 0)).toBe(250 + (5000 * 5001) / 2 + 5000 * 0.25)
  })

  test('a payment looks like one, and the text of a private memo is stored nowhere', async () => {
    const { page, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'keychain', policy: 'ask' } })
    const popup = await openScreen(scene)
    await scene.login()
    const tip = page.call('broadcast', scene.transfer('250.000 HIVE', 'For the lovely photos'))
    await inspect(popup, 'payment-new', '[data-stage=pending] .large')
    const words = [say('opTransfer', '250.000 HIVE', 'bob'), say('paidFrom', scene.account), 'For the lovely photos']
    expect(await textOf(popup, '.request')).toMatch(new RegExp([...words, say('receiverIsNew', 'bob')].join('[^]*')))
    ;(await wallet.nextPrompt()).approve()
    await tip

    const secret = page.call('broadcast', scene.transfer('1.000 HIVE', '#meet at noon'))
    await press(popup, say('sendAnyway'))
    await inspect(popup, 'payment-known', '[data-stage=pending] .receiverPaidBefore')
    ;(await wallet.nextPrompt()).approve()
    await secret
    await expect.poll(async () => (await bridge.stored()).payments.at(-1).summary[1]?.key).toBe('hashMemo')
    await expect.poll(async () => JSON.stringify(await bridge.stored())).not.toContain('noon')
  })

  test('the "!" leads to its row, and a refusal that comes again moves to the top', async () => {
    const { page, ...scene } = await bridge.scene()
    await scene.login()
    const refuse = () => page.keychain('Transfer', [scene.account, 'bob', '0.000', '', 'HIVE'])
    await refuse()
    await page.call('broadcast', scene.transfer())
    await refuse()
    await expect.poll(bridge.badge).toBe('!')
    const popup = await openScreen(scene)
    await inspect(popup, 'news', '.ended.new')
    const [first] = await rowsIn(popup)
    for (const words of [say('wishPayment'), say('isNew'), say('faultAmount'), say('times', '2')])
      expect(first).toContain(words)
    expect(first).not.toContain('above zero')
    await expect.poll(bridge.badge).toBe('')
    await press(popup, say('filter_attention'))
    await expect.poll(() => rowsIn(popup)).toEqual([first])
  })

  test.runIf(language === 'en')('the "!" also leads to a row under thousands of newer ones', async () => {
    const { page, ...scene } = await bridge.scene({ settings: { lookUps: false } })
    await page.keychain('Transfer', [scene.account, 'bob', '0.000', '', 'HIVE'])
    await scene.coolDown()
    await bridge.control.evaluate(storePayments, 3000)
    const popup = await openScreen(scene)
    await expect.poll(() => rowsIn(popup)).toEqual([expect.stringContaining(say('faultAmount'))])
  })

  test('a queue is cancelled at once, and expired votes are sent again, but no payment is', async () => {
    const { page, wallet, ...scene } = await bridge.scene({
      relay: { timeout: 2 },
      wallet: { policy: 'ask' },
      settings: { lookUps: false },
    })
    await scene.login()
    const expiring = [scene.vote('a'), scene.vote('b'), scene.vote('c'), scene.transfer()]
    await Promise.all(expiring.map((options) => page.call('broadcast', options)))
    await expect.poll(bridge.badge).toBe('!')
    const popup = await openScreen(scene)
    await popup.click('#tab-requests')
    await inspect(popup, 'expired', '#resend')
    expect(await textOf(popup, '.ended')).not.toContain(say('sendAgain'))
    wallet.policy = 'approve'
    await press(popup, say('sendAgain'))
    await expect.poll(() => textOf(popup, '#resend')).toContain('2')
    await popup.click('#resend button', { count: 2 })
    const done = async () => (await scene.activity()).filter(({ transaction }) => transaction).length
    await expect.poll(done).toBe(3)
    expect([scene.sent('sign_req').length, await popup.$('#resend')]).toEqual([7, null])

    const phone = await bridge.scene({ wallet: { kind: 'keychain', policy: 'ask' } })
    await phone.login()
    const queued = ['d', 'e', 'f'].map((permlink) => phone.page.call('broadcast', phone.vote(permlink)))
    await phone.wallet.nextPrompt()
    const again = await openScreen(phone)
    await inspect(again, 'queue', '[data-stage=pending] ~ .queued')
    expect(await again.$('[data-status]')).toBeNull()
    await press(again, say('cancelAll'))
    expect((await Promise.all(queued)).map(({ error }) => error.code)).toEqual(Array(3).fill('cancelled'))
    expect(phone.sent('sign_req')).toHaveLength(1)
  })

  test("Sessions renews what is about to end, and chooses the account of a site's nameless calls", async () => {
    const { page, account, ...scene } = await bridge.scene({ wallet: { kind: 'keychain', sessionMs: 3_600_000 } })
    await scene.login()
    await scene.login(page, 'bob')
    const popup = await openScreen(scene)
    await popup.click('#tab-sessions')
    await inspect(popup, 'sessions-ending', '.session .notice')
    await popup.click(`[aria-label="@${account}"] [type=radio]`)
    await expect.poll(async () => (await page.call('getSessions'))[0].account).toBe(account)
    await press(popup, say('renew'), '[aria-label="@bob"]')
    await popup.waitForSelector('.qr')
    await scene.scan()
    await expect.poll(scene.cards).toEqual([])
    expect(await page.call('broadcast', scene.vote())).toMatchObject({ account })
  })

  test('an ordinary login text is shown as fields, with no warning', async () => {
    const { page, account, origin, ...scene } = await bridge.scene({ wallet: { kind: 'keychain', policy: 'ask' } })
    const popup = await openScreen(scene)
    const challenge = JSON.stringify({ login: origin, account, nonce: '4f9a1c', issued: '2026-01-05T10:00:00Z' })
    void page.call('login', { account, challenge })
    await inspect(popup, 'login-fields', '.qr')
    expect(await textOf(popup, '.fields')).toMatch(/nonce\s+4f9a1c/)
    expect(await popup.$('.login .notice:not(.first-login)')).toBeNull()
  })
})
