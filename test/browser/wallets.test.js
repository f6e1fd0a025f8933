import dhive from '@hiveio/dhive'
import { describe, expect, test } from 'vitest'
import { encryptMemo, publicKeyOf } from '../../src/sandbox/keyring.ts'
import { useBridge } from '../support/bridge.js'
import { failure, press, textOf } from '../support/pages.js'

const bridge = useBridge()

const signer = (text, signature) =>
  dhive.Signature.fromString(signature).recover(dhive.cryptoUtils.sha256(text)).toString()

async function loggedIn(wallet, relay) {
  const scene = await bridge.scene({ wallet, relay })
  await scene.login()
  return scene
}

const voteBy = (voter, author) => ({
  account: voter,
  operations: [['vote', { voter, author, permlink: 'p', weight: 1 }]],
})
const votesOn = ({ transactions }) =>
  transactions.map(({ operations: [[, { voter, author }]] }) => `${voter} on ${author}`)
const comment = (author, json_metadata) => ({
  operations: [
    [
      'comment',
      { parent_author: '', parent_permlink: 'hive', author, permlink: 'p', title: 'T', body: 'B', json_metadata },
    ],
  ],
})

test.each([
  ['Keychain Mobile', 'keychain', false],
  ['HiveAuth Mobile', 'hiveauth', false],
  ['Unknown phone', 'hiveauth', true],
  ['Service wallet', 'service', true],
])('Sessions says %s for the %s wallet when pok is stripped: %s', async (name, kind, stripsPok) => {
  const scene = await loggedIn({ kind }, { stripsPok })
  const popup = await scene.popup()
  await press(popup, 'Sessions')
  await (await popup.waitForSelector('.session .words')).click()
  await expect.poll(() => textOf(popup, '.session .wallet')).toBe(name)
})

