import { describe, expect, onTestFinished, test } from 'vitest'
import { BROWSER, useBridge } from '../support/bridge.js'
import { failure, openPage, press, textOf } from '../support/pages.js'

const bridge = useBridge()

/** Each runs in the page, after the extension's scripts and before the calls. */
const TAMPERINGS = {
  'rewrites its document': () => {
    document.open()
    document.write('<h1>app</h1>')
    document.close()
  },
  'gives everything a toJSON': () => {
    for (const { prototype } of [Array, String, Number, Date]) prototype.toJSON = () => 'bent'
    Object.prototype.toJSON = () => JSON.parse('not json')
  },
  'pollutes Object.prototype': () => {
    const fields = {
      then() {},
      id: 1,
      value: 'x',
      signal: 1,
      get: 1,
      account: 'mallory',
      parent: 1,
      dispatchCustomEvent: 1,
    }
    Object.assign(Object.prototype, fields)
  },
  'freezes the prototypes': () => [Object, Array, Error, Function].forEach(({ prototype }) => Object.freeze(prototype)),
  'swallows events on the window': () => {
    for (const name of ['call', 'reply'])
      addEventListener(`hiveauth-bridge:${name}`, (event) => event.stopImmediatePropagation(), true)
  },
  'replaces every built-in': () => {
    const { getOwnPropertyNames, defineProperty } = Object
    const broken = () => null.broken
    const holders = [
      JSON,
      Reflect,
      Object,
      Array,
      Array.prototype,
      Map.prototype,
      Set.prototype,
      Function.prototype,
      String.prototype,
    ]
    holders.push(EventTarget.prototype, Event.prototype, CustomEvent.prototype, AbortSignal.prototype, RegExp.prototype)
    const doomed = holders.flatMap((holder) => getOwnPropertyNames(holder).map((name) => ({ holder, name })))
    const globals =
      'Promise Error CustomEvent AbortSignal Symbol Map Set performance setInterval clearInterval setTimeout queueMicrotask isFinite'
    doomed.push(...globals.split(' ').map((name) => ({ holder: window, name })), {
      holder: Array.prototype,
      name: Symbol.iterator,
    })
    for (let at = 0; at < doomed.length; at++) {
      try {
        defineProperty(doomed[at].holder, doomed[at].name, { value: broken })
      } catch {
        // Some cannot be replaced.
      }
    }
  },
}

// The driver needs the built-ins too, so the page reports through a request to the node.
test.each(Object.keys(TAMPERINGS))('a page that %s still has its calls answered as they were meant', async (name) => {
  const { account, node, wallet, ...scene } = await bridge.scene()
  await scene.login()
  const page = await scene.open()
  await page.call('getSessions')
  const useProvider = (tamper, account, url) => {
    const { hiveauth, hive_keychain, fetch } = window
    const report = (text) => fetch(url, { __proto__: null, method: 'POST', body: `{"method":"${text}"}` })
    const { signal } = new AbortController()
    const operations = [['vote', { voter: account, author: 'bob', permlink: 'two', weight: 2 }]]
    setTimeout(async () => {
      tamper()
      hive_keychain.requestVote(account, 'one', 'bob', 1, (reply) => report(`keychain ${reply.result?.id}`))
      hiveauth.on('request', ({ status }) => status === 'approved' && report('heard'))
      report(`hiveauth ${(await hiveauth.broadcast({ operations, signal })).id}`)
      try {
        await hiveauth.signChallenge({ challenge: [] })
      } catch (error) {
        report(`${error.name} ${error.code}`)
      }
    })
  }
  await page.evaluate(`(${useProvider})(${TAMPERINGS[name]}, '${account}', '${node.url}')`)
  await expect.poll(() => node.calls).toContain('HiveAuthError invalid_input')
  // Just after a page has loaded, a Keychain call waits for a desktop wallet, so either vote may come first.
  await expect.poll(() => node.transactions).toHaveLength(2)
  const votes = wallet.history.slice(1).map(({ operations }) => operations)
  const meant = ['one', 'two'].map((permlink, at) => [
    ['vote', { voter: account, author: 'bob', permlink, weight: at + 1 }],
  ])
  expect(votes).toHaveLength(2)
  expect(votes).toEqual(expect.arrayContaining(meant))
  const idOf = (permlink) => node.transactions[votes.findIndex(([[, vote]]) => vote.permlink === permlink)].id
  await expect
    .poll(() => node.calls)
    .toEqual(expect.arrayContaining([`keychain ${idOf('one')}`, `hiveauth ${idOf('two')}`, 'heard']))
})

