import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { failure, press, textOf, useBridge } from '../support/bridge.js'

const bridge = useBridge()

async function loggedIn({ wallet, ...options } = {}) {
  const scene = await bridge.scene({ ...options, wallet: { kind: 'keychain', ...wallet } })
  await scene.login()
  const pay = () => scene.page.keychain('Transfer', [scene.account, 'bob', '100.000', '', 'HIVE'])
  const loseAcks = () => (scene.relay.intercept = (frame) => (frame.cmd === 'sign_ack' ? [] : [frame]))
  return { ...scene, pay, loseAcks, latest: async () => (await scene.activity())[0] }
}

test('a site gives up after 30 s and the user tries again: one payment, and both calls get its id', async () => {
  const { pay, wallet, node, ...scene } = await loggedIn({ wallet: { policy: 'ask' } })
  const first = pay()
  const prompt = await wallet.nextPrompt()
  expect((await scene.card('pending')).warnings).toEqual([])
  const popup = await scene.popup()
  await expect
    .poll(() => textOf(popup, '.request'), { timeout: 40_000, interval: 500 })
    .toContain('Some sites give up about now')
  await popup.close()
  await bridge.closePopups()
  const second = pay()
  await scene.card('holding')
  wallet.policy = 'approve'
  prompt.approve()
  const { id } = (await first).result
  await expect.poll(bridge.popups).toBe(1)
  const asking = await scene.popup()
  expect(await textOf(asking, '.request')).toMatch(/Transfer 100.000 HIVE to @bob[^]*already went through/)
  await press(asking, 'Use the earlier one')
  expect((await second).result.id).toBe(id)
  expect(node.transactions).toMatchObject([{ id }])
})

test('a site resends after any error, and the relay loses the answer: the first call succeeds', async () => {
  const { pay, node, loseAcks } = await loggedIn({ relay: { timeout: 5 } })
  loseAcks()
  let reply = await pay()
  if (!reply.success && reply.error !== 'user_cancel') reply = await pay()
  expect(node.transactions).toMatchObject([{ id: reply.result.id }])
})

test.each([
  ['a late ack', false],
  ['the history alone', true],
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
  await expect.poll(() => textOf(popup, '.ended')).toMatch(new RegExp(`Went through[^]*${node.transactions[0].id}`))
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

test('a retry after a refusal that the chain bears out is sent with no click, and a later twin gets a note', async () => {
  const { pay, wallet, node, ...scene } = await loggedIn()
  wallet.script('reject', 'approve', 'ask')
  expect(await pay()).toMatchObject({ error: 'user_cancel', mayHaveBroadcast: true })
  expect(await pay()).toMatchObject({ success: true })
  const popup = await scene.popup()
  await expect.poll(() => textOf(popup, 'main')).toMatch(/Rejected[^]*Not on the chain as of \d+:\d\d/)
  const third = pay()
  expect((await scene.card('pending')).warnings).toMatchObject([{ key: 'warnTwin' }])
  ;(await wallet.nextPrompt()).approve()
  expect(await third).toMatchObject({ success: true })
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
  expect(question).toEqual({ about: 'retry' })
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

test('an older transaction, or one credited to a twin, is not taken for a lost one; a busy history is paged', async () => {
  const { page, wallet, node, relay, ...scene } = await loggedIn({ wallet: { kind: 'service' }, relay: { timeout: 5 } })
  node.record(scene.transfer().operations, 20_000)
  wallet.script('approve', 'ignore')
  const twins = await Promise.all([page.call('broadcast', scene.transfer()), page.call('broadcast', scene.transfer())])
  expect(twins).toMatchObject([{ id: node.transactions[1].id }, failure('expired', { mayHaveBroadcast: true })])

  scene.loseAcks()
  const lost = page.call('broadcast', scene.vote())
  await expect.poll(() => node.transactions[2]?.block).toBeDefined()
  for (let n = 0; n < 1500; n++) node.record(scene.vote(`other-${n}`).operations)
  expect(await lost).toMatchObject({ id: node.transactions[2].id })
  expect(relay.received.filter(({ cmd }) => cmd === 'sign_req')).toHaveLength(3)
})

test('a forged id fails a confirmation, and is flagged after any other broadcast', async () => {
  const { page, wallet, node, relay, ...scene } = await loggedIn({ wallet: { kind: 'service', policy: 'ignore' } })
  const forge = (data) =>
    (relay.intercept = (frame) =>
      frame.cmd === 'sign_wait' ? [frame, { cmd: 'sign_ack', uuid: frame.uuid, data }] : [frame])
  forge('f'.repeat(40))
  expect(await page.call('broadcast', scene.vote('missing'))).toHaveProperty('id')
  forge(node.record(scene.transfer().operations, 60_000))
  expect(await page.call('broadcast', { ...scene.transfer(), confirm: true })).toMatchObject(failure('bad_reply'))
  forge(node.record(scene.vote('another').operations))
  expect(await page.call('broadcast', { ...scene.vote(), confirm: true })).toMatchObject(failure('bad_reply'))
  const findings = async () => (await scene.activity()).map(({ finding }) => finding?.is)
  await expect.poll(findings, { timeout: 40_000, interval: 500 }).toEqual(['differs', 'differs', 'missing', undefined])
  await expect.poll(bridge.badge).toBe('!')
  expect(wallet.history).toHaveLength(4)
})

test('with the setting off no node is asked, unless the call asks for a confirmation', async () => {
  const options = { wallet: { kind: 'service' }, relay: { timeout: 5 }, settings: { lookUps: false } }
  const { page, node, loseAcks, ...scene } = await loggedIn(options)
  await page.call('broadcast', scene.vote())
  loseAcks()
  expect(await page.call('broadcast', scene.transfer())).toMatchObject(failure('expired'))
  void page.call('broadcast', scene.transfer())
  await scene.card('asking')
  await sleep(4500)
  expect(new Set(node.calls)).toEqual(new Set(['broadcast_transaction']))
  expect(await page.call('broadcast', { ...scene.vote('sure'), confirm: true })).toHaveProperty('block')
})
