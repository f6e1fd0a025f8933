import { expect, onTestFinished, test, vi } from 'vitest'
import { readKeychainCall } from '../../../../src/calls/keychain/calls.ts'
import { accountFingerprintAfter } from '../../../../src/hive/fingerprints/account.ts'
import { like } from '../../../support/operations.js'
import { scenario } from '../../../support/scenario.js'

const [, { memo_key }] = like('account_update')
const holding = (...apps) => ({
  weight_threshold: 1,
  account_auths: apps.map((app) => [app, 1]),
  key_auths: [[memo_key, 1]],
})
const accountWith = (...apps) => ({
  name: 'alice',
  active: holding(),
  posting: holding(...apps),
  memo_key,
  json_metadata: '',
})
const removal = (app) => ({ request_id: 1, before: ['alice', app, 'Posting'], after: [] })
const update = (...apps) => like('account_update', { posting: holding(...apps) })

/** The node shows both apps until `staleMs` have passed. */
async function removeSecondApp(staleMs) {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers().unstubAllGlobals())
  const fresh = Date.now() + staleMs
  vi.stubGlobal('fetch', async () =>
    Response.json({ result: [Date.now() < fresh ? accountWith('one', 'two') : accountWith('two')] }),
  )
  const { prepare } = readKeychainCall('requestRemoveAccountAuthority', JSON.stringify(removal('two'))).plan()
  const built = prepare(
    'alice',
    { urls: ['http://127.0.0.1:1'] },
    accountFingerprintAfter([update('two')], 'alice'),
  ).catch((error) => error)
  let result
  void built.then((value) => (result = value))
  while (!result) await vi.advanceTimersByTimeAsync(100)
  return result
}

test('a change waits for the account to show the one before it', async () => {
  expect((await removeSecondApp(6000)).operations).toMatchObject([['account_update', { posting: holding() }]])
})

test('a change is not built on an account that never shows the one before it', async () => {
  expect((await removeSecondApp(Infinity)).failure).toMatchObject({ reason: 'accountBehind' })
})

test.each([
  ['went through', 'approve', 0, 'node_error'],
  ['can still arrive', 'decline', 4, 'node_error'],
  ['is proved absent', 'decline', 220, undefined],
])('a change that was built without an update of ours that %s', async (_, verdict, seconds, code) => {
  const { broadcast, call, wallet, wait, host, requests, dispatch, flow, chain } = scenario()
  Object.assign(chain.account('alice'), accountWith('one', 'two'))
  await broadcast(update('two'))
  await wallet(verdict)
  await wait(seconds)
  const perform = host.pages.perform
  host.pages.perform = (effect) => effect.type === 'prepare' || perform(effect)
  const second = await call('requestRemoveAccountAuthority', removal('two'))
  const { id, task } = requests().at(-1)
  const facts = { current: accountWith('one', 'two') }
  dispatch({ type: 'prepared', id, result: { ...task, type: 'broadcast', operations: [update('one')], facts } })
  await flow()
  expect(second()?.code).toBe(code)
})
