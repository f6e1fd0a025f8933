import { describe, expect, test } from 'vitest'
import { readQrCode } from '../../src/sandbox/browser/qr.ts'
import { publicKeyOf } from '../../src/sandbox/keyring.ts'
import { NOWHERE } from '../support/bridge.js'
import { press, textOf } from '../support/pages.js'
import { openCheck } from '../support/check.js'
import { useLook } from '../support/looks.js'
import { like } from '../support/operations.js'

const all = (result, steps) => Object.fromEntries(steps.split(' ').map((step) => [step, result]))
const BASICS = 'relay nodes pair wallet sign refuse reconnect'
const SEND_TO_PHONE = '#now .foot [aria-disabled=false]'

async function takeBasics(check, { wallet, relay }, meanwhile) {
  await check.send('sign')
  await check.send('refuse', 'reject')
  let greetings = 0
  await check.send('reconnect', 'ask', () => {
    relay.intercept = (frame) => ((greetings += Number(frame.cmd === 'connected')), [frame])
  })
  const prompt = await wallet.nextPrompt()
  await expect.poll(() => textOf(check.page, '.instruction')).toMatch(/Now approve|Ahora aprueba/)
  expect(greetings).toBeGreaterThan(0)
  await meanwhile?.()
  prompt.approve()
}