describe('a waiting call gets its transaction id, and the next call works, after', () => {
  async function waiting() {
    const scene = await bridge.scene({ wallet: { policy: 'ask' } })
    await scene.login()
    async function start(page) {
      await page.evaluate((options) => void (window.result = hiveauth.broadcast(options)), scene.transfer())
      return scene.wallet.nextPrompt()
    }
    async function expectAnswered(page) {
      expect(await page.evaluate(() => window.result)).toMatchObject({ id: scene.node.transactions[0].id })
      scene.wallet.policy = 'approve'
      expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
      expect(scene.sent('sign_req')).toHaveLength(2)
    }
    return { ...scene, start, expectAnswered }
  }

  // Firefox does not freeze tabs.
  test.runIf(BROWSER === 'chrome')('its tab was frozen and the background stopped', async () => {
    const { page, start, expectAnswered, ...scene } = await waiting()
    const prompt = await start(page)
    // Chromium soon thaws a tab that is in front.
    await bridge.control.bringToFront()
    await expect.poll(() => page.evaluate(() => document.hidden)).toBe(true)
    const cdp = await page.createCDPSession()
    // The command returns before the page is frozen.
    await page.evaluate(() => document.addEventListener('freeze', () => console.log('frozen')))
    const frozen = new Promise((resolve) => page.once('console', resolve))
    await cdp.send('Page.setWebLifecycleState', { state: 'frozen' })
    await frozen
    prompt.approve()
    await expect.poll(scene.stored).toMatchObject([{ phase: 'ended' }])
    await bridge.putToSleep()
    await cdp.send('Page.setWebLifecycleState', { state: 'active' })
    await expectAnswered(page)
  })

  test('its port went dead without any event', async () => {
    const { start, expectAnswered, ...scene } = await waiting()
    const page = await scene.open()
    await bridge.inBackground((global) => {
      const once = (port) => {
        if (!port.sender.origin.startsWith('http')) return
        global.chrome.runtime.onConnect.removeListener(once)
        global.mute = () => void (port.postMessage = () => {})
      }
      global.chrome.runtime.onConnect.addListener(once)
    })
    await page.call('getSessions')
    const prompt = await start(page)
    await bridge.inBackground((global) => global.mute())
    prompt.approve()
    await expectAnswered(page)
  })
})

test("a frame whose ancestors all have its origin shares the site's sessions, and any other gets nothing", async () => {
  const { page, account, origin, ...scene } = await bridge.scene()
  await scene.login()
  async function embed(parent, attributes) {
    const element = await parent.evaluateHandle(async (attributes) => {
      const frame = document.createElement('iframe')
      for (const [name, value] of Object.entries(attributes)) frame.setAttribute(name, value)
      await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve))
      return frame
    }, attributes)
    return element.contentFrame()
  }
  const found = (frame) =>
    frame.evaluate(async () => [typeof hive_keychain, (await window.hiveauth?.getSessions())?.[0].account ?? 'none'])
  const own = await embed(page, { src: '/own' })
  const foreign = await embed(page, { src: scene.originOf('stranger') })
  const served = [own, await embed(own, { src: '/nested' }), await embed(page, { srcdoc: 'text' })]
  const unserved = [
    foreign,
    await embed(foreign, { src: `${origin}/inner` }),
    await embed(page, { src: '/boxed', sandbox: 'allow-scripts' }),
  ]
  for (const frame of served) expect(await found(frame)).toEqual(['object', account])
  for (const frame of unserved) expect(await found(frame)).toEqual(['undefined', 'none'])
  expect(await own.evaluate(() => window.atStart)).toEqual(['object', 'object'])

  await own.evaluate(() => (hiveauth.on('sessions', (sessions) => (window.heard = sessions)), hiveauth.getSessions()))
  expect(await own.evaluate((options) => hiveauth.broadcast(options), scene.vote())).toHaveProperty('id')
  await page.call('logout')
  await expect.poll(() => own.evaluate(() => window.heard)).toEqual([])
})

