import dhive from '@hiveio/dhive'
import { expect, test } from 'vitest'
import { publicKeyOf } from '../../src/sandbox/keyring.ts'
import { failure, useBridge } from '../support/bridge.js'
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
