import { describe, expect, test } from 'vitest'
import { startRelay } from '../../src/sandbox/relay.ts'
import { useBridge } from '../support/bridge.js'
import { failure, press, textOf } from '../support/pages.js'
import { startLeaving } from '../support/navigation.js'

const bridge = useBridge()

async function loggedIn(options) {
  const scene = await bridge.scene({ ...options, wallet: { policy: 'ask', ...options?.wallet } })
  await scene.login()
  return scene
}

/** Starts a transfer and waits until the wallet shows it and its uuid is stored. */
async function pendingTransfer(scene, page = scene.page) {
  const result = page.call('broadcast', scene.transfer())
  const prompt = await scene.wallet.nextPrompt()
  await expect.poll(async () => (await scene.stored()).map(({ phase }) => phase)).toContain('pending')
  return { result, prompt }
}

/** An answer sent to the dying socket would be lost, which is another test's subject. */
async function killAndAwaitAttach(scene) {
  await bridge.background.kill()
  await expect.poll(() => scene.sent('attach_req').length).toBeGreaterThan(0)
}

async function expectSentOnce(scene, result) {
  const settled = await result
  expect(settled).toEqual({ account: scene.account, id: scene.node.transactions[0]?.id })
  expect(scene.sent('sign_req')).toHaveLength(1)
}

describe('the socket', () => {
  test('drops: an answer that came meanwhile is delivered', async () => {
    const scene = await loggedIn()
    const { result, prompt } = await pendingTransfer(scene)
    scene.relay.dropApps()
    prompt.approve()
    await expectSentOnce(scene, result)
    expect(scene.sent('attach_req').length).toBeGreaterThan(0)
    expect(scene.relay.apps()).toBe(1)
  })

  test('opens late: the waiting login goes ahead', async () => {
    const { page, relay, account, ...scene } = await bridge.scene()
    await relay.close()
    void page.call('login', account)
    await scene.card('connecting')
    const revived = await startRelay({ port: Number(new URL(relay.url).port) })
    await scene.card('scanning')
    await revived.close()
  })

  test('leads to a newer protocol: unsupported, with nothing sent', async () => {
    const { page, relay, account } = await bridge.scene({ relay: { protocol: 2 } })
    expect(await page.call('login', account)).toMatchObject(failure('unsupported'))
    expect(relay.received).toEqual([])
  })
})

describe('the background is killed', () => {
  test('with a code on screen: the same code still logs in', async () => {
    const { page, account, wallet, ...scene } = await bridge.scene()
    const login = page.call('login', account)
    const { code } = await scene.card('scanning')
    await expect.poll(async () => (await scene.stored())[0].phase).toBe('pending')
    await killAndAwaitAttach(scene)
    wallet.scan(code)
    expect(await login).toMatchObject({ account })
  })

  test('with one request pending and one queued: each is sent once and gets its own answer', async () => {
    const scene = await loggedIn({ wallet: { kind: 'hiveauth' } })
    const { result, prompt } = await pendingTransfer(scene)
    const queued = scene.page.call('broadcast', scene.vote())
    await expect.poll(async () => (await scene.stored()).length).toBe(2)
    await killAndAwaitAttach(scene)
    scene.wallet.policy = 'approve'
    prompt.approve()
    expect([(await result).id, (await queued).id]).toEqual(scene.node.transactions.map(({ id }) => id))
    expect(scene.sent('sign_req')).toHaveLength(2)
  })

  test('while awaiting sign_wait: an honest error, and no resend', async () => {
    const { page, relay, wallet, ...scene } = await loggedIn()
    relay.intercept = (frame) => (frame.cmd === 'sign_wait' ? [] : [frame])
    const result = page.call('broadcast', scene.transfer())
    await wallet.nextPrompt()
    await bridge.background.kill()
    expect(await result).toMatchObject(failure('relay_error', { mayHaveBroadcast: true }))
    expect(scene.sent('sign_req')).toHaveLength(1)
  })

  test('after the answer left the relay but before it was read: the chain has it', async () => {
    const scene = await loggedIn()
    const { result, prompt } = await pendingTransfer(scene)
    const swallowed = new Promise((resolve) => {
      scene.relay.intercept = (frame) => (frame.cmd === 'sign_ack' ? (resolve(), []) : [frame])
    })
    prompt.approve()
    await swallowed
    await bridge.background.kill()
    await expectSentOnce(scene, result)
  })

  test('after the answer was read but before the page had it: the page gets the answer', async () => {
    const scene = await loggedIn()
    // Ports opened from now on lose every result, until this background dies.
    await bridge.inBackground((global) =>
      global.chrome.runtime.onConnect.addListener((port) => {
        const post = port.postMessage.bind(port)
        port.postMessage = (message) => message.type === 'result' || post(message)
      }),
    )
    const { result, prompt } = await pendingTransfer(scene, await scene.open())
    prompt.approve()
    await expect.poll(async () => await scene.stored()).toMatchObject([{ phase: 'ended', caller: 'page' }])
    await bridge.background.kill()
    await expectSentOnce(scene, result)
  })

  test('while idle: the first call sees the stored session', async () => {
    const scene = await loggedIn()
    await scene.coolDown()
    scene.wallet.policy = 'approve'
    await expectSentOnce(scene, scene.page.call('broadcast', scene.vote()))
  })
})

