import { expect, test } from 'vitest'
import { createLoginVerifier } from '../../../src/kit/server.ts'
import { encryptMemo, publicKeyOf } from '../../../src/sandbox/keyring.ts'
import { useBridge } from '../../support/bridge.js'
import { textOf } from '../../support/pages.js'
import { bundle, loadScript } from '../../support/bundle.js'
import { KEYCHAIN_CASES } from '../../support/keychain-cases.js'

const bridge = useBridge({
  scripts: async () => ({
    '/clients.js': await bundle('test/fixtures/keychain-clients.js'),
  }),
})

test('every broadcasting method puts its operations on the chain, the first after pairing', async () => {
  const { page, node, wallet, ...scene } = await bridge.scene({ account: 'alice' })
  expect(
    await page.evaluate(() => Object.keys(window.hive_keychain).filter((name) => /^request[A-Z]/.test(name)).length),
  ).toBe(31)
  for (const [index, { name, type, args, keyType, operations }] of KEYCHAIN_CASES.entries()) {
    const reply = page.keychain(name, args)
    if (index === 0) await scene.scan()
    const isAsked = /KeyAuthority/.test(name) || (name === 'AddAccountAuthority' && /active/i.test(args[2]))
    if (isAsked) await scene.agree()
    expect(await reply, name).toMatchObject({ success: true, request_id: index + 1, data: { type, username: 'alice' } })
    expect(node.transactions[index], name).toMatchObject({ id: (await reply).result.tx_id })
    expect(node.transactions[index].operations, name).toEqual(operations)
    expect(wallet.history.at(-1).keyType, name).toBe(keyType)
  }
})

