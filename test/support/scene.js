import { expect } from 'vitest'
import { startSandbox } from '../../src/sandbox/sandbox.ts'
import { openPage } from './pages.js'

let scenes = 0

/** One test's own sandbox, site and account, so that no session, queue or pause carries over to the next. */
export async function createScene(bridge, site, options = {}) {
  const number = ++scenes
  const { account = `user${number}`, host = `site${number}` } = options
  const sandbox = await startSandbox({
    relay: options.relay,
    node: { blockMs: 200, cache: true, rateLimit: 600, ...options.node },
    wallet: { kind: 'service', accounts: [account], ...options.wallet },
  })
  await bridge.command('saveSettings', {
    relay: sandbox.relay.url,
    nodes: [sandbox.node.url],
    tokenNode: sandbox.node.url,
    autoOpen: false,
    notices: true,
    lookUps: true,
    signActive: false,
    ...options.settings,
  })
  const opened = []
  const keep = (page) => opened[opened.push(page) - 1]
  const originOf = (name) => new URL(`http://${name}.localhost:${site.port}`).origin
  const open = async (name = host, path = '/') => keep(await openPage(bridge.browser, originOf(name) + path))
  const origin = originOf(host)
  const cards = async () => (await bridge.view()).cards

  async function card(stage, at = origin) {
    let found
    const find = async () => (found = (await cards()).find((card) => card.stage === stage && card.origin === at))
    await expect.poll(find).toBeDefined()
    return found
  }

  const scene = {
    ...sandbox,
    account,
    origin,
    originOf,
    open,
    cards,
    card,
    page: await open(),
    popup: async () => keep(await bridge.openPopup()),
    scan: async (at) => sandbox.wallet.scan((await card('scanning', at)).code),
    /** Given only an account, it pairs as Pair again does, which opens no popup, and the page then finds the session. */
    async login(page = scene.page, options = account) {
      const origin = await page.evaluate(() => location.origin)
      const isQuiet = typeof options === 'string'
      const result = isQuiet ? bridge.command('pairAgain', { origin, account: options }) : page.call('login', options)
      sandbox.wallet.script('approve')
      await scene.scan(origin)
      if (isQuiet)
        await expect
          .poll(async () => (await cards()).some((one) => one.isLogin && one.origin === origin), { interval: 20 })
          .toBe(false)
      const session = await (isQuiet ? page.call('login', options) : result)
      expect(session).toHaveProperty('account')
      return session
    },
    /** Answers the popup's question with Send anyway. */
    async agree() {
      const { id, topic } = await card('asking')
      await bridge.command('decide', { id, topic, choice: 'send' })
    },
    loseAcks: () => (sandbox.relay.intercept = (frame) => (frame.cmd === 'sign_ack' ? [] : [frame])),
    sent: (cmd) => sandbox.relay.received.filter((frame) => frame.cmd === cmd),
    stored: async () => (await bridge.stored()).requests.filter((request) => request.origin === origin),
    activity: async () => (await bridge.command('activity')).filter((entry) => entry.origin === origin),
    vote: (permlink = 'post') => ({
      operations: [['vote', { voter: account, author: 'bob', permlink, weight: 10000 }]],
    }),
    transfer: (amount = '1.500 HBD', memo = '') => ({
      operations: [['transfer', { from: account, to: 'bob', amount, memo }]],
    }),
    /** The page is reloaded first, or its next call could go to a port that it does not yet know is dead. */
    async coolDown() {
      await scene.page.reload()
      await bridge.putToSleep()
    },
    async close() {
      // A request left on the phone would hold back the next scene's votes.
      sandbox.wallet.policy = 'reject'
      for (const prompt of [...sandbox.wallet.prompts]) prompt.reject()
      // Firefox's driver fails to open a tab while the one in front is closing.
      await bridge.control.bringToFront()
      for (const page of opened) await page.close().catch(() => undefined)
      for (const { origin, account } of (await bridge.command('sessions', { filter: '', limit: 2000 })).rows) {
        await bridge.command('logout', { origin, account })
      }
      for (const { id } of await cards()) await bridge.command('cancel', { id })
      await bridge.closePopups()
      await bridge.emptyActivity()
      await sandbox.close()
    },
  }
  return scene
}
