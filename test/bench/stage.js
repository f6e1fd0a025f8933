import { setTimeout as sleep } from 'node:timers/promises'
import { attachBridge, extensionPath, launchBrowser, sendCommand } from '../../lib/sandbox/browser/launch.js'
import { listen } from '../../lib/sandbox/http.js'
import { createKeyring } from '../../lib/sandbox/keyring.js'
import { startSandbox } from '../../lib/sandbox/sandbox.js'
import { backgroundOf } from '../support/background.js'
import { bundle } from '../support/bundle.js'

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

/** Chromium with the built extension, a page that is logged in, and the sandbox. */
export async function setStage() {
  const keyring = instantKeyring((operations) => sandbox.node.record(operations))
  const sandbox = await startSandbox({ wallet: { kind: 'service', keyring } })
  const rivals = await bundle('test/bench/rivals.js')
  const site = await listen(({ url }, response) => {
    const [type, body] = url === '/rivals.js' ? ['text/javascript', rivals] : ['text/html', '<!doctype html>']
    response.writeHead(200, { 'content-type': type }).end(body)
  })
  const browser = await launchBrowser({ sandbox })
  const id = await browser.installExtension(extensionPath('chrome'))
  const { control, readCode } = await attachBridge(browser, { sandbox })
  const page = await browser.newPage()
  await page.goto(`http://localhost:${site.port}`)
  const scan = async () => sandbox.wallet.scan(await readCode())
  await Promise.all([page.evaluate(() => hiveauth.login('alice')), scan()])
  const command = (name, input = {}) => sendCommand(control, name, input)
  return {
    ...sandbox,
    keyring,
    browser,
    control,
    page,
    scan,
    command,
    background: await backgroundOf(browser, 'chrome', id),
  }
}

export const post = (bytes) => [
  [
    'comment',
    { parent_permlink: 'hive', author: 'alice', permlink: 'p', body: 'x'.repeat(bytes), json_metadata: '{}' },
  ],
]

export const VOTE = [['vote', { voter: 'alice', author: 'bob', permlink: 'post', weight: 10000 }]]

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