test('requestSignBuffer pairs and signs in one approval, asking for the account when it has none', async () => {
  const { page, account, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
  const bytes = JSON.stringify(Buffer.from([1, 2, 255]))
  const reply = page.keychain('SignBuffer', [null, bytes, 'Posting'], [null, 'Sign in'])
  await bridge.command('name', { id: (await scene.card('naming')).id, account })
  await scene.scan()
  expect(await reply).toEqual({
    success: true,
    error: null,
    result: expect.stringMatching(/^[0-9a-f]{130}$/),
    publicKey: publicKeyOf(account, 'posting'),
    data: { type: 'signBuffer', username: account, message: bytes, method: 'Posting', title: 'Sign in' },
    message: expect.any(String),
    request_id: 1,
  })
  expect(wallet.history).toHaveLength(1)
})

test('calls made together each get their own answer, and authority changes build on each other', async () => {
  const { page, account, node, ...scene } = await bridge.scene()
  const replies = Promise.all([
    page.keychain('AddAccountAuthority', [account, 'zed', 'Posting', 1]),
    page.keychain('AddAccountAuthority', [account, 'amy', 'Posting', 1]),
    page.keychain('VerifyKey', [account, encryptMemo('bob', account, '#hi'), 'Memo']),
    page.keychain('Vote', [null, 'p', 'bob', 1]),
    page.keychain('SignedCall', [account, 'method', {}, 'Active']),
    page.keychain('Transfer', [account, 'bob', '1.0001', '', 'HIVE']),
    page.evaluate(() =>
      Promise.all(
        [1, 2].map(() => new Promise((done) => window.hive_keychain.requestHandshake((...args) => done(args)))),
      ),
    ),
  ])
  await scene.scan()
  expect(await replies).toMatchObject([
    { success: true },
    { success: true },
    { success: true, result: '#hi' },
    { success: true, data: { username: account } },
    { success: false, error: { code: 'unsupported' } },
    { success: false, error: 'incomplete', message: expect.stringContaining('amount') },
    [[], []],
  ])
  await expect
    .poll(() => node.account(account).posting.account_auths)
    .toEqual([
      ['amy', 1],
      ['zed', 1],
    ])
  expect(scene.sent('auth_req')).toHaveLength(1)
})

test('an error reads as its message in a sentence, and keeps its fields', async () => {
  const { page, account } = await bridge.scene()
  const [texts, error] = await page.evaluate(async (account) => {
    const { error } = await new Promise((done) =>
      window.hive_keychain.requestEncodeMessage(account, 'bob', '#hi', 'Memo', done),
    )
    return [[`${error}`, 'Failed: ' + error], { ...error }]
  }, account)
  expect(Object.keys(error).sort()).toEqual(['code', 'message', 'name'])
  expect(texts).toEqual([error.message, `Failed: ${error.message}`])
})

test('two removals in a row leave neither app its access, though the node keeps an account for 6 s', async () => {
  const { page, account, node, ...scene } = await bridge.scene()
  await scene.login()
  const apps = ['one.app', 'two.app']
  node.account(account).posting.account_auths = apps.map((app) => [app, 1])
  for (const app of apps) {
    expect(await page.keychain('RemoveAccountAuthority', [account, app, 'Posting'])).toMatchObject({ success: true })
  }
  expect(node.transactions.map(({ operations }) => operations[0][1].posting.account_auths)).toEqual([
    [['two.app', 1]],
    [],
  ])
})

test('an authority change leads with its consequence, and has before and after under its details', async () => {
  const { page, account, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  const reply = page.keychain('AddAccountAuthority', [account, 'peakd.app', 'Posting', 1])
  const { id } = await scene.card('pending')
  const key = publicKeyOf(account, 'posting')
  const popup = await scene.popup()
  expect(await textOf(popup, '.consequence')).toBe(
    '@peakd.app will be able to post and vote as you, without your phone.',
  )
  await popup.click('summary')
  expect(await textOf(popup, '.change')).toMatch(
    new RegExp(`Before\\s+${key} weight 1\\s+After\\s+@peakd.app weight 1, added\\s+${key}`),
  )
  await bridge.command('cancel', { id })
  expect(await reply).toMatchObject({ success: false, error: 'user_cancel', result: null, mayHaveBroadcast: true })
})

test('a raw account_update that adds an active holder is asked about', async () => {
  const { page, account, node, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  const { active, posting, memo_key } = node.account(account)
  const update = {
    account,
    posting,
    memo_key,
    json_metadata: '',
    active: { ...active, account_auths: [['mallory', 1]] },
  }
  void page.call('broadcast', { operations: [['account_update', update]] })
  const popup = await scene.popup()
  await (await popup.waitForSelector('[data-stage=asking] summary')).click()
  expect(await textOf(popup, '.request')).toMatch(
    /@mallory will be able to move all[^]*Give @mallory your active authority[^]*After\s+@mallory weight 1, added/,
  )
  expect(await textOf(popup, '.request')).not.toContain('Posting authority')
})

test('with no desktop wallet nothing of one shows, and a setting turns the object off', async () => {
  const { page, account } = await bridge.scene()
  expect(await bridge.command('settings')).toMatchObject({ hasDesktopWallet: false, choices: [] })
  expect(await page.evaluate(() => ['hive' in window, 'requests' in window.hive_keychain])).toEqual([false, false])

  await bridge.command('saveSettings', { keychain: false })
  expect(await page.keychain('Vote', [account, 'p', 'bob', 1])).toMatchObject({
    success: false,
    message: expect.stringContaining('turned off'),
  })
  await page.reload()
  expect(await page.evaluate(() => window.atStart)).toEqual(['object', 'undefined'])
  await bridge.command('saveSettings', { keychain: true })
  await page.reload()
  expect(await page.evaluate(() => window.atStart)).toEqual(['object', 'object'])
})

/** Loads the two client libraries, with their calls to public nodes sent to the sandbox's. */
async function withClients() {
  const scene = await bridge.scene({ wallet: { kind: 'keychain' } })
  scene.node.account(scene.account)
  await scene.page.evaluate((url) => {
    const { fetch } = window
    const { open } = XMLHttpRequest.prototype
    window.fetch = (_, options) => fetch(url, options)
    XMLHttpRequest.prototype.open = function (method) {
      open.call(this, method, url)
    }
  }, scene.node.url)
  await loadScript(scene.page, '/clients.js')
  const { account: author } = scene
  const options = {
    author,
    permlink: 'p',
    max_accepted_payout: '1000000.000 HBD',
    percent_hbd: 10000,
    allow_votes: true,
    allow_curation_rewards: true,
    extensions: [[0, { beneficiaries: [{ account: 'bob', weight: 500 }] }]],
  }
  return { ...scene, options }
}

function expectOnChain({ node, options }, results) {
  expect(results).toEqual(node.transactions.map(({ id }) => id))
  expect(node.transactions.map(({ operations }) => operations)).toMatchObject([
    [['vote', { author: 'bob', permlink: 'post', weight: 5000 }]],
    [
      ['comment', { title: 'Title' }],
      ['comment_options', options],
    ],
    [['custom_json', { id: 'app', json: '{"a":1}' }]],
    [['transfer', { to: 'bob', amount: '1.500 HBD', memo: 'hi' }]],
  ])
}

test('Aioha, unmodified', async () => {
  const { page, account, wallet, ...scene } = await withClients()
  const backend = createLoginVerifier({ origin: scene.origin, nodes: [scene.node.url] })
  const login = page.evaluate(
    (account, msg) => {
      window.aioha = new window.bundled.Aioha()
      window.aioha.registerKeychain()
      return window.aioha.login('keychain', account, { msg, keyType: 'posting' })
    },
    account,
    await backend.createChallenge(account),
  )
  await scene.scan()
  const publicKey = publicKeyOf(account, 'posting')
  expect(await login).toMatchObject({ success: true, username: account, publicKey })
  expect(await backend.verify(account, await login)).toEqual({ account, publicKey })
  const results = await page.evaluate(async (options) => {
    const { aioha } = window
    return [
      await aioha.vote('bob', 'post', 5000),
      await aioha.comment(null, 'hive', 'p', 'Title', 'Body', { tags: [] }, options),
      await aioha.customJSON('posting', 'app', { a: 1 }),
      await aioha.transfer('bob', 1.5, 'HBD', 'hi'),
    ].map(({ result, error }) => result ?? error)
  }, scene.options)
  expectOnChain(scene, results)
  wallet.script('reject')
  expect(await page.evaluate(() => window.aioha.vote('bob', 'post', 1))).toMatchObject({
    success: false,
    errorCode: 4001,
  })
  expect(await page.evaluate(() => window.aioha.signMessage('Hello', 'posting'))).toMatchObject({
    success: true,
    publicKey,
  })
})

test('keychain-sdk, unmodified', async () => {
  const { page, account: username, wallet, ...scene } = await withClients()
  const sdk = (method, data) =>
    page.evaluate(
      (method, data) => new window.bundled.KeychainSDK(window)[method](data).catch((reply) => ({ thrown: reply })),
      method,
      { username, ...data },
    )
  const backend = createLoginVerifier({ origin: scene.origin, nodes: [scene.node.url] })
  const login = sdk('login', { message: await backend.createChallenge(username), method: 'Posting', title: 'Login' })
  await scene.scan()
  const publicKey = publicKeyOf(username, 'posting')
  expect(await backend.verify(username, await login)).toEqual({ account: username, publicKey })
  const post = { title: 'Title', body: 'Body', parent_perm: 'hive', json_metadata: '{}', permlink: 'p' }
  const replies = [
    await sdk('vote', { author: 'bob', permlink: 'post', weight: 5000 }),
    await sdk('post', { ...post, comment_options: JSON.stringify(scene.options) }),
    await sdk('custom', { id: 'app', method: 'Posting', json: '{"a":1}', display_msg: 'Play' }),
    await sdk('transfer', { to: 'bob', amount: '1.500', memo: 'hi', currency: 'HBD', enforce: true }),
  ]
  expectOnChain(
    scene,
    replies.map((reply) => reply.result?.id ?? reply),
  )
  wallet.script('reject')
  expect(await sdk('vote', { author: 'bob', permlink: 'post', weight: 1 })).toMatchObject({
    thrown: { error: 'user_cancel' },
  })
  expect(await sdk('signBuffer', { message: 'Hello', method: 'Posting' })).toMatchObject({ success: true, publicKey })
})
