import dhive from '@hiveio/dhive'
import { describe, expect, test } from 'vitest'
import { readQrCode } from '../../../src/sandbox/browser/qr.ts'
import { encryptMemo, publicKeyOf } from '../../../src/sandbox/keyring.ts'
import { useBridge } from '../../support/bridge.js'
import { failure, press, textOf } from '../../support/pages.js'

const bridge = useBridge()

const signer = ({ challenge, signature }) =>
  dhive.Signature.fromString(signature).recover(dhive.cryptoUtils.sha256(challenge)).toString()

describe.each([
  ['keychain', 0.8],
  ['hiveauth', 1],
  ['service', 1],
])('the %s wallet on protocol %s', (kind, protocol) => {
  test('logs in from the QR code on screen, signs, decrypts, broadcasts and logs out', async () => {
    const { page, account, wallet, node, origin, ...scene } = await bridge.scene({
      wallet: { kind },
      relay: { protocol },
    })
    await page.evaluate(() => {
      window.statuses = []
      hiveauth.on('request', ({ kind, status }) => window.statuses.push(`${kind} ${status}`))
    })
    const login = page.call('login', {
      account: ` @${account.toUpperCase()} `,
      challenge: 'héllo ✓',
      app: { name: 'PeakD' },
    })
    await scene.card('scanning')
    const popup = await scene.popup()
    expect(await textOf(popup, '.request')).toMatch(
      new RegExp(`${origin}[^]*@${account}[^]*[01]:\\d\\d[^]*Posting key[^]*héllo ✓`),
    )
    const link = await readQrCode(popup)
    wallet.scan(link)
    const { proof, expiresAt } = await login
    expect(proof).toMatchObject({
      challenge: 'héllo ✓',
      keyType: 'posting',
      publicKey: publicKeyOf(account, 'posting'),
    })
    expect(signer(proof)).toBe(proof.publicKey)
    expect(wallet.history).toMatchObject([{ type: 'login', app: { name: new URL(origin).host, description: 'PeakD' } }])
    expect(await page.call('getSessions')).toEqual([{ account, expiresAt }])
    expect(await page.call('login')).toEqual({ account, expiresAt })

    const { id } = await page.call('broadcast', scene.transfer())
    expect(node.transactions).toMatchObject([{ id, ...scene.transfer() }])
    expect(wallet.history.at(-1).keyType).toBe('active')
    await popup.click('#tab-activity')
    await expect
      .poll(() => textOf(popup, '.ended'))
      .toMatch(new RegExp(`Transfer 1.500 HBD to @bob[^]*Done[^]*${id.slice(0, 8)}`))

    expect(signer(await page.call('signChallenge', { challenge: 'again', keyType: 'Active' }))).toBe(
      publicKeyOf(account, 'active'),
    )
    const decrypted = await page.call('decryptMemo', { memo: encryptMemo('bob', account, '#secret') })
    expect(decrypted).toMatchObject(
      { keychain: failure('unsupported'), hiveauth: failure('bad_reply'), service: { account, plaintext: '#secret' } }[
        kind
      ],
    )
    expect((await page.evaluate(() => window.statuses)).slice(0, 3)).toEqual([
      'login queued',
      'login scanning',
      'login approved',
    ])

    const { key } = JSON.parse(atob(link.slice('has://auth_req/'.length)))
    expect(JSON.stringify(await bridge.stored())).toContain(key)
    await page.call('logout')
    expect(JSON.stringify(await bridge.stored())).not.toContain(key)
    expect(await page.call('broadcast', scene.vote())).toMatchObject(
      failure('not_logged_in', { mayHaveBroadcast: false }),
    )
  })

  test('reports a refusal, a failed broadcast and silence each as what it is', async () => {
    const { page, account, wallet, relay, node, ...scene } = await bridge.scene({
      wallet: { kind, policy: 'reject' },
      relay: { protocol },
    })
    const refused = page.call('login', account)
    await scene.scan()
    expect(await refused).toMatchObject(failure('rejected'))
    await scene.login()
    expect(await page.call('signChallenge', { challenge: 'x' })).toMatchObject(failure('rejected'))
    expect(await page.call('broadcast', scene.vote())).toMatchObject(
      failure('rejected', { mayHaveBroadcast: kind === 'keychain' }),
    )

    relay.options.timeout = 3
    // The timeout is learnt on connecting.
    await scene.coolDown()
    wallet.script('approve', 'ignore')
    const overdrawn = await page.call('broadcast', scene.transfer('5000.000 HBD'))
    expect(overdrawn).toMatchObject(
      failure(kind === 'hiveauth' ? 'expired' : 'wallet_error', { mayHaveBroadcast: true }),
    )
    expect(await page.call('broadcast', scene.vote('other'))).toMatchObject(
      failure('expired', { mayHaveBroadcast: true }),
    )
    expect(node.transactions).toEqual([])
    const statuses = [
      'expired',
      kind === 'hiveauth' ? 'expired' : 'failed',
      'rejected',
      'rejected',
      'approved',
      'rejected',
    ]
    await expect.poll(async () => (await scene.activity()).map(({ status }) => status)).toEqual(statuses)
  })
})