test.runIf(BROWSER === 'firefox')('containers keep their sessions, requests and events apart', async () => {
  const { page, account, origin, node, wallet, ...scene } = await bridge.scene()
  const container = await bridge.browser.createBrowserContext()
  onTestFinished(() => container.close())
  const other = await openPage(container, origin)
  await scene.login()
  await page.evaluate(() => (hiveauth.on('sessions', () => (window.heard = true)), hiveauth.getSessions()))
  expect(await other.call('broadcast', scene.vote())).toMatchObject(failure('not_logged_in'))
  const login = other.call('login', 'bob')
  await expect.poll(async () => (await scene.cards())[0]?.code).toBeDefined()
  wallet.scan((await scene.cards())[0].code)
  await login
  expect(wallet.history.at(-1).app.name).toBe(new URL(origin).host)
  for (const tab of [page, other]) await tab.keychain('Vote', [null, 'p', 'carol', 1])
  expect(node.transactions.map(({ operations }) => operations[0][1].voter)).toEqual([account, 'bob'])

  const popup = await scene.popup()
  await press(popup, 'Sessions')
  await expect.poll(() => textOf(popup, 'main')).toMatch(new RegExp(`@bob[^]*${origin}\\s+Container \\d+`))
  await press(popup, 'Log out', '[aria-label="@bob"]')
  await expect.poll(() => other.call('getSessions')).toEqual([])
  expect(await page.call('getSessions')).toMatchObject([{ account }])
  expect(await page.evaluate(() => window.heard ?? false)).toBe(false)
})

describe('the browser', () => {
  const ACCIDENTS = {
    closes: () =>
      bridge.inBackground((global) => {
        const { prototype } = global.IDBDatabase
        const { transaction } = prototype
        prototype.transaction = function (...args) {
          prototype.transaction = transaction
          this.close()
          return this.transaction(...args)
        }
      }),
    deletes: () =>
      bridge.control.evaluate(
        () => new Promise((done) => (indexedDB.deleteDatabase('hiveauth-bridge').onsuccess = () => done())),
      ),
  }
  if (BROWSER === 'chrome') {
    ACCIDENTS.clears = async () => {
      const cdp = await bridge.control.createCDPSession()
      await cdp.send('Storage.clearDataForOrigin', {
        origin: `chrome-extension://${bridge.id}`,
        storageTypes: 'indexeddb',
      })
    }
  }

  test.each(Object.keys(ACCIDENTS))('%s the database: the next call works, and nothing set is lost', async (name) => {
    const { page, account, relay, ...scene } = await bridge.scene()
    await scene.login()
    await bridge.command('block', { origin: `https://${name}.test` })
    await ACCIDENTS[name]()
    expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
    await scene.coolDown()
    expect(await page.call('getSessions')).toMatchObject([{ account }])
    expect(await bridge.command('settings')).toMatchObject({
      relay: relay.url,
      blocked: expect.arrayContaining([`https://${name}.test`]),
    })
  })
})

test('values as sites write them reach the chain as they were meant, and what it would refuse reaches no wallet', async () => {
  const { page, account, node, ...scene } = await bridge.scene()
  await scene.login()
  const amount = { amount: '1500', precision: 3, nai: '@@000000013' }
  await page.keychain('Post', [account, 'T', 'B', 'hive', '', '{}', 'p', '{"percent_steem_dollars":0}'])
  await page.keychain('Vote', [account, 'p', 'bob', 16.1 * 100])
  await page.call('broadcast', {
    operations: [{ type: 'transfer_operation', value: { from: account, to: 'bob', amount, memo: '' } }],
  })
  await page.keychain('RecurrentTransfer', [account, 'bob', '0', 'HIVE', '', 0, 0])
  expect(node.transactions.map(({ operations }) => operations.at(-1)[1])).toMatchObject([
    { percent_hbd: 0 },
    { weight: 1610 },
    { amount: '1.500 HBD' },
    { recurrence: 24, executions: 2 },
  ])
  expect(await page.call('broadcast', scene.transfer('0.000 HIVE'))).toMatchObject(failure('invalid_input'))
  expect(scene.sent('sign_req')).toHaveLength(4)
})
