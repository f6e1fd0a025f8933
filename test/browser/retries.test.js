import { expect, test } from 'vitest'
import { useBridge } from '../support/bridge.js'
import { failure, press, textOf } from '../support/pages.js'
import { like } from '../support/operations.js'

const bridge = useBridge()

async function loggedIn({ wallet, ...options } = {}) {
  const scene = await bridge.scene({ ...options, wallet: { kind: 'keychain', ...wallet } })
  await scene.login()
  const pay = () => scene.page.keychain('Transfer', [scene.account, 'bob', '100.000', '', 'HIVE'])
  return { ...scene, pay, latest: async () => (await scene.activity())[0] }
}

test('the wallet reports an error, its node delivers 12 s later and the site resends by itself: one payment', async () => {
  const { pay, wallet, node, ...scene } = await loggedIn()
  Object.assign(node, { deliveryMs: 12_000, historyLagMs: 60_000 })
  const popup = await scene.popup()
  wallet.script('stall')
  expect(await pay()).toMatchObject({ error: { code: 'wallet_error' }, mayHaveBroadcast: true })
  const resent = pay()
  await expect.poll(() => textOf(popup, '.request')).toMatch(/can still arrive until \d+:\d\d/)
  await expect.poll(() => textOf(popup, '.request')).toMatch('already went through')
  await press(popup, 'Don’t pay again')
  expect([(await resent).result.id]).toEqual(node.transactions.map(({ id }) => id))
  expect(scene.sent('sign_req')).toHaveLength(1)
})

test('the phone slept with the prompt open, so no ack leaves: the call succeeds, from a block', async () => {
  const { pay, wallet, node, relay, latest } = await loggedIn({ relay: { timeout: 600 } })
  node.failing = ['get_account_history', 'get_transaction']
  const heard = []
  relay.intercept = (frame) => (heard.push(frame.cmd), [frame])
  wallet.script('sleep')
  expect([(await pay()).result.id]).toEqual(node.transactions.map(({ id }) => id))
  await expect.poll(latest).toMatchObject({ status: 'approved' })
  expect(heard).not.toContain('sign_ack')
})

test.each([
  ['a late ack', false],
  ['the chain alone', true],
])("Keychain Mobile's screen is closed while it broadcasts: %s shows that it went through", async (_, loses) => {
  const { page, wallet, node, loseAcks, latest, ...scene } = await loggedIn()
  if (loses) loseAcks()
  wallet.script('close')
  const message = 'The request was refused in the wallet.'
  expect(await page.call('broadcast', scene.transfer())).toMatchObject(
    failure('rejected', { mayHaveBroadcast: true, message }),
  )
  await expect.poll(latest).toMatchObject({ finding: { is: 'through' } })
  await expect.poll(bridge.badge).toBe('!')
  const popup = await scene.popup()
  await popup.click('#tab-activity')
  await expect
    .poll(() => textOf(popup, '.ended'))
    .toMatch(new RegExp(`New\\s+Done[^]*${node.transactions[0].id.slice(0, 8)}`))
  await expect.poll(bridge.badge).toBe('')
})

test("with no node to ask, a late ack is an approval on the wallet's word, and marks the badge", async () => {
  const { page, wallet, node, latest, ...scene } = await loggedIn({ settings: { lookUps: false } })
  wallet.script('close')
  expect(await page.call('broadcast', scene.transfer())).toMatchObject(failure('rejected'))
  await expect.poll(latest).toMatchObject({ status: 'approved' })
  const { transaction, finding } = await latest()
  expect([transaction, finding]).toEqual([node.transactions[0].id, undefined])
  await expect.poll(bridge.badge).toBe('!')
})