test('a phone gets one request at a time, and none in the 3 s after a login or challenge', async () => {
  const { page, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'keychain', policy: 'ask' } })
  await scene.login()
  const calls = [
    page.call('signChallenge', { challenge: 'x' }),
    page.call('broadcast', scene.vote('1')),
    page.call('broadcast', scene.vote('2')),
  ]
  await scene.card('pending')
  expect((await scene.cards()).map(({ stage }) => stage)).toEqual(['pending', 'queued', 'queued'])
  await expect.poll(bridge.badge).toBe('3')
  for (const call of calls) {
    const prompt = await wallet.nextPrompt()
    prompt.approve()
    expect(await call).not.toHaveProperty('error')
  }
  const [login, challenge, vote] = wallet.history.map(({ shownAt }) => shownAt)
  expect(Math.min(challenge - login, vote - challenge)).toBeGreaterThan(3000)
  await expect.poll(bridge.badge).toBe('')
})

test('a lapsed code is replaced twice, each time with a new key, and then the login has expired', async () => {
  const { page, account, ...scene } = await bridge.scene({ relay: { timeout: 3 } })
  const popup = await scene.popup()
  await popup.evaluate(() => {
    window.links = new Set()
    const note = () => window.links.add(document.querySelector('a[href^="has:"]')?.href)
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true, attributes: true })
  })
  expect(await page.call('login', account)).toMatchObject(failure('expired'))
  const links = await popup.evaluate(() => [...window.links].filter(Boolean))
  expect(new Set(links.map((link) => JSON.parse(atob(link.slice(15))).key)).size).toBe(3)
  await expect.poll(() => textOf(popup, '.ended')).toMatch(/Log in[^]*Expired[^]*Pair again/)
})

test('the popup asks for the account when the page gives none', async () => {
  const { page, account, ...scene } = await bridge.scene()
  const login = page.call('login')
  await scene.card('naming')
  // The login opens a popup of its own, which must not take the focus in the middle of the typing.
  await expect.poll(bridge.popups).toBe(1)
  const popup = await scene.popup()
  await popup.bringToFront()
  await popup.type('[name=account]', '!\n')
  await expect.poll(() => textOf(popup, '.feedback')).toMatch('Enter a Hive account name')
  await popup.keyboard.press('Backspace')
  await popup.keyboard.type(`@${account}\n`)
  await scene.scan()
  expect(await login).toMatchObject({ account })
})

test('sessions are per account, latest login first, and every tab of the site hears of changes', async () => {
  const { page, account, ...scene } = await bridge.scene()
  const other = await scene.open()
  await other.evaluate(() => {
    hiveauth.on('sessions', (sessions) => (window.heard = sessions.map(({ account }) => account)))
    return hiveauth.getSessions()
  })
  const heard = () => other.evaluate(() => window.heard)
  await scene.login()
  await scene.login(page, 'second')
  await expect.poll(heard).toEqual(['second', account])
  expect(await page.call('signChallenge', { challenge: 'x' })).toMatchObject({ account: 'second' })
  expect(await page.call('login', { account, challenge: 'y' })).toMatchObject({ account, proof: { challenge: 'y' } })
  expect(scene.sent('auth_req')).toHaveLength(2)

  const popup = await scene.popup()
  await press(popup, 'Sessions')
  await press(popup, 'Log out', '[aria-label="@second"]')
  await expect.poll(heard).toEqual([account])
})

test('an expired session is erased without any call', async () => {
  const { page, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'hiveauth', sessionMs: 4000 } })
  await scene.login()
  expect(wallet.history).toHaveLength(1)
  await bridge.background.kill()
  await expect.poll(async () => (await bridge.stored()).sessions, { timeout: 60_000 }).toEqual([])
  expect(await page.call('getSessions')).toEqual([])
})

test('confirm resolves with the block, and fails honestly when no node answers', async () => {
  const { page, node, ...scene } = await bridge.scene({ node: { blockMs: 1200 } })
  await scene.login()
  expect(await page.call('broadcast', scene.vote('plain'))).toEqual({ account: scene.account, id: expect.any(String) })
  const { id, block } = await page.call('broadcast', { ...scene.vote(), confirm: true })
  expect(node.transactions[1]).toMatchObject({ id, block })

  await bridge.command('saveSettings', { nodes: ['http://127.0.0.1:1'] })
  const lost = await page.call('broadcast', { ...scene.vote('lost'), confirm: true })
  expect(lost).toMatchObject(failure('node_error', { mayHaveBroadcast: true }))
  expect(lost.error.message).toContain(node.transactions[2].id)
})

test('a signal cancels, and a later approval still reaches the activity list', async () => {
  const { page, wallet, node, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  const cancelled = page.evaluate((options) => {
    window.controller = new AbortController()
    return hiveauth
      .broadcast({ ...options, signal: window.controller.signal })
      .catch((error) => ({ error: { ...error } }))
  }, scene.transfer())
  const prompt = await wallet.nextPrompt()
  await page.evaluate(() => window.controller.abort())
  expect(await cancelled).toMatchObject(failure('cancelled', { mayHaveBroadcast: true }))
  prompt.approve()
  await expect.poll(async () => (await scene.activity())[0].status).toBe('approved')
  expect((await scene.activity())[0].transaction).toBe(node.transactions[0].id)

  const early = await page.evaluate(
    (options) =>
      hiveauth.broadcast({ ...options, signal: AbortSignal.abort() }).catch((error) => ({ error: { ...error } })),
    scene.vote(),
  )
  expect(early).toMatchObject(failure('cancelled', { mayHaveBroadcast: false }))
})
