import dhive from '@hiveio/dhive'
import { expect, test } from 'vitest'
import { publicKeyOf } from '../../src/sandbox/keyring.ts'
import { useBridge } from '../support/bridge.js'
import { failure, press } from '../support/pages.js'
import { like, transactionOf } from '../support/operations.js'
import { uploadInPage } from '../support/upload.js'

const bridge = useBridge()

test('every login, and nothing else, decides whose money a call with no account moves', async () => {
  const { page, node, wallet, origin, ...scene } = await bridge.scene({ account: 'alice' })
  await scene.login()
  await scene.login(page, 'bob')
  await page.evaluate(() => void hiveauth.on('sessions', ([{ account }]) => (window.latest = account)))
  await page.call('getSessions')
  async function pairAgain() {
    await bridge.command('pairAgain', { origin, account: 'alice' })
    await scene.scan()
    await expect.poll(scene.cards).toEqual([])
  }
  const steps = [
    ['alice', () => page.call('login', 'alice')],
    ['bob', () => page.call('login', { account: 'bob', challenge: 'hello' })],
    ['bob', () => page.call('signChallenge', { account: 'alice', challenge: 'hello' })],
    ['bob', () => (wallet.script('reject'), page.keychain('SignBuffer', ['alice', 'hello', 'Posting']))],
    ['bob', pairAgain],
    ['alice', () => page.keychain('SignBuffer', ['alice', 'hello', 'Posting'])],
  ]
  for (const [at, [latest, act]] of steps.entries()) {
    await act()
    await page.keychain('Transfer', [null, 'carol', '1.000', `${at}`, 'HIVE'])
    const [[{ account }], { from }] = [await page.call('getSessions'), node.transactions[at].operations[0][1]]
    expect([from, account], `step ${at}`).toEqual([latest, latest])
    await expect.poll(() => page.evaluate(() => window.latest)).toBe(latest)
  }
})

const authorised = () => bridge.scene({ account: 'alice', wallet: { kind: 'keychain', authorized: { alice: 'bob' } } })

test("an account that Keychain Mobile holds through bob logs in and signs texts, images and transactions with bob's key", async () => {
  const { page, node, ...scene } = await authorised()
  node.account('alice').posting.account_auths = [['bob', 1]]
  const publicKey = publicKeyOf('bob', 'posting')
  const { proof } = await scene.login(page, { account: 'alice', challenge: 'hello' })
  const signer = dhive.Signature.fromString(proof.signature).recover(dhive.cryptoUtils.sha256('hello')).toString()
  expect([proof.publicKey, signer]).toEqual([publicKey, publicKey])
  expect(await page.keychain('SignBuffer', ['alice', 'two\nlines', 'Posting'])).toMatchObject({ publicKey })
  expect(await page.evaluate(uploadInPage, { account: 'alice', size: 50_000, by: 'none' })).toHaveProperty('target')
  const signed = page.call('signTransaction', { transaction: transactionOf(like('vote')) })
  await press(await scene.popup(), 'Send to phone')
  expect(await signed).toMatchObject({ account: 'alice', publicKey })
  expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
})

test("a key that no node shows to be bob's gives no proof and no session; a restart asks the node again", async () => {
  const { page, node, ...scene } = await authorised()
  node.cache = false
  async function logIn(meanwhile) {
    const login = page.call('login', { account: 'alice', challenge: 'hello' })
    await scene.scan()
    await meanwhile?.()
    return login
  }
  const { posting } = node.account('bob')
  node.account('bob').posting = node.account('carol').posting
  expect(await logIn()).toMatchObject(failure('bad_reply'))
  Object.assign(node.account('bob'), { posting })
  node.failing = ['get_accounts']
  expect(await logIn()).toMatchObject(failure('node_error'))
  expect(await page.call('getSessions')).toEqual([])

  Object.assign(node, { failing: [], silent: true })
  const login = await logIn(async () => {
    await expect.poll(scene.stored).toMatchObject([{ phase: 'verifying' }])
    node.silent = false
    await bridge.background.kill()
  })
  expect(login).toMatchObject({ proof: { publicKey: publicKeyOf('bob', 'posting') } })
  expect(await page.call('getSessions')).toMatchObject([{ account: 'alice' }])
})
