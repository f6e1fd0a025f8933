import { expect, onTestFinished, test } from 'vitest'
import { publicKeyOf } from '../../src/sandbox/keyring.ts'
import { useBridge } from '../support/bridge.js'
import { failure, openPage, press, textOf } from '../support/pages.js'
import { like, transactionOf } from '../support/operations.js'
import { startWaxSite, wax } from '../support/wax.js'
import { openAdvanced } from '../support/settings.js'

const bridge = useBridge()

async function loggedIn(wallet) {
  const scene = await bridge.scene({ wallet: { kind: 'keychain', ...wallet } })
  await scene.login()
  return scene
}

const signersOf = (transaction) => wax.createTransactionFromLegacyJson(JSON.stringify(transaction)).legacy_signatureKeys

test('wax and its Keychain signer, unmodified, get a signature once the user sends it to the phone', async () => {
  const { account, node, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
  const site = await startWaxSite()
  const page = await openPage(bridge.browser, site.origin)
  onTestFinished(() => Promise.all([page.close(), site.close()]))
  const signing = page.evaluate((account) => window.signVote(account), account)
  await scene.scan(site.origin)
  await scene.card('asking', site.origin)
  const popup = await scene.popup()
  expect(await textOf(popup, '.request')).toMatch(/Vote 50% on @bob\/post[^]*2030[^]*will show none of this/)
  expect(scene.sent('challenge_req')).toEqual([])
  await press(popup, 'Send to phone')
  expect(await signing).toEqual([publicKeyOf(account, 'posting')])
  expect([node.transactions, wallet.history.map(({ type }) => type)]).toEqual([[], ['login', 'challenge']])
})

test('the popup opens at once with every operation, and the active key waits for its setting', async () => {
  const { page, account, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
  await scene.login()
  const operations = Array.from({ length: 15 }, (_, n) => scene.transfer(`${n + 1}.000 HBD`, '#public').operations[0])
  const transaction = { ...transactionOf(...operations), signatures: [] }
  const signing = page.call('signTransaction', { transaction })
  const { id } = await scene.card('asking')
  await expect.poll(bridge.popups).toBe(1)
  await bridge.command('decide', { id, choice: 'send', bytes: '{}' })
  const popup = await scene.popup()
  const text = await textOf(popup, '.request')
  expect(text.match(/Transfer \d+\.000 HBD to @bob/g)).toHaveLength(15)
  expect(text).toMatch(/memo is public[^]*Settings/)
  expect(text).not.toContain('Send to phone')

  await openAdvanced(popup)
  await (await popup.waitForSelector('[name=signActive]')).click()
  await popup.click('#tab-requests')
  await press(popup, 'Send to phone')
  const { signature, ...signed } = await signing
  const publicKey = publicKeyOf(account, 'active')
  expect(signed).toEqual({ account, publicKey, transaction: { ...transaction, signatures: [signature] } })
  expect([signersOf(signed.transaction), scene.sent('challenge_req').length]).toEqual([[publicKey], 1])
})

test('Send to phone takes no click in its first moment, nor after its card has moved', async () => {
  const { page, account, ...scene } = await loggedIn()
  const sign = (permlink) =>
    page.keychain('SignTx', [account, transactionOf(...scene.vote(permlink).operations), 'Posting'])
  const popup = await scene.popup()
  // Clicks as soon as the button appears, and again as soon as it has moved, before any timer can notice.
  await popup.evaluate(() => {
    let last
    window.clicks = 0
    new MutationObserver(() => {
      const button = [...document.querySelectorAll('.request')]
        .find((card) => card.innerText.includes('second'))
        ?.querySelector('.primary')
      const top = button?.getBoundingClientRect().top
      if (top !== last && button) (button.click(), window.clicks++)
      last = top
    }).observe(document.body, { subtree: true, childList: true })
  })
  const [first, second] = [sign('first'), sign('second')]
  await expect.poll(() => popup.$$eval('[aria-disabled=false]', (armed) => armed.length)).toBe(2)
  await press(popup, 'Cancel')
  expect(await first).toMatchObject({ error: 'user_cancel' })
  await expect
    .poll(() => popup.evaluate(() => window.clicks >= 2 && document.querySelectorAll('.request').length))
    .toBe(1)
  expect(await scene.cards()).toMatchObject([{ stage: 'asking' }])
  await press(popup, 'Send to phone')
  const reply = await second
  expect(reply).toMatchObject({ success: true, data: { type: 'signTx', method: 'Posting' } })
  expect(signersOf(reply.result)).toEqual([publicKeyOf(account, 'posting')])
})

test.each(['hiveauth', 'service'])('the %s wallet fails at once', async (kind) => {
  const { page, ...scene } = await loggedIn({ kind })
  const transaction = transactionOf(...scene.vote().operations)
  expect(await page.call('signTransaction', { transaction })).toMatchObject(failure('unsupported'))
  expect(scene.relay.received).toHaveLength(1)
})

test('refusals reach Activity and the badge, one row for each kind, with advice and before any QR code', async () => {
  const { page, account, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
  await page.evaluate(async (account) => {
    const request = (name, ...args) => new Promise((done) => window.hive_keychain[name](account, ...args, done))
    for (let n = 0; n < 300; n++) await request('requestVote', 'p', 'bob', NaN)
    await request('requestConversion', '0.000', true)
    await request('requestEncodeMessage', 'bob', '#x', 'Memo')
    await request('requestPost', 'T', 'x'.repeat(200_000), 'hive', '', '{}', 'p', '')
  }, account)
  await expect.poll(async () => (await scene.activity()).map(({ refusals }) => refusals)).toEqual([1, 1, 301])
  await expect.poll(bridge.badge).toBe('!')
  expect(scene.relay.received).toEqual([])

  await scene.login()
  expect(await page.keychain('VerifyKey', [account, '#abc', 'Posting'])).toMatchObject({
    error: { code: 'unsupported' },
  })
  const popup = await scene.popup()
  await popup.click('#tab-activity')
  await expect
    .poll(() => textOf(popup, 'main'))
    .toMatch(/own HiveAuth login[^]*shorter[^]*writing a private message[^]*301 times/)
})

test("a # memo inside the site's own custom_json is asked about, and then goes unchanged", async () => {
  const { page, account, wallet, node, ...scene } = await loggedIn({ kind: 'service', policy: 'ask' })
  const contractPayload = { symbol: 'LEO', to: 'bob', quantity: '1', memo: '#1042 order' }
  const json = JSON.stringify({ contractName: 'tokens', contractAction: 'transfer', contractPayload })
  const reply = page.keychain('CustomJson', [account, 'ssc-mainnet-hive', 'Active', json, 'Pay'])
  const popup = await scene.popup()
  await expect.poll(() => textOf(popup, '.request')).toContain('Anyone will be able to read this memo')
  await press(popup, 'Send anyway')
  const prompt = await wallet.nextPrompt()
  await expect.poll(() => textOf(popup, '.request')).toContain('memo is public')
  prompt.approve()
  await reply
  expect(node.transactions[0].operations[0][1].json).toBe(json)
})

test('a transaction counts down to its own expiry, then says that the chain will refuse it, and is still signed', async () => {
  const { page, account, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
  await scene.login()
  const popup = await scene.popup()
  const expiry = (Math.floor(Date.now() / 1000) + 8) * 1000
  const post = like('comment', { author: account, body: 'A line of a long post.\n'.repeat(520) })
  const votes = Array.from({ length: 30 }, (_, n) => like('vote', { voter: account, permlink: `p${n}` }))
  const transaction = { ...transactionOf(post, ...votes), expiration: new Date(expiry).toISOString().slice(0, 19) }
  const signed = page.call('signTransaction', { transaction })
  expect(await scene.card('asking')).toMatchObject({ expiresAt: expiry, hasLapsed: false })
  await expect.poll(() => textOf(popup, '.foot')).toContain('the chain will refuse it')

  const shown = await textOf(popup, '.summary')
  expect([shown.match(/Downvote/g).length, shown.length < 2000]).toEqual([30, true])
  const isInView = (button) => scrollY === 0 && button.getBoundingClientRect().bottom <= innerHeight
  expect(await popup.$eval('.foot .primary', isInView)).toBe(true)
  await popup.bringToFront()
  await popup.click('.fold summary')
  expect(await textOf(popup, '.fold .raw')).toContain(post[1].body.trim())
  expect(await popup.$eval('.foot .primary', isInView)).toBe(true)
  await press(popup, 'Send to phone')
  expect(await signed).toHaveProperty('signature')
  await expect.poll(() => textOf(popup, '.ended')).toContain('It had expired when it was signed')
})