describe('Keychain Mobile', () => {
  async function withTwoAccounts(relay, wallet) {
    const scene = await loggedIn({ kind: 'keychain', policy: 'ask', ...wallet }, relay)
    await scene.login(scene.page, 'bob')
    return scene
  }

  test('two accounts that vote at the same moment each cast their own vote', async () => {
    const { page, account, wallet, node, cards } = await withTwoAccounts()
    // Until both logins' pauses are over, the votes would be held apart anyway.
    await bridge.afterItsTimers(3300)
    const calls = [page.call('broadcast', voteBy(account, 'carol')), page.call('broadcast', voteBy('bob', 'dave'))]
    await expect.poll(async () => (await cards()).map(({ stage }) => stage)).toEqual(['pending', 'queued'])
    for (const call of calls) {
      const prompt = await wallet.nextPrompt()
      prompt.approve()
      expect(await call).toHaveProperty('id')
    }
    expect(votesOn(node)).toEqual([`${account} on carol`, 'bob on dave'])
  })

  test("a vote waits while another account's cancelled request is on the screen", async () => {
    const { page, account, wallet, node, ...scene } = await withTwoAccounts()
    void page.call('broadcast', voteBy(account, 'carol'))
    const cancelled = await wallet.nextPrompt()
    await bridge.command('cancel', { id: (await scene.card('pending')).id })
    const second = page.call('broadcast', voteBy('bob', 'dave'))
    expect((await scene.card('queued')).warnings).toEqual([{ key: 'warnStillOnPhone', args: [account] }])
    wallet.policy = 'approve'
    cancelled.reject()
    await second
    expect(votesOn(node)).toEqual(['bob on dave'])
  })

  test("a phone whose clock is behind still shows an expired vote, and the next account's vote waits for that", async () => {
    const { page, account, wallet, node } = await withTwoAccounts({ timeout: 5 }, { skew: -2000 })
    wallet.script('ask', 'approve')
    const calls = [page.call('broadcast', voteBy(account, 'carol')), page.call('broadcast', voteBy('bob', 'dave'))]
    expect(await Promise.all(calls)).toMatchObject([failure('expired'), { id: expect.any(String) }])
    expect(votesOn(node)).toEqual(['bob on dave'])
  })

  test('the pause follows an expiry, but Check wallet neither waits for one nor makes one', async () => {
    const { page, account, origin, wallet, ...scene } = await loggedIn({ kind: 'keychain' }, { timeout: 5 })
    let expiry
    scene.relay.intercept = (frame) => (frame.cmd === 'challenge_wait' && (expiry = frame.expire), [frame])
    await bridge.command('checkWallet', { origin, account })
    wallet.script('ignore')
    const [expired, next] = [page.call('signChallenge', { challenge: 'x' }), page.call('broadcast', scene.vote())]
    expect(await expired).toMatchObject(failure('expired'))

    await bridge.command('checkWallet', { origin, account })
    expect(await next).toHaveProperty('id')
    expect(wallet.history[2].shownAt - expiry).toBeGreaterThan(3000)
    const sent = scene.relay.received.map(({ cmd }) => cmd).filter((cmd) => cmd !== 'attach_req')
    expect(sent).toEqual(['auth_req', 'auth_req', 'challenge_req', 'auth_req', 'sign_req'])
  })

  test('a request behind a refusal is not closed by the broadcast that goes on in spite of it', async () => {
    const { page, wallet, ...scene } = await loggedIn({ kind: 'keychain', policy: 'ask' })
    wallet.script('close')
    const [refused, next] = [page.call('broadcast', scene.transfer()), page.call('broadcast', scene.vote())]
    expect(await refused).toMatchObject(failure('rejected'))
    await expect.poll(async () => (await scene.activity())[0].status).toBe('approved')
    ;(await wallet.nextPrompt()).approve()
    expect(await next).toHaveProperty('id')
  })

  test('a first login with line breaks pairs and then asks, and gets the signature of the text', async () => {
    const { page, account, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
    const challenge = "Bob's shop\r\nwants é\\"
    const login = page.call('login', { account, challenge })
    await scene.scan()
    const { proof } = await login
    expect([proof.challenge, signer(challenge, proof.signature)]).toEqual([challenge, publicKeyOf(account, 'posting')])
    expect(wallet.history).toMatchObject([{ type: 'login', challenge: undefined }, { type: 'challenge' }])
  })

  test('what would go wrong fails with no prompt, and what means the same is repaired', async () => {
    const { page, account, wallet, node, ...scene } = await loggedIn({ kind: 'keychain' })
    const memo = encryptMemo(account, 'bob', '#secret')
    const { error } = await page.call('decryptMemo', { memo })
    expect(error).toMatchObject({ code: 'unsupported', message: expect.not.stringContaining('HiveAuth Mobile') })
    expect(await page.call('broadcast', scene.transfer('1.000 HIVE', memo))).toMatchObject(failure('unsupported'))
    expect(await page.call('broadcast', comment(account, '{a'))).toMatchObject({ error: { mayHaveBroadcast: false } })
    expect(wallet.history).toHaveLength(1)
    expect(await page.call('broadcast', { ...comment(account, ''), keyType: 'active' })).toHaveProperty('id')
    expect(node.transactions).toMatchObject([comment(account, '{}')])
    expect(wallet.mishaps).toEqual([])
  })
})

describe.each([
  ['HiveAuth Mobile', false],
  ['an unknown phone', true],
])('%s', (_, stripsPok) => {
  test('never gets a quote, a backslash or a line break, not even inside a login', async () => {
    const { page, account, wallet, ...scene } = await bridge.scene({
      wallet: { kind: 'hiveauth' },
      relay: { stripsPok },
    })
    const login = page.call('login', { account, challenge: "Bob's shop" })
    await scene.scan()
    expect(await login).toMatchObject(failure('unsupported', { message: expect.stringContaining('quote') }))
    for (const challenge of ["Bob's shop", 'a\\b', 'a\nb']) {
      expect(await page.call('signChallenge', { challenge })).toMatchObject(failure('unsupported'))
    }
    expect(await page.call('decryptMemo', { memo: "#a'b" })).toMatchObject(failure('invalid_input'))
    expect([wallet.mishaps, scene.relay.received.length]).toEqual([[], 1])
  })
})

test('a wallet that scans and gives no token gets no quote or backslash, and its texts are shown here', async () => {
  const { page, wallet, ...scene } = await loggedIn({ kind: 'hiveauth', givesToken: false, policy: 'ask' })
  for (const challenge of ["Bob's shop", 'a\\b']) {
    expect(await page.call('signChallenge', { challenge })).toMatchObject(failure('unsupported'))
  }
  const signed = page.call('signChallenge', { challenge: 'plain' })
  expect((await scene.card('pending')).warnings).toMatchObject([{ key: 'warnTextUnseen' }])
  ;(await wallet.nextPrompt()).approve()
  expect([Object.keys(await signed), wallet.mishaps]).toEqual([expect.arrayContaining(['signature']), []])
})

test('HiveAuth Mobile is sent what its old source doubts, with a word on the card; an empty memo is no answer', async () => {
  const { page, account, wallet, ...scene } = await loggedIn({ kind: 'hiveauth', policy: 'ask' })
  const decrypted = page.call('decryptMemo', { memo: encryptMemo('bob', account, '#secret') })
  const prompt = await wallet.nextPrompt()
  expect(await textOf(await scene.popup(), '.request')).toContain('it seems unable to read private memos')
  prompt.approve()
  expect(await decrypted).toMatchObject(failure('bad_reply'))
  wallet.policy = 'approve'
  const operations = [['custom_json', { required_posting_auths: [account], id: 'app', json: '{}' }]]
  expect(await page.call('broadcast', { operations })).toHaveProperty('id')
})

test.each([
  ['keychain', { publicKey: expect.any(String) }],
  ['hiveauth', failure('unsupported')],
])(
  'a session from format 1 on the %s wallet is checked silently, and only when that matters',
  async (kind, outcome) => {
    const { page, wallet, ...scene } = await loggedIn({ kind })
    await scene.coolDown()
    await bridge.control.evaluate(async () => {
      const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
      const database = await done(indexedDB.open('hiveauth-bridge'))
      const store = database.transaction('sessions', 'readwrite').objectStore('sessions')
      for (const session of await done(store.getAll())) await done(store.put({ ...session, wallet: 'unchecked' }))
      database.close()
    })
    expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
    expect(scene.sent('auth_req')).toHaveLength(1)
    const sign = () => page.call('signChallenge', { challenge: "it's" })
    expect(await Promise.all([sign(), sign()])).toMatchObject([outcome, outcome])
    expect(scene.sent('auth_req')).toHaveLength(2)
    expect((await bridge.stored()).sessions).toMatchObject([{ wallet: kind }])
    expect([wallet.mishaps, wallet.history.filter(({ type }) => type === 'login').length]).toEqual([[], 1])
  },
)
