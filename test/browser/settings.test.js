import { expect, onTestFinished, test } from 'vitest'
import { DEFAULT_SETTINGS, DEFAULT_TOKEN_NODE } from '../../src/messages/settings.ts'
import { startSandbox } from '../../src/sandbox/sandbox.ts'
import { NOWHERE } from '../support/bridge.js'
import { failure, press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { openAdvanced } from '../support/settings.js'

const { bridge, inspect } = useLook({ language: 'en' }, 'settings')
const stored = () => bridge.command('settings')

async function openSettings(scene, section) {
  const popup = await scene.popup()
  await openAdvanced(popup)
  const field = (name) => `${section} [name=${name}]`
  return {
    popup,
    async fill(values) {
      for (const [name, value] of Object.entries(values)) {
        await popup.waitForSelector(field(name))
        await popup.$eval(field(name), (input) => (input.focus(), input.select()))
        await (value ? popup.keyboard.type(value) : popup.keyboard.press('Backspace'))
      }
    },
    valueOf: async (name) => (await popup.waitForSelector(field(name))).evaluate(({ value }) => value),
    press: (label) => press(popup, label, section),
    says: () => expect.poll(() => textOf(popup, `${section} > .feedback`)),
  }
}

test('the relay can be tested and changed, and a session stays on the one it was paired through', async () => {
  const { page, ...scene } = await bridge.scene()
  await scene.login()
  const other = await startSandbox({ relay: { protocol: 0.8 } })
  onTestFinished(other.close)
  const form = await openSettings(scene, '#relay')
  await form.fill({ relay: 'ws://example.com' })
  await form.press('Save')
  await form.says().toMatch('“ws://example.com” is not encrypted')
  await form.fill({ relay: NOWHERE.relay.url })
  await form.says().toBe('')
  await form.press('Test connection')
  await form.says().toMatch('is not answering')
  await form.fill({ relay: `ws://${other.relay.url},` })
  await form.press('Test connection')
  await form.says().toBe('Connected. Version sandbox, protocol 0.8.')
  await form.press('Save')
  await form.says().toBe('Saved.')
  expect(await form.valueOf('relay')).toBe(other.relay.url)

  expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
  const login = page.call('login', 'someone')
  await bridge.command('cancel', { id: (await scene.card('scanning')).id })
  await login
  expect(other.relay.received).toMatchObject([{ cmd: 'auth_req', account: 'someone' }])
})

test('a list of nodes that is typed and not saved is still there when the popup has closed', async () => {
  const scene = await bridge.scene()
  const first = await openSettings(scene, '#nodes')
  await first.fill({ nodes: '1. localhost:1/\n2. 127.0.0.1:1/;localhost:2/' })
  await bridge.control.bringToFront()
  await first.popup.close()
  const form = await openSettings(scene, '#nodes')
  await form.press('Save')
  await expect
    .poll(async () => (await stored()).nodes)
    .toEqual(['http://localhost:1', 'http://127.0.0.1:1', 'http://localhost:2'])
})

test('Use default saves, and own Hive nodes leave no Hive Engine node behind', async () => {
  const scene = await bridge.scene()
  const form = await openSettings(scene, '#nodes')
  // Nothing is asked of them, and this browser could not reach them.
  await press(form.popup, 'Use default', '#relay')
  await expect.poll(() => textOf(form.popup, '#relay > .feedback')).toBe('Saved.')
  await form.press('Use default')
  await form.says().toBe('Saved.')
  expect(await stored()).toMatchObject({ relay: DEFAULT_SETTINGS.relay, nodes: DEFAULT_SETTINGS.nodes })
  expect(await form.valueOf('tokenNode')).toBe(DEFAULT_TOKEN_NODE)

  await form.fill({ nodes: `${scene.node.url};\nhttps://me:pw@b.test` })
  await form.press('Save')
  await form.says().toMatch(/^Line 2: An address cannot hold a user name or password/)
  await form.fill({ nodes: `${scene.node.url.replace('http://', '')}; ${NOWHERE.node.url}` })
  await press(form.popup, 'Sessions')
  await press(form.popup, 'Settings')
  expect([await form.valueOf('tokenNode'), await textOf(form.popup, '#nodes')]).toEqual([
    '',
    expect.stringMatching('Not saved yet'),
  ])
  await form.press('Save')
  await form.says().toBe('Saved.')
  const { nodes, tokenNode } = await stored()
  expect([nodes, tokenNode ?? undefined]).toEqual([[scene.node.url, NOWHERE.node.url], undefined])

  await form.fill({ tokenNode: `${scene.node.url}/contracts` })
  await form.press('Test connection')
  await form.says().toBe('Not all of them work.')
  expect(await textOf(form.popup, '#nodes')).toMatch(
    /is up to date\.\s+127\.0\.0\.1:1 does not answer\.\s+\S+ answers for Hive Engine/,
  )
  await inspect(form.popup, 'nodes-tested', '#nodes > .notice')
  await form.fill({ nodes: scene.node.url })
  expect(await textOf(form.popup, '#nodes')).not.toMatch('answer')
})

test('Service Mode logs in the listed origin and account with no code, and nobody else', async () => {
  const { page, account, origin, ...scene } = await bridge.scene({ wallet: { secret: 'shared-s3cret' } })
  const form = await openSettings(scene, '#service')
  await form.press('Add an account')
  await form.fill({ account, secret: 'shared-s3cret', origins: `${origin}/some/page` })
  await form.popup.click('#service form .primary', { count: 2 })
  await form.says().toBe('Saved.')
  await form.press('Edit')
  expect(await form.valueOf('secret')).toBe('')
  await form.press('Save')
  await form.says().toBe('Saved.')
  expect(JSON.stringify(await stored())).not.toContain('s3cret')

  expect(await page.call('login', { account, challenge: 'x' })).toMatchObject({ account, proof: { challenge: 'x' } })
  expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')

  void page.call('login', 'someone')
  await scene.card('scanning')
  void (await scene.open(`sub.${new URL(origin).hostname.split('.')[0]}`)).call('login', account)
  await expect.poll(() => scene.sent('auth_req').map((frame) => 'auth_key' in frame)).toEqual([true, false, false])

  await bridge.command('removeService', { account })
  expect(await page.call('getSessions')).toEqual([])
  expect(JSON.stringify(await bridge.stored())).not.toContain('s3cret')
})

test('the Service Mode form replaces nothing unasked, leaves nothing live, and is not lost', async () => {
  const { page, account, origin, ...scene } = await bridge.scene({ wallet: { secret: 's3cret' } })
  await bridge.command('saveService', { account, secret: 's3cret', origins: [origin] })
  await page.call('login', account)
  let form = await openSettings(scene, '#service')
  await form.press('Add an account')
  await form.fill({ account: `@${account}`, secret: 'other', origins: 'other.test' })
  await press(form.popup, 'Activity')
  await press(form.popup, 'Settings')
  expect(await form.valueOf('secret')).toBe('other')
  await form.press('Save')
  await form.says().toMatch('already listed')
  expect(await form.popup.evaluate(() => JSON.stringify(localStorage))).toMatch(/secret\\":\\"\\".+other\.test/)
  await bridge.control.bringToFront()
  await form.popup.close()

  form = await openSettings(scene, '#service')
  expect([await form.valueOf('origins'), await form.valueOf('secret')]).toEqual(['other.test', ''])
  await form.press('Edit')
  await form.fill({ account: 'another' })
  await form.press('Save')
  await form.says().toBe('Saved.')
  expect([(await stored()).services, await page.call('getSessions')]).toEqual([
    [{ account: 'another', origins: [origin] }],
    [],
  ])

  await form.press('Remove')
  await inspect(form.popup, 'service-remove', '#service .notice')
  expect((await stored()).services).toHaveLength(1)
  await form.popup.evaluate(() => document.querySelector('#service .notice button').focus())
  await form.popup.keyboard.press('Enter')
  await form.says().toBe('@another is removed.')
})

test('a wrong secret is named as the likely cause, while the login waits and after it', async () => {
  const { page, account, origin, ...scene } = await bridge.scene({ wallet: { secret: 'right' }, relay: { timeout: 8 } })
  await bridge.command('saveService', { account, secret: 'wrong', origins: [origin] })
  onTestFinished(() => bridge.command('removeService', { account }))
  const popup = await scene.popup()
  const login = page.call('login', account)
  await inspect(popup, 'service-waiting', '[data-advice=secret]')
  expect(await login).toMatchObject(failure('expired', { message: expect.stringContaining('same secret') }))
  await expect.poll(() => textOf(popup, '[data-status=expired]')).toMatch('the secret under Service Mode')
  expect(await textOf(popup, 'main')).not.toMatch(/phone|Pair again/)
})

test('a block can be undone at once, logs the site out meanwhile, and leaves a trace of what it refuses', async () => {
  const { page, account, wallet, ...scene } = await bridge.scene({ wallet: { policy: 'ask' } })
  await scene.login()
  await page.evaluate(() => hiveauth.on('sessions', (sessions) => (window.sessions = sessions)))
  const accounts = () => expect.poll(() => page.evaluate(() => window.sessions?.map(({ account }) => account)))
  const vote = page.call('broadcast', scene.vote())
  const popup = await scene.popup()
  await press(popup, 'Block site')
  expect(await vote).toMatchObject(failure('blocked'))
  await accounts().toEqual([])
  expect(await page.call('broadcast', scene.transfer())).toMatchObject(failure('blocked'))
  expect(await page.keychain('Vote', [account, 'p', 'bob', 1])).toMatchObject({ error: { code: 'blocked' } })
  await expect
    .poll(async () => (await scene.activity())[0])
    .toMatchObject({ refusals: 2, failure: { reason: 'blocked' } })
  expect((await bridge.view()).hasNews).toBe(false)
  await inspect(popup, 'blocked', '.blocked')
  await press(popup, 'Sessions')
  await inspect(popup, 'blocked-session', 'article .notice')
  await press(popup, 'Undo')
  await accounts().toEqual([account])

  wallet.script('approve')
  expect(await page.call('broadcast', scene.vote('other'))).toHaveProperty('id')
  await bridge.command('block', { origin: scene.origin })
  await press(popup, 'Settings')
  await press(popup, 'Unblock', '#blocked')
  await expect.poll(() => textOf(popup, '#blocked')).toMatch('No site is blocked')
})
