import { expect, test } from 'vitest'
import { seal } from '../../src/sandbox/wallet/cipher.ts'
import { useBridge } from '../support/bridge.js'
import { failure, openPage, textOf } from '../support/pages.js'
import { startSecureSite } from '../support/site.js'

const bridge = useBridge()

test('both objects are there before the first script, on https and localhost', async () => {
  const { origin } = await bridge.scene()
  const secure = await startSecureSite()
  const { port } = new URL(origin)
  for (const url of [`https://localhost:${secure.port}`, `http://localhost:${port}`, `http://127.0.0.1:${port}`]) {
    const other = await openPage(bridge.browser, url)
    expect(await other.evaluate(() => window.atStart), url).toEqual(['object', 'object'])
    expect(await other.call('getSessions')).toEqual([])
    await other.close()
  }
  secure.close()
})

test('a sandboxed page with an opaque origin is not served', async () => {
  const scene = await bridge.scene({ host: 'opaque' })
  await scene.login()
  const sandboxed = await scene.open('opaque', '/opaque')
  const answer = await sandboxed.evaluate(() => window.hiveauth?.getSessions().catch(({ code }) => code) ?? 'absent')
  expect(answer).toBeOneOf(['absent', 'disconnected'])
})

test("a site cannot see, use, hear of or end another's sessions and requests, nor send the popup's commands", async () => {
  const { page, account, wallet, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  const stranger = await scene.open('stranger')
  await stranger.evaluate(() => {
    window.heard = []
    for (const event of ['sessions', 'request']) hiveauth.on(event, (news) => window.heard.push(news))
  })
  await scene.login()
  const result = page.call('broadcast', scene.vote())
  const { id } = await scene.card('pending')

  expect(await stranger.call('getSessions')).toEqual([])
  expect(await stranger.call('broadcast', { account, origin: scene.origin, ...scene.vote() })).toMatchObject(
    failure('not_logged_in'),
  )
  await stranger.call('logout', account)
  const replies = await stranger.evaluate(async (id) => {
    const replies = []
    performance.addEventListener('hiveauth-bridge:reply', ({ detail }) => replies.push(JSON.parse(detail).error?.code))
    const details = [
      '1 abort ',
      '2 abort ',
      `90 cancel {"id":"${id}"}`,
      '91 settings {}',
      '92 saveSettings {"keychain":false}',
    ]
    for (const detail of [...details, 'junk', 7])
      performance.dispatchEvent(new CustomEvent('hiveauth-bridge:call', { detail }))
    await hiveauth.getSessions()
    return replies.slice(0, 3)
  }, id)
  expect(replies).toEqual(Array(3).fill('invalid_input'))
  const prompt = await wallet.nextPrompt()
  prompt.approve()
  expect(await result).toHaveProperty('id')
  expect(await stranger.evaluate(() => window.heard)).toEqual([])
})

test('no key, token or code reaches the page, and the page can load nothing of the extension', async () => {
  const { page, account, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'hiveauth' } })
  await page.evaluate(() => {
    window.traffic = ''
    performance.addEventListener('hiveauth-bridge:reply', ({ detail }) => (window.traffic += detail))
    hiveauth.on('sessions', () => {})
  })
  const login = page.call('login', { account, challenge: 'x' })
  const { code } = await scene.card('scanning')
  wallet.scan(code)
  await login
  await page.keychain('Vote', [account, 'p', 'bob', 1])
  const [{ key, token }] = (await bridge.stored()).sessions
  const traffic = await page.evaluate(() => window.traffic)
  expect(traffic).toContain('tx_id')
  for (const secret of [key, token, code.slice(15, 60)]) expect(traffic).not.toContain(secret)
  expect(await bridge.control.evaluate(() => typeof chrome.storage)).toBe('undefined')
  const url = await bridge.control.evaluate(() => chrome.runtime.getURL('icons/16.png'))
  expect(
    await page.evaluate(
      (url) =>
        fetch(url).then(
          () => 'loaded',
          () => 'refused',
        ),
      url,
    ),
  ).toBe('refused')
})

test('a replayed signature and a malformed transaction id are bad replies; an ack under another key is ignored', async () => {
  const { page, account, relay, ...scene } = await bridge.scene()
  const forged = seal(JSON.stringify({ expire: Date.now() + 1e9, token: 'forged' }), 'another key')
  let first
  relay.intercept = (frame) => {
    if (frame.cmd === 'auth_wait') return [frame, { cmd: 'auth_ack', uuid: frame.uuid, data: forged }]
    if (frame.cmd === 'challenge_ack') return [{ ...frame, data: (first ??= frame.data) }]
    return [frame.cmd === 'sign_ack' ? { ...frame, data: '<b>ok</b>' } : frame]
  }
  await scene.login()
  expect(await page.call('signChallenge', { challenge: 'one' })).toMatchObject({ account })
  expect(await page.call('signChallenge', { challenge: 'two' })).toMatchObject(failure('bad_reply'))

  await bridge.command('saveSettings', { lookUps: false })
  expect(await page.call('broadcast', scene.vote('2'))).toMatchObject(failure('bad_reply', { mayHaveBroadcast: true }))
})

