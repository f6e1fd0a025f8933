// "Done" only with proof, and a second payment by another route.
import { describe, expect, test } from 'vitest'
import { failure, press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { noticeIn } from '../support/notice.js'
import { engine } from '../support/operations.js'
import { inWords, patternOf } from '../support/words.js'

describe.each(['en', 'es'])('in %s', (language) => {
  const { bridge, openScreen, inspect, photograph } = useLook({ language }, 'done')
  const say = (key, ...args) => inWords({ key, args }, language)
  const saying = (...names) => new RegExp(names.map((name) => patternOf(name, language)).join('[^]*'))

  async function loggedIn() {
    const scene = await bridge.scene({ wallet: { kind: 'hiveauth', policy: 'ask' } })
    await scene.login()
    await scene.page.bringToFront()
    const notice = async () => (await noticeIn(bridge, `${scene.origin}/`)).text
    return { ...scene, notice }
  }

  test("more tokens than the account has get Hive Engine's error, in the notice and in Activity", async () => {
    const { page, wallet, account, notice, ...scene } = await loggedIn()
    const operations = [engine('tokens transfer', { symbol: 'LEO', to: 'bob', quantity: '88888' }, account)]
    const call = page.call('broadcast', { operations })
    const prompt = await wallet.nextPrompt()
    await expect.poll(notice).toMatch(saying('opTransfer'))
    prompt.approve()
    expect(await call).toHaveProperty('id')
    await expect.poll(notice).toContain(say('hiveEngine_refused', 'overdrawn balance'))
    await photograph(page, 'notice-engine')
    await expect.poll(bridge.badge).toBe('!')
    const popup = await openScreen(scene)
    await inspect(popup, 'engine-refused', '.ended.new .grave')
    expect(await textOf(popup, '.ended.new')).toMatch(saying('status_refused', 'hiveEngine_refused'))
  })

  test('after Log out the payment is said to be on the phone, and the notice follows it when it goes through', async () => {
    const { page, wallet, notice, ...scene } = await loggedIn()
    const call = page.call('broadcast', scene.transfer())
    const prompt = await wallet.nextPrompt()
    await expect.poll(notice).toMatch(saying('opTransfer'))
    await bridge.command('logout', { origin: scene.origin, account: scene.account })
    expect(await call).toMatchObject(failure('cancelled', { mayHaveBroadcast: true }))
    await expect.poll(notice).toMatch(saying('reason_loggedOut', 'noticeStillOnPhone'))
    prompt.approve()
    await expect.poll(notice).toMatch(saying('status_done', 'noticeWentThrough'))
    await photograph(page, 'notice-went-through')
  })

  test('Log out says to reject the request that the phone still shows', async () => {
    const { page, wallet, ...scene } = await bridge.scene({ wallet: { kind: 'hiveauth', policy: 'ask' } })
    const popup = await openScreen(scene)
    await scene.login()
    void page.call('broadcast', scene.transfer())
    const prompt = await wallet.nextPrompt()
    await popup.waitForSelector('[data-stage=pending]')
    await popup.click('#tab-sessions')
    await press(popup, say('logOut'))
    await inspect(popup, 'logged-out', '.notice[role=alert]')
    expect(await textOf(popup, '.notice')).toBe(say('requestStillOnPhone'))
    prompt.reject()
    await expect.poll(() => textOf(popup, '.notice')).toBe('')
  })

  test('a second try from www, with a new memo, is asked about and is given no transaction', async () => {
    const { page, wallet, node, ...scene } = await bridge.scene({ host: 'shop', wallet: { kind: 'keychain' } })
    const www = await scene.open('www.shop')
    const popup = await openScreen(scene)
    await scene.login(www)
    await scene.login()
    wallet.script('close')
    expect(await page.call('broadcast', scene.transfer('12.500 HBD', 'table 4 a1b2'))).toMatchObject(
      failure('rejected'),
    )
    const retry = www.call('broadcast', scene.transfer('12.500 HBD', 'table 4 c3d4'))
    await expect.poll(() => textOf(popup, '[data-stage=asking]')).toMatch(saying('repeatsPayment', 'earlier_through'))
    await inspect(popup, 'retry-same-money', '[data-stage=asking] [aria-disabled=false]')
    await press(popup, say('dontPayAgain'))
    expect(await retry).toMatchObject(failure('cancelled', { mayHaveBroadcast: true }))
    expect([node.transactions.length, (await bridge.stored()).payments.length]).toEqual([1, 1])
  })

  test('a text that names another site is asked about before any code is shown', async () => {
    const { page, account, ...scene } = await bridge.scene()
    const popup = await openScreen(scene)
    const login = page.call('login', { account, challenge: 'Log in to peakd.com, nonce 4f9a1c' })
    await inspect(popup, 'other-login', '[data-stage=asking] [aria-disabled=false]')
    expect([await textOf(popup, '.grave'), scene.sent('auth_req')]).toEqual([say('concernOtherSite', 'peakd.com'), []])
    await press(popup, say('sendAnyway'))
    await scene.scan()
    expect(await login).toHaveProperty('proof')
  })
})
