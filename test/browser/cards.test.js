// Every state of a request's card, and of its row once it has ended.
import { describe, expect, test } from 'vitest'
import { encryptMemo } from '../../src/sandbox/keyring.ts'
import { press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { like, transactionOf } from '../support/operations.js'
import { uploadInPage } from '../support/upload.js'
import { inWords, patternOf } from '../support/words.js'

describe.each(['en', 'es'])('in %s', (language) => {
  const { bridge, openScreen, inspect } = useLook({ language }, 'cards')
  const withDatabase = (use) =>
    bridge.control.evaluate(
      `(${use})((request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result))))`,
    )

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
    await inspect(popup, 'image', '[data-stage=pending] .notice')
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
      says('status_inDoubt', 'finding_cosigned', 'canArrive'),
      says('status_failed', 'finding_absent'),
      says('status_inDoubt', 'finding_unclear'),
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
    await scene.card('pending')
    await (await popup.waitForSelector('#tab-activity:has(.count)')).click()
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
})
