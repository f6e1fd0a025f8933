import { spawn } from 'node:child_process'
import { expect, onTestFinished, test } from 'vitest'
import { exchangeEcencyCode } from '../../src/kit/index.ts'
import { startSite } from '../../src/sandbox/site.ts'
import { BROWSER, useBridge } from '../support/bridge.js'
import { openPage, press, textOf } from '../support/pages.js'
import { bundle, loadScript } from '../support/bundle.js'
import { startEcency } from '../support/ecency.js'

const bridge = useBridge({ scripts: async () => ({ '/kit.js': await bundle('lib/kit/index.js') }) })

test("one approval gives a code that Ecency's stand-in takes, and the chat example carries on from it", async () => {
  const { page, account, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
  const ecency = await startEcency()
  onTestFinished(ecency.close)
  await loadScript(page, '/kit.js')
  const signingIn = page.evaluate(
    async (typed, baseUrl) => {
      const { getProvider, requestHivesignerCode, exchangeEcencyCode } = window.bundled
      const { code } = await requestHivesignerCode(getProvider(), { account: typed, app: 'ecency.app' })
      return { code, tokens: await exchangeEcencyCode(code, { baseUrl }) }
    },
    ` @${account.toUpperCase()}`,
    ecency.url,
  )
  await scene.agree()
  await scene.scan()
  const { code, tokens } = await signingIn
  expect(tokens).toEqual({
    username: account,
    accessToken: expect.any(String),
    refreshToken: expect.any(String),
    expiresIn: 604800,
  })
  expect(wallet.history).toHaveLength(1)
  const stolen = Buffer.from(Buffer.from(code, 'base64url').toString().replace(account, 'victim')).toString('base64url')
  await expect(exchangeEcencyCode(stolen, { baseUrl: ecency.url })).rejects.toMatchObject({
    name: 'EcencyError',
    status: 401,
  })

  ecency.log.length = 0
  const env = { ...process.env, ECENCY_CODE: code, ECENCY_URL: ecency.url }
  const example = spawn(process.execPath, ['docs/examples/ecency-chat.js'], { env })
  onTestFinished(() => example.kill())
  let [printed, complaints] = ['', '']
  example.stdout.on('data', (text) => (printed += text))
  example.stderr.on('data', (text) => (complaints += text))
  const expectSteps = async (...steps) => {
    await expect.poll(() => ecency.log, { timeout: 45_000, interval: 500 }).toEqual(steps)
    ecency.log.length = 0
  }

  await expectSteps('exchange 200', 'bootstrap 200', 'socket 101')
  ecency.send('junk')
  ecency.post('first')
  await expect.poll(() => printed).toBe('posted "first"\n')

  ecency.tokens.chat.clear()
  ecency.tokens.access.clear()
  ecency.outages = 1
  ecency.drop()
  await expectSteps('socket 502', 'socket 101', 'bootstrap 401', 'exchange 200', 'bootstrap 200', 'socket 101')
  ecency.post('second')
  await expect.poll(() => printed).toContain('posted "second"')
  const pauses = [...complaints.matchAll(/in (\d+) ms/g)].map(([, ms]) => Math.floor(Math.log2(ms / 250)))
  expect(pauses).toEqual([0, 1, 2, 3])

  // A bootstrap that takes 30 s is waited for, and a 401 works as the close did.
  Object.assign(ecency, { followsDocs: true, bootstrapMs: 30_500 })
  ecency.tokens.chat.clear()
  ecency.drop()
  await expectSteps('socket 401', 'bootstrap 200', 'socket 101')
  ecency.banned = true
  ecency.tokens.chat.clear()
  ecency.drop()
  await expect.poll(() => [example.exitCode, complaints]).toEqual([1, expect.stringContaining('banned')])
})

test('the demo works by hand: Scan, Approve and Reject on the simulated phone', async () => {
  const scene = await bridge.scene({ account: 'alice', wallet: { kind: 'service', policy: 'ask' } })
  const site = await startSite(scene, bridge.readCode)
  const [demo, phone] = [
    await openPage(bridge.browser, site.origin),
    await openPage(bridge.browser, `${site.origin}/phone.html`),
  ]
  onTestFinished(() => Promise.all([demo.close(), phone.close(), site.close()]))
  const expectResult = (pattern) => expect.poll(() => textOf(demo, '#results li')).toMatch(pattern)

  await press(demo, 'Log in to the backend')
  await press(phone, 'Scan')
  await press(phone, 'Approve')
  await expectResult(/"account": "alice",\s+"publicKey": "STM/)
  await press(demo, 'Transfer and confirm')
  await press(phone, 'Reject')
  await expectResult(/"code": "rejected"/)
  await press(demo, 'Decrypt')
  await press(phone, 'Approve')
  await expectResult(/#Hello from bob/)
  expect(await textOf(demo, '#sessions')).toBe('@alice')

  await demo.goto(`${site.origin}/keychain.html`)
  await press(demo, 'Delegate 10 HP')
  await press(phone, 'Approve')
  await expectResult(/"success": true/)
})

test.runIf(BROWSER === 'firefox')('a window that the driver fails to announce is still found, once', async () => {
  const scene = await bridge.scene()
  const { connection } = bridge.browser
  const { emit } = connection
  let announced = 0
  connection.emit = (event, details) =>
    event === 'browsingContext.contextCreated' && announced++ === 0 ? false : emit.call(connection, event, details)
  onTestFinished(() => delete connection.emit)
  const before = await bridge.browser.pages()
  const popup = await scene.popup()
  expect(announced).toBe(2)
  expect(await bridge.browser.pages()).toHaveLength(before.length + 1)
  await press(popup, 'Sessions')
  await popup.close()
  await expect.poll(bridge.popups).toBe(0)
})