describe('the relay', () => {
  test('sends junk, repeats and answers before their sign_wait: twenty calls from two tabs get their own', async () => {
    const { page, relay, node, ...scene } = await loggedIn()
    scene.wallet.policy = 'approve'
    const other = await scene.open()
    let [held, count] = [[], 0]
    relay.intercept = (frame) => {
      if (frame.cmd === 'sign_wait' && count++ % 2) return ((held = [frame]), [])
      const isHeld = frame.uuid === held[0]?.uuid
      return [
        '{',
        '[]',
        { cmd: 'news' },
        { cmd: 'sign_ack', uuid: 'other', data: 'f'.repeat(40) },
        frame,
        ...(isHeld ? held : []),
        frame,
      ]
    }
    const results = await Promise.all(
      Array.from({ length: 20 }, (_, n) => (n % 2 ? page : other).call('broadcast', scene.vote(`${n}`))),
    )
    const permlinkOf = ({ id }) =>
      node.transactions.find((transaction) => transaction.id === id)?.operations[0][1].permlink
    expect(results.map(permlinkOf)).toEqual(results.map((_, n) => `${n}`))
    expect(scene.sent('sign_req')).toHaveLength(20)
  })

  test('refuses: its words reach the page, but not the token in them', async () => {
    const { page, relay, ...scene } = await loggedIn({ wallet: { kind: 'hiveauth' } })
    const token = () => scene.sent('challenge_req')[0].token
    relay.intercept = (frame) => [
      frame.cmd === 'challenge_wait' ? { cmd: 'error', error: `Bad token ${token()}` } : frame,
    ]
    const { error } = await page.call('signChallenge', { challenge: 'x' })
    expect(error).toMatchObject({ code: 'relay_error', message: expect.stringMatching(/Bad token …$/) })
  })

  test.each([-300_000, 300_000])('has a clock %i ms from ours: the countdown is still its timeout', async (skew) => {
    const scene = await loggedIn({ relay: { skew }, wallet: { sessionMs: 3_600_000 + skew } })
    const [{ expiresAt }] = await scene.page.call('getSessions')
    expect((expiresAt - Date.now()) / 3_600_000).toBeCloseTo(1, 1.5)
    const before = Date.now()
    const { result, prompt } = await pendingTransfer(scene)
    const countdownStart = (await scene.card('pending')).expiresAt - 60_000
    expect(countdownStart).toBeGreaterThan(before - 100)
    expect(countdownStart).toBeLessThan(Date.now() + 100)
    prompt.approve()
    await expectSentOnce(scene, result)
  })
})

test('the clock is set back: nonces still rise, across a restart too', async () => {
  const { page, ...scene } = await loggedIn()
  scene.wallet.policy = 'approve'
  await bridge.inBackground((global) => {
    const { now } = global.Date
    global.Date.now = () => now() + 300_000
  })
  expect(await page.call('broadcast', scene.vote('1'))).toHaveProperty('id')
  await scene.coolDown()
  // This wallet stays silent unless the nonce has risen.
  expect(await page.call('broadcast', scene.vote('2'))).toHaveProperty('id')
})