test('bad, unsafe and oversized calls are refused before anything is sent, and disturb no other request', async () => {
  const { page, wallet, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  const waiting = Array.from({ length: 31 }, (_, n) => page.call('broadcast', scene.vote(`${n}`)))
  const refusals = await page.evaluate(() => {
    const nest = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 1)
    const cycle = {}
    cycle.self = cycle
    const bodies = [
      { weight: NaN },
      { amount: 1n },
      cycle,
      { deep: nest(40) },
      { deep: nest(200_000) },
      { body: 'é'.repeat(70_000) },
      { body: 'x'.repeat(5e6) },
      { memo: '#two\nlines' },
    ]
    const calls = [
      ...bodies.map((body) =>
        hiveauth.broadcast({ operations: [['transfer', { from: 'alice', to: 'bob', amount: '1.000 HIVE', ...body }]] }),
      ),
      hiveauth.login({ signal: 1 }),
      hiveauth.signChallenge(),
    ]
    return Promise.all(
      calls.map((call) => call.catch((error) => `${error instanceof Error} ${error.code} ${error.message}`)),
    )
  })
  const expected = [
    'invalid_input.* weight',
    'invalid_input.* amount',
    'invalid_input',
    'too_large',
    'too_large',
    'too_large',
    'too_large',
    'unsupported',
    'invalid_input.* signal',
    'invalid_input.* options',
  ]
  expect(refusals).toEqual(expected.map((pattern) => expect.stringMatching(`^true ${pattern}`)))

  waiting.push(page.call('broadcast', scene.vote('last')))
  expect(await page.call('broadcast', scene.vote())).toMatchObject(failure('rate_limited', { mayHaveBroadcast: false }))
  await expect.poll(() => wallet.prompts.length).toBe(32)
  for (const prompt of [...wallet.prompts]) prompt.approve()
  expect(new Set((await Promise.all(waiting)).map(({ id }) => id)).size).toBe(32)
  expect(scene.sent('sign_req')).toHaveLength(32)
})

test('a site has one login on screen, and one approval or cancel settles all that wait for it', async () => {
  const { page, account, ...scene } = await bridge.scene()
  const logins = () => Promise.all(Array.from({ length: 10 }, () => page.call('login', account)))
  const cancelled = logins()
  await expect.poll(async () => (await scene.cards()).length).toBe(10)
  await bridge.command('cancel', { id: (await scene.card('scanning')).id })
  expect(await cancelled).toMatchObject(Array(10).fill(failure('cancelled')))
  const approved = logins()
  await scene.scan()
  expect(await approved).toMatchObject(Array(10).fill({ account }))
  expect(scene.sent('auth_req')).toHaveLength(2)
})

test("a page's text stays text, hidden characters are spelt out, and the host is punycode", async () => {
  const { page, account, ...scene } = await bridge.scene({ host: 'pеakd', wallet: { policy: 'ask' } })
  await scene.login()
  void page.call('broadcast', scene.transfer('1.000 HIVE', '<img src=x>\u202Eevil\u0000'))
  const credential = { signed_message: { type: 'code', app: 'ecency.app' }, authors: [account], timestamp: 1 }
  void page.call('signChallenge', { challenge: JSON.stringify(credential) })
  const challenge = JSON.stringify({ login: 'https://bank.test', account, nonce: 'n', issued: new Date() })
  expect(await page.call('signChallenge', { challenge })).toMatchObject(failure('unsupported'))
  await expect.poll(async () => (await scene.cards()).length).toBe(2)
  const popup = await scene.popup()
  const text = await textOf(popup, 'main')
  expect(text).toContain('xn--pakd-v4d.localhost')
  expect(text).toContain('Memo: <img src=x>⟨U+202E⟩evil⟨U+0000⟩')
  expect(text).toContain('a login for the app “ecency.app”')
  expect(await popup.$('main img')).toBeNull()
})

test('blank lines cannot hide the rest of a text to sign, and a long one says that it goes on', async () => {
  const { page, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  void page.call('signChallenge', { challenge: `Hello${'\n \n'.repeat(6)}I owe eve${'\u3000'.repeat(500)}everything` })
  void page.call('signChallenge', { challenge: `${'.\n'.repeat(30)}I owe eve` })
  await expect.poll(async () => (await scene.cards()).length).toBe(2)
  const popup = await scene.popup()
  await expect
    .poll(() => popup.$$eval('.text-to-sign', (texts) => texts.map(({ innerText }) => innerText)))
    .toEqual(['Hello\n⟨11 blank lines⟩\nI owe eve ⟨500 spaces⟩ everything', expect.stringMatching(/^The text goes on/)])
})

test('a site cannot swap a transfer in for a request that the phone is still showing', async () => {
  const { page, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'keychain', policy: 'ask' } })
  await scene.login()
  await page.evaluate((options) => {
    window.controller = new AbortController()
    hiveauth.broadcast({ ...options, signal: window.controller.signal }).catch(() => {})
  }, scene.vote())
  const vote = await wallet.nextPrompt()
  await page.evaluate(() => window.controller.abort())
  void page.call('broadcast', scene.transfer())
  await scene.card('queued')
  await bridge.afterItsTimers(3500)
  expect((await scene.cards()).map(({ stage }) => stage)).toEqual(['withdrawn', 'queued'])
  expect(wallet.prompts).toEqual([vote])
  vote.reject()
  expect(await wallet.nextPrompt()).toMatchObject(scene.transfer())
})

test("a phone is not sent a lone vote in another account's name", async () => {
  const { page, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
  await scene.login()
  const operations = [['vote', { voter: 'carol', author: 'bob', permlink: 'p', weight: 1 }]]
  expect(await page.call('broadcast', { operations })).toMatchObject(
    failure('unsupported', { mayHaveBroadcast: false }),
  )
  expect(scene.sent('sign_req')).toEqual([])
})