test('a duplicate that is made after the site had its success is sent, with a note', async () => {
  const { pay, wallet, node, ...scene } = await loggedIn()
  wallet.script('approve', 'ask')
  await pay()
  const duplicate = pay()
  expect((await scene.card('pending')).warnings).toMatchObject([{ key: 'warnTwin' }])
  ;(await wallet.nextPrompt()).approve()
  expect(await duplicate).toMatchObject({ success: true })
  expect(node.transactions).toHaveLength(2)
})

test('with silent nodes nobody can tell: across a reload and a restart, only Send again sends', async () => {
  const { page, pay, wallet, node, latest, ...scene } = await loggedIn()
  node.silent = true
  wallet.script('stall')
  expect(await pay()).toMatchObject({ error: { code: 'wallet_error' }, mayHaveBroadcast: true })
  await expect.poll(latest).toMatchObject({ finding: { is: 'silent' } })
  await page.reload()
  await bridge.background.kill()
  const cancelled = pay()
  const { id, question } = await scene.card('asking')
  expect(question).toMatchObject({ about: 'retry', fate: 'unknown' })
  await bridge.command('cancel', { id })
  expect(await cancelled).toMatchObject({ error: 'user_cancel', mayHaveBroadcast: true })

  const again = pay()
  await scene.card('asking')
  const popup = await scene.popup()
  expect(await textOf(popup, '.request')).toMatch('nobody can tell')
  expect(scene.sent('sign_req')).toHaveLength(1)
  await press(popup, 'Send again')
  expect(await again).toMatchObject({ success: true })
  node.silent = false
  const first = async () => (await scene.activity()).at(-2)
  await expect
    .poll(first, { timeout: 40_000, interval: 500 })
    .toMatchObject({ finding: { is: 'through' }, transaction: node.transactions[0].id })
})

test('an older transaction, or one credited to a duplicate, is not taken for a lost one; nor does a busy history hide it', async () => {
  const { page, wallet, node, relay, ...scene } = await loggedIn({ wallet: { kind: 'service' }, relay: { timeout: 5 } })
  const action = { operations: [like('custom_json', { required_posting_auths: [scene.account] })] }
  node.record(action.operations, 20_000)
  wallet.script('approve', 'ignore')
  const duplicates = await Promise.all([page.call('broadcast', action), page.call('broadcast', action)])
  expect(duplicates).toMatchObject([{ id: node.transactions[1].id }, failure('expired', { mayHaveBroadcast: true })])

  scene.loseAcks()
  const lost = page.call('broadcast', scene.vote())
  await expect.poll(() => node.transactions[2]?.block).toBeDefined()
  for (let n = 0; n < 1500; n++) node.record(scene.vote(`other-${n}`).operations)
  expect(await lost).toMatchObject({ id: node.transactions[2].id })
  expect(relay.received.filter(({ cmd }) => cmd === 'sign_req')).toHaveLength(3)
})

test("another transaction's id fails a confirmation, and is flagged after any other broadcast", async () => {
  const { page, wallet, node, relay, ...scene } = await loggedIn({ wallet: { kind: 'service', policy: 'ignore' } })
  const forge = (data) =>
    (relay.intercept = (frame) =>
      frame.cmd === 'sign_wait' ? [frame, { cmd: 'sign_ack', uuid: frame.uuid, data }] : [frame])
  forge(node.record(scene.transfer().operations, 60_000))
  expect(await page.call('broadcast', { ...scene.transfer(), confirm: true })).toMatchObject(failure('bad_reply'))
  forge(node.record(scene.vote('another').operations))
  expect(await page.call('broadcast', { ...scene.vote(), confirm: true })).toMatchObject(failure('bad_reply'))
  expect(await page.call('broadcast', scene.vote('unconfirmed'))).toHaveProperty('id')
  const findings = async () => (await scene.activity()).map(({ finding }) => finding?.is)
  await expect.poll(findings, { timeout: 40_000, interval: 500 }).toEqual(['differs', 'differs', 'differs', undefined])
  await expect.poll(bridge.badge).toBe('!')
  expect(wallet.history).toHaveLength(4)
})
