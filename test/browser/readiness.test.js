import { expect, test } from 'vitest'
import { useBridge } from '../support/bridge.js'

const bridge = useBridge()

const shakeHands = (page) => page.evaluate(() => window.hive_keychain.requestHandshake())

async function asleep(options) {
  const scene = await bridge.scene(options)
  await scene.login()
  await scene.coolDown()
  await expect.poll(scene.relay.apps).toBe(0)
  await scene.page.bringToFront()
  return scene
}

/** Gives a function that lists what pages have told the background since. Its own call comes last on the page's port. */
async function overhear(page) {
  await page.reload()
  await bridge.inBackground((global) => {
    const heard = (global.heard = [])
    global.chrome.runtime.onConnect.addListener((port) =>
      port.onMessage.addListener(({ type }) => void (type && heard.push(type))),
    )
  })
  return async () => {
    await page.call('getSessions')
    return JSON.parse(await bridge.inBackground((global) => JSON.stringify(global.heard)))
  }
}

async function wander(page) {
  for (let step = 1; step <= 5; step++) await page.mouse.move(20 * step, 50)
}

test(
  'a moving pointer opens the socket for the call, and all is let go within a minute',
  { timeout: 120_000 },
  async () => {
    const { page, relay, ...scene } = await asleep({ settings: { lookUps: false } })
    let connections = 0
    relay.intercept = (frame) => ((connections += Number(frame.cmd === 'connected')), [frame])
    await shakeHands(page)
    await wander(page)
    await expect.poll(relay.apps).toBe(1)
    expect(relay.received).toHaveLength(1)
    expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
    expect(connections).toBe(1)
    const isLetGo = async () => relay.apps() === 0 && !(await bridge.background.isRunning())
    await expect.poll(isLetGo, { timeout: 60_000, interval: 500 }).toBe(true)
  },
)

test('a key does the same, but not before the page has used the provider, and no script can fake either', async () => {
  const { page, relay } = await asleep()
  await bridge.view()
  const heard = await overhear(page)
  await wander(page)
  await page.keyboard.press('a')
  await shakeHands(page)
  await page.evaluate(() => {
    for (const type of ['pointermove', 'pointerdown'])
      document.body.dispatchEvent(new PointerEvent(type, { bubbles: true }))
    document.body.dispatchEvent(new KeyboardEvent('keydown', { bubbles: true }))
  })
  expect([(await heard())[0], relay.apps()]).toEqual(['call', 0])
  await page.keyboard.press('a')
  await expect.poll(relay.apps).toBe(1)
})

test('a site with no session, or a blocked one, wakes the background but opens no socket', async () => {
  const { page, origin, relay, ...scene } = await asleep()
  await bridge.command('block', { origin })
  await bridge.putToSleep()
  for (const tab of [await scene.open('stranger'), page]) {
    await tab.bringToFront()
    await shakeHands(tab)
    await wander(tab)
    await expect.poll(bridge.background.isRunning).toBe(true)
  }
  await bridge.view()
  await bridge.afterItsTimers(500)
  expect(relay.apps()).toBe(0)
})

test('however much input there is, it costs one message in eight seconds', async () => {
  const { page } = await bridge.scene()
  await bridge.inBackground((global) => {
    global.heard = 0
    global.chrome.runtime.onConnect.addListener((port) => port.onMessage.addListener(() => void global.heard++))
  })
  await page.bringToFront()
  await shakeHands(page)
  const started = Date.now()
  while (Date.now() - started < 9000) await Promise.all([wander(page), page.keyboard.press('a')])
  const heard = await bridge.inBackground((global) => global.heard)
  expect(heard).toBeGreaterThan(0)
  expect(heard).toBeLessThanOrEqual(1 + (Date.now() - started) / 8000)
})

test('input to a hidden page causes nothing', async () => {
  const { page } = await bridge.scene()
  const heard = await overhear(page)
  await shakeHands(page)
  await bridge.control.bringToFront()
  await expect.poll(() => page.evaluate(() => document.hidden)).toBe(true)
  await page.keyboard.press('a')
  expect(await heard()).not.toContain('ready')
})