test('storage fails: nothing is sent unsaved, and all is well once it works again', async () => {
  const { page, ...scene } = await loggedIn()
  scene.wallet.policy = 'approve'
  await bridge.inBackground((global) => {
    global.put = global.IDBObjectStore.prototype.put
    global.IDBObjectStore.prototype.put = () => global.JSON.parse('the disk is full')
  })
  expect(await page.call('broadcast', scene.vote())).toMatchObject(failure('unsupported', { mayHaveBroadcast: false }))
  await bridge.inBackground((global) => void (global.IDBObjectStore.prototype.put = global.put))
  await expectSentOnce(scene, page.call('broadcast', scene.vote()))
})

describe('the page', () => {
  test.each(['reload', 'close'])(
    '%ss: a payment that was queued is never sent, and what was sent is followed to its end',
    async (leave) => {
      const scene = await loggedIn({ wallet: { kind: 'hiveauth' } })
      const { prompt } = await pendingTransfer(scene)
      void scene.page.call('broadcast', scene.transfer('2.000 HBD'))
      await scene.card('queued')
      await scene.page[leave]()
      await expect
        .poll(scene.activity)
        .toMatchObject([{ status: 'cancelled', failure: { mayHaveBroadcast: false } }, {}])
      prompt.approve()
      await expect.poll(scene.activity).toMatchObject([{ status: 'approved' }, {}, {}])
      expect(scene.sent('sign_req')).toHaveLength(1)
    },
  )

  test('comes back from the back/forward cache: its promise gets the answer that came meanwhile', async () => {
    const { page, wallet, node, ...scene } = await loggedIn()
    await page.bringToFront()
    await page.evaluate(
      (options) =>
        void hiveauth
          .broadcast(options)
          .then((result) =>
            fetch(`${window.node}`, { method: 'POST', body: JSON.stringify({ method: `restored ${result.id}` }) }),
          ),
      scene.vote(),
    )
    await page.evaluate((url) => (window.node = url), node.url)
    const prompt = await wallet.nextPrompt()
    await page.goto(`${scene.origin}/elsewhere`)
    prompt.approve()
    await expect.poll(async () => (await scene.activity())[0].transaction).toBeDefined()
    startLeaving(page, () => history.back())
    await expect.poll(() => node.calls).toContain(`restored ${node.transactions[0].id}`)
  })
})

test('the wallet has forgotten the session: Pair again mends it without a resend; Check wallet renews the token', async () => {
  const { page, wallet, relay, ...scene } = await bridge.scene({ wallet: { kind: 'hiveauth' } })
  await scene.login()
  const popup = await scene.popup()
  await press(popup, 'Sessions')
  await (await popup.waitForSelector('.session .words')).click()
  await press(popup, 'Check wallet')
  await expect.poll(() => textOf(popup, '.ended-line')).toMatch(/Check that your wallet[^]*Approved/)
  expect(wallet.history).toHaveLength(1)
  // This wallet gave a new token, and answers to no other.
  expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
  expect(relay.received.at(-1).token).not.toBe(scene.sent('auth_req')[1].token)

  wallet.forget()
  const [stuck, queued] = [page.call('broadcast', scene.transfer()), page.call('broadcast', scene.vote('queued'))]
  await expect.poll(() => textOf(popup, '[data-stage=pending]')).toContain('Transfer')
  // Its button comes only after 40 s.
  expect(await textOf(popup, 'main')).not.toContain('Pair again')
  await bridge.command('pairAgain', await scene.card('pending'))
  expect(await stuck).toMatchObject(failure('cancelled', { mayHaveBroadcast: true }))
  await scene.scan()
  expect(await queued).toHaveProperty('id')
  expect(scene.node.transactions.map(({ operations }) => operations[0][0])).toEqual(['vote', 'vote'])
})

test('Check wallet expires when the wallet has forgotten the session, and its card offers Pair again', async () => {
  const { page, account, origin, wallet, relay, ...scene } = await bridge.scene()
  await scene.login()
  wallet.forget()
  relay.options.timeout = 5
  await scene.coolDown()
  await bridge.command('checkWallet', { origin, account })
  const popup = await scene.popup()
  await expect.poll(() => textOf(popup, '.stage')).toContain('There is nothing to approve')
  await expect.poll(() => textOf(popup, '.ended')).toMatch(/Check that your wallet[^]*Expired/)
  await press(popup, 'Pair again', '.ended')
  await scene.scan()
  await expect.poll(async () => (await scene.activity())[0].status).toBe('approved')
  expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
})
