import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { inBrowserUi } from '../../lib/sandbox/browser/firefox.js'
import { attachBridge, desktopWalletPath, extensionPath, launchBrowser } from '../../lib/sandbox/browser/launch.js'
import { sendCommand } from '../../lib/sandbox/browser/commands.js'
import { listen } from '../../lib/sandbox/http.js'
import { createKeyring } from '../../lib/sandbox/keyring.js'
import { startSandbox } from '../../lib/sandbox/sandbox.js'
import { backgroundOf } from '../support/background.js'
import { bundle } from '../support/bundle.js'
import { startLine } from './line.js'

/** A wallet's own work is not what is measured: each text is signed once, and a broadcast is put straight in a block. */
function instantKeyring(record) {
  const { sign } = createKeyring('')
  const signed = new Map()
  return {
    sign: (account, role, bytes) =>
      signed.get(`${bytes}`) ?? signed.set(`${bytes}`, sign(account, role, bytes)).get(`${bytes}`),
    broadcast: async (account, role, operations) => record(operations),
  }
}

export async function until(test) {
  for (const deadline = Date.now() + 20_000; Date.now() < deadline; await sleep(20)) {
    const result = await test()
    if (result) return result
  }
  throw new Error(`Gave up waiting for ${test}`)
}

let rivals

/** A browser with the built extension, a page that is logged in, and the sandbox. EXTENSION names another build to measure. */
export async function setStage({ roundTripMs, browser: name = 'chrome', desktopWallet, node } = {}) {
  const keyring = instantKeyring((operations) => sandbox.node.record(operations))
  const sandbox = await startSandbox({ node, wallet: { kind: 'service', keyring } })
  rivals ??= await bundle('test/bench/rivals.js')
  const site = await listen(({ url }, response) => {
    const [type, body] = url === '/rivals.js' ? ['text/javascript', rivals] : ['text/html', '<!doctype html>']
    response.writeHead(200, { 'content-type': type }).end(body)
  })
  const relayUrl = roundTripMs ? await startLine(sandbox.relay.url, roundTripMs) : sandbox.relay.url
  const browser = await launchBrowser({
    browser: name,
    sandbox,
    puppeteer: { args: roundTripMs && name === 'chrome' ? ['--ignore-certificate-errors'] : [] },
  })
  const id = await browser.installExtension(process.env.EXTENSION?.replace('{browser}', name) ?? extensionPath(name))
  if (desktopWallet) await browser.installExtension(desktopWalletPath(desktopWallet))
  const { control, readCode } = await attachBridge(browser, { sandbox: { ...sandbox, relay: { url: relayUrl } } })
  const page = await browser.newPage()
  await page.goto(`http://localhost:${site.port}`)
  /** The wallet is beside the relay, and not at the far end of the line. */
  const scanLink = (link) =>
    sandbox.wallet.scan(
      link.slice(0, 15) + btoa(JSON.stringify({ ...JSON.parse(atob(link.slice(15))), host: sandbox.relay.url })),
    )
  const scan = async () => scanLink(await readCode())

  /** Puppeteer pauses each worker as it starts, and so does its session with a page of the extension. */
  async function leaveWorkerAlone() {
    await page.bringToFront()
    await control.close()
    if (name !== 'chrome') return
    const filter = [{ type: 'service_worker', exclude: true }, { type: 'page', exclude: true }, {}]
    const connection = (await browser.target().createCDPSession()).connection()
    await connection.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: false,
      flatten: true,
      filter,
    })
    await page.bringToFront()
  }
  await Promise.all([page.evaluate(() => hiveauth.login('alice')), scan()])
  const command = (name, input = {}) => sendCommand(control, name, input)
  return {
    ...sandbox,
    keyring,
    browser,
    control,
    page,
    relayUrl,
    scan,
    scanLink,
    leaveWorkerAlone,
    command,
    background: await backgroundOf(browser, name, id, (expression) => inBrowserUi(browser, expression)),
  }
}

export const post = (bytes) => [
  [
    'comment',
    { parent_permlink: 'hive', author: 'alice', permlink: 'p', body: 'x'.repeat(bytes), json_metadata: '{}' },
  ],
]

export const VOTE = [['vote', { voter: 'alice', author: 'bob', permlink: 'post', weight: 10000 }]]

export const transfer = (to = 'bob', memo = '') => [['transfer', { from: 'alice', to, amount: '1.000 HIVE', memo }]]

let strangers = 0

/** A name that has not been paid, and is like none that has. */
export const stranger = () => `a${++strangers}b${strangers}c${strangers}`

/** Installs an extension that is given as texts by file name. */
export async function installFiles(browser, files) {
  const folder = mkdtempSync(join(tmpdir(), 'empty-extension-'))
  process.on('exit', () => rmSync(folder, { recursive: true }))
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  return browser.installExtension(folder)
}

/** The time of each call, made one after another by `window.clients[client]`. */
export const timeCalls = (page, client, method, inputs) =>
  page.evaluate(
    async (client, method, inputs) => {
      const times = []
      for (const input of inputs) {
        const start = performance.now()
        await window.clients[client][method](input)
        times.push(performance.now() - start)
      }
      return times
    },
    client,
    method,
    inputs,
  )