describe('in English', () => {
  const { bridge, inspect } = useLook({ language: 'en' }, 'check')
  const stored = async () => (await bridge.stored()).sessions

  test('Keychain Mobile passes every step, and the report gives nothing away', async () => {
    const scene = await bridge.scene({ wallet: { kind: 'keychain' }, settings: { keychain: false, autoOpen: true } })
    const { wallet, node, relay, account } = scene
    const check = await openCheck(bridge, scene)
    const { page } = check
    await inspect(page, 'check-start', 'form')
    await check.start({ broadcast: true })
    await inspect(page, 'check-pair', '.qr')
    wallet.scan(await readQrCode(page))
    await inspect(page, 'check-wallet', '[name=keychain]')
    await check.click('[name=keychain]')
    const [{ key, token }] = await stored()
    await takeBasics(check, scene, () => inspect(page, 'check-reconnect', '[data-stage=pending]'))
    for (const step of ['lines', 'image', 'transaction']) await check.send(step)
    await inspect(page, 'check-transaction', SEND_TO_PHONE)
    expect(await bridge.popups()).toBe(0)
    await press(page, 'Send to phone')
    await check.send('broadcast')
    await check.send('active')

    expect(await check.results()).toEqual(all('passed', `${BASICS} lines image transaction broadcast active`))
    expect(wallet.history.at(-1)).toMatchObject({ type: 'challenge', keyType: 'active' })
    await inspect(page, 'check-passed', '#ending')
    expect(node.transactions).toMatchObject([
      { operations: [['custom_json', { id: 'hiveauth-bridge-check', required_auths: [] }]] },
    ])
    expect([wallet.mishaps, wallet.history[0].app.name]).toEqual([[], 'hiveauth-bridge'])
    const report = await check.report()
    const commands = Object.entries(JSON.parse(report).steps).map(([step, { frames = [] }]) => [
      step,
      frames.map((frame) => /cmd: (\w+)/.exec(frame)[1]).join(' '),
    ])
    expect(Object.fromEntries(commands)).toEqual({
      ...all('', 'nodes wallet'),
      ...all('challenge_wait challenge_ack', 'sign lines image transaction active'),
      relay: 'connected attach_nack',
      pair: 'auth_wait auth_ack',
      refuse: 'challenge_wait challenge_nack',
      reconnect: 'challenge_wait attach_ack challenge_ack',
      broadcast: 'sign_wait sign_ack',
    })
    expect(JSON.parse(report)).toMatchObject({
      relay: { protocol: 1, roundTripMs: expect.any(Number) },
      nodes: [{ node: 'another', historyBehind: 0 }],
      wallet: { said: 'keychain', recognised: 'keychain' },
      steps: {
        pair: {
          frames: expect.arrayContaining([expect.stringContaining('data: encrypted {token: string, expire: number}')]),
        },
      },
    })
    for (const secret of [account, key, token, 'STM', relay.url, node.url]) expect(report).not.toContain(secret)
    expect(report).not.toMatch(/[0-9a-f]{12}/)
    await press(page, 'Copy report')
    await expect.poll(() => textOf(page, '#ending .feedback')).toBe('Copied')
    await press(page, 'Start again')
    await expect.poll(stored).toEqual([])
    await bridge.command('saveSettings', { keychain: true })
  })

  test('each step fails, with its own advice, when the sandbox deviates', async () => {
    const scene = await bridge.scene({ wallet: { kind: 'keychain' } })
    const { wallet, node, relay, account } = scene
    const replace = (cmd, changes) => () =>
      (relay.intercept = (frame) => [frame.cmd === cmd ? { ...frame, ...changes } : frame])
    node.historyLagMs = 90_000
    node.account(account).posting.key_auths = [[publicKeyOf('stranger', 'posting'), 1]]
    const check = await openCheck(bridge, scene)
    await check.start({ broadcast: true })
    await check.pair('keychain')
    await check.send('sign')
    await check.send('refuse')
    await check.send('reconnect', 'ignore', replace('attach_ack', { cmd: 'attach_nack' }))
    // It signs a Buffer as text from here on.
    await check.send('lines', 'approve', () => (wallet.kind = 'service'))
    await check.send('image')
    await check.send('transaction')
    await press(check.page, 'Send to phone')
    node.historyLagMs = 0
    await check.send(
      'broadcast',
      'approve',
      replace('sign_err', { cmd: 'sign_ack', data: node.record([like('vote')]) }),
    )
    node.account(account).active.key_auths = [[publicKeyOf('stranger', 'active'), 1]]
    node.cache = false
    await check.send('active')
    expect(await check.results()).toEqual({
      active: 'wrongActiveKey',
      ...all('passed', 'relay pair wallet'),
      ...all('signsText', 'image transaction'),
      nodes: 'weakNodes',
      sign: 'wrongKey',
      refuse: 'approvedInstead',
      reconnect: 'lostOnReconnect',
      lines: 'badReply',
      broadcast: 'notInBlock',
    })
    expect(Math.abs(JSON.parse(await check.report()).nodes[0].historyBehind - 90)).toBeLessThanOrEqual(6)
    await inspect(check.page, 'check-failed', '#ending')
  })

  test('a wallet that is not what its user says is sent nothing unsafe, and its other faults are named', async () => {
    const scene = await bridge.scene({ wallet: { kind: 'hiveauth' } })
    const { wallet, relay } = scene
    const check = await openCheck(bridge, scene)
    await check.start()
    await check.pair('keychain')
    await check.send('sign', 'reject')
    await check.send('refuse', 'reject', () => {
      relay.intercept = (frame) =>
        frame.cmd === 'attach_ack' ? [] : [{ ...frame, cmd: frame.cmd.replace('nack', 'err') }]
    })
    await check.send('reconnect', 'ask')
    await expect.poll(() => scene.sent('attach_req').length).toBeGreaterThan(1)
    ;(await wallet.nextPrompt()).approve()
    await check.skip('active')
    expect(await check.results()).toMatchObject({
      ...all('cannot', 'lines image transaction'),
      wallet: 'otherWallet',
      sign: 'refused',
      refuse: 'refusalUnclear',
      reconnect: 'tooQuick',
    })
    expect([wallet.history.length, wallet.mishaps]).toEqual([4, []])
  })

  test('a relay that is down or too new, nodes that are, and a code that is never scanned', async () => {
    const scene = await bridge.scene({ relay: { timeout: 0.3 } })
    const check = await openCheck(bridge, scene)
    async function run() {
      await check.start()
      const results = await check.results()
      await press(check.page, 'Start again')
      return results
    }
    expect(await run()).toMatchObject({ relay: 'passed', pair: 'notPaired', sign: 'skipped' })
    // Another address, since the background would answer for a relay that it is still connected to.
    scene.relay.options.protocol = 2
    await bridge.command('saveSettings', { relay: `${scene.relay.url}/newer` })
    expect(await run()).toMatchObject({ relay: 'newerRelay', pair: 'skipped' })
    await bridge.command('saveSettings', { relay: NOWHERE.relay.url, nodes: [NOWHERE.node.url] })
    expect(await run()).toMatchObject({ relay: 'noRelay', nodes: 'noNodes', pair: 'skipped' })

    await check.start()
    await check.results()
    scene.relay.options.protocol = 1
    await bridge.command('saveSettings', { relay: `${scene.relay.url}/mended`, nodes: [scene.node.url] })
    for (const step of ['nodes', 'relay']) {
      await check.again(step)
      await expect.poll(async () => (await check.results())[step]).toBe('passed')
    }
  })

  test('a wallet that falls silent', async () => {
    const scene = await bridge.scene()
    const check = await openCheck(bridge, scene)
    await check.start()
    await check.pair('other')
    // The relay states its timeout when a socket opens.
    scene.relay.options.timeout = 1
    scene.relay.dropApps()
    for (const step of ['sign', 'refuse']) await check.send(step, 'ignore')
    for (const step of ['reconnect', 'lines', 'active']) await check.skip(step)
    expect(await check.results()).toMatchObject({ sign: 'silent', refuse: 'refusalSilent', reconnect: 'skipped' })
  })

  test('it can be left at any step, and its session goes with it', async () => {
    const scene = await bridge.scene()
    const popup = await scene.popup()
    await press(popup, 'Settings')
    const check = await openCheck(bridge, scene, popup)
    await check.start()
    await check.pair('other')
    await check.send('sign', 'ask')
    await scene.wallet.nextPrompt()
    await press(check.page, 'Stop the check')
    expect(await check.results()).toMatchObject({ wallet: 'passed', sign: 'skipped' })
    expect([await stored(), await scene.cards()]).toEqual([[], []])
    expect(await textOf(check.page, '#ending h2')).toBe('The check was stopped before its end')

    await press(check.page, 'Start again')
    await check.start()
    await check.pair('other')
    await bridge.background.kill()
    await check.send('sign')
    await check.page.waitForSelector('[data-step=sign][data-result]')
    expect(await stored()).toHaveLength(1)
    await bridge.control.bringToFront()
    await check.page.close()
    await expect.poll(stored).toEqual([])
  })

  test('a missing posting key is named, a step can be tried again, and a wrong answer changed', async () => {
    const withoutPostingKey = ['keyless']
    const scene = await bridge.scene({ account: 'keyless', wallet: { kind: 'keychain', withoutPostingKey } })
    const check = await openCheck(bridge, scene)
    await check.start()
    await check.pair('hiveauth')
    await check.send('sign')
    await inspect(check.page, 'check-again', '[data-problem=noPostingKey] :enabled')
    await check.again('wallet')
    await check.click('#now [name=keychain]')
    await expect.poll(() => textOf(check.page, '.instruction')).toMatch('with its X')
    await check.skip('refuse')
    for (const step of ['reconnect', 'lines', 'image', 'transaction', 'active']) await check.skip(step)
    expect(await check.results()).toMatchObject({ wallet: 'passed', sign: 'noPostingKey', image: 'skipped' })
    withoutPostingKey.pop()
    await check.again('sign')
    await check.send('sign')
    await expect.poll(check.results).toMatchObject({ sign: 'passed' })
    expect(await textOf(check.page, '#ending')).toMatch(/not all was tried.+nothing about payments.+“Clear all” would/s)
  })

  test("an authorised account is told only that the key is another's", async () => {
    const scene = await bridge.scene({ account: 'lent', wallet: { kind: 'keychain', authorized: { lent: 'holder' } } })
    scene.node.account('lent').posting.account_auths = [['holder', 1]]
    const check = await openCheck(bridge, scene)
    await check.start()
    await check.pair('keychain')
    await check.send('sign')
    await expect.poll(() => textOf(check.page, '.results [data-step=sign]')).toMatch('the key of @holder')
    expect(await textOf(check.page, '.results [data-step=sign]')).not.toMatch('your account’s')
  })

  test('an account that does not exist gets no code, and a second tab leaves the first alone', async () => {
    const scene = await bridge.scene({ node: { cache: false } })
    const first = await openCheck(bridge, scene)
    scene.node.missing.push(scene.account)
    await first.start()
    await expect.poll(() => textOf(first.page, '.feedback')).toBe(`There is no account @${scene.account}.`)
    expect(scene.sent('auth_req')).toEqual([])
    scene.node.missing.pop()
    await first.click('form .primary')
    await first.pair('other')

    const second = await openCheck(bridge, scene)
    await second.start()
    await expect.poll(() => textOf(second.page, '.feedback')).toMatch('already open in another tab')
    await first.page.bringToFront()
    await second.page.close()
    await first.send('sign')
    await first.page.waitForSelector('[data-step=sign][data-result=passed]')
  })

  test('the service wallet passes, and takes several lines', async () => {
    const scene = await bridge.scene()
    const check = await openCheck(bridge, scene)
    await check.start()
    await check.pair('other')
    await takeBasics(check, scene)
    await check.send('lines')
    await check.skip('active')
    expect(await check.results()).toEqual({
      active: 'skipped',
      ...all('passed', `${BASICS} lines`),
      ...all('cannot', 'image transaction'),
      broadcast: 'skipped',
    })
  })
})

describe('in Spanish', () => {
  const { bridge, inspect } = useLook({ language: 'es' }, 'check')

  test('HiveAuth Mobile passes what it can do, is sent nothing else, and broadcasts nothing unasked', async () => {
    const scene = await bridge.scene({ wallet: { kind: 'hiveauth' } })
    const check = await openCheck(bridge, scene)
    await inspect(check.page, 'check-start', 'form')
    await check.start()
    await check.pair('hiveauth')
    await takeBasics(check, scene, () => inspect(check.page, 'check-reconnect', '[data-stage=pending]'))
    await check.send('active')
    expect(await check.results()).toEqual({
      ...all('passed', `${BASICS} active`),
      ...all('cannot', 'lines image transaction'),
      broadcast: 'skipped',
    })
    await inspect(check.page, 'check-passed', '#ending')
    expect([scene.wallet.mishaps, scene.sent('sign_req')]).toEqual([[], []])
  })
})
