import { PrivateKey } from 'hive-tx'
import { describe, expect, test } from 'vitest'
import { readQrCode } from '../../src/sandbox/browser/qr.ts'
import { BROWSER } from '../support/bridge.js'
import { failure, press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { like } from '../support/operations.js'

const KEY = PrivateKey.fromSeed('nobody uses this').toString()
const LABELS = { en: ['Send anyway', 'Cancel'], es: ['Enviar de todos modos', 'Cancelar'] }
const ARMED = '[data-stage=asking] [aria-disabled=false]'

describe.each(['en', 'es'])('in %s', (language) => {
  const { bridge, openScreen, inspect } = useLook({ language }, 'mistakes')
  const [sendAnyway, cancel] = LABELS[language]
  const isEnglish = language === 'en'

  test('costly mistakes are asked about before the phone hears of them', async () => {
    const { page, node, account, ...scene } = await bridge.scene({ wallet: { kind: 'keychain' } })
    const popup = await openScreen(scene)
    await scene.login()
    node.missing.push('nobody')

    const typo = page.keychain('Transfer', [account, 'bittres', '1500.000', '1042', 'HIVE'])
    await inspect(popup, 'listed', ARMED)
    expect(await textOf(popup, '[data-stage=asking]')).toMatch(/@bittres.+@bittrex\?/s)
    expect(await popup.$$eval('mark', (marks) => marks.map(({ textContent }) => textContent))).toEqual(['x', 's'])
    await press(popup, cancel)
    expect(await typo).toMatchObject({ error: 'user_cancel', mayHaveBroadcast: false })

    const tokens = page.keychain('SendToken', [account, 'nobody', '5', '', 'BEE'])
    await inspect(popup, 'nobody', ARMED)
    await press(popup, cancel)
    await tokens

    const operations = [['transfer', { from: account, to: 'bdhivesteem', amount: '1.000 HBD', memo: '' }]]
    const deposit = page.call('broadcast', { operations })
    await inspect(popup, 'exchange', ARMED)
    expect(scene.sent('sign_req')).toEqual([])
    await press(popup, sendAnyway)
    expect(await deposit).toMatchObject({ id: node.transactions[0].id })

    const sealed = page.call('broadcast', { ...scene.transfer('1.000 HIVE', '#for rent'), confirm: true })
    await inspect(popup, 'private-memo', ARMED)
    await press(popup, sendAnyway)
    expect(await sealed).toMatchObject({ id: node.transactions[1].id, block: expect.any(Number) })
    expect(await page.keychain('Transfer', [account, 'bob', '2.000', '#again', 'HIVE'])).toMatchObject({
      success: true,
    })
    expect(JSON.stringify(node.transactions)).not.toMatch(/for rent|again/)

    const reply = await page.keychain('Post', [account, '', `thanks!${KEY}`, 'post', 'bob', '{}', 're', ''])
    expect(reply).toMatchObject({ error: { code: 'unsupported' } })
    await inspect(popup, 'secret', '[data-status=failed] .notice')
    expect(JSON.stringify([reply, await bridge.stored(), await textOf(popup, 'body')])).not.toContain(KEY)
    expect(scene.sent('sign_req')).toHaveLength(3)
  })

  test('the card says what stands in the way, and a failure gives that as its likely reason', async () => {
    const { page, wallet, node, account, ...scene } = await bridge.scene({
      wallet: { kind: 'keychain', policy: 'ask' },
    })
    const popup = await openScreen(scene)
    await scene.login()
    Object.assign(node.account(account), { balance: '12.345 HIVE', credits: 1e6, tokens: { 'SWAP.HIVE': '7' } })
    const contractPayload = { symbol: 'SWAP.HIVE', to: 'eve', quantity: '5000' }
    const json = { contractName: 'tokens', contractAction: 'transfer', contractPayload }
    const paying = page.call(
      'broadcast',
      scene.transfer('20.000 HIVE', JSON.stringify({ id: 'ssc-mainnet-hive', json })),
    )
    await inspect(popup, 'preflight', '[data-stage=pending] > .notice ~ .notice ~ .notice')
    expect(await textOf(popup, '[data-stage=pending]')).toMatch(
      /5[,\u202F]000 SWAP\.HIVE.+@eve.+12\.345 HIVE.+7 SWAP\.HIVE/s,
    )
    ;(await wallet.nextPrompt()).approve()
    const message = expect.stringContaining('The likely reason is that the account has only 12.345 HIVE')
    expect(await paying).toMatchObject(failure('wallet_error', { message, mayHaveBroadcast: true }))
    await inspect(popup, 'likely', '[data-status=failed] .notice')
    expect(await textOf(popup, '[data-status=failed] > .notice')).toMatch(/12[.,]345 HIVE/)
  })

  test('a delegation says what it takes away, a proposal what it costs, and a long post why it failed', async () => {
    const { page, wallet, node, account, ...scene } = await bridge.scene({
      wallet: { kind: 'keychain', policy: 'ask' },
    })
    const popup = await openScreen(scene)
    await scene.login()
    node.record([
      ['delegate_vesting_shares', { delegator: account, delegatee: 'bob', vesting_shares: '1487368.413130 VESTS' }],
    ])
    const delegation = page.keychain('Delegation', [account, 'bob', '50.000', 'HP'])
    await inspect(popup, 'lowered-delegation', '[data-stage=pending] > .notice')
    expect(await textOf(popup, '[data-stage=pending] > .notice')).toMatch(/900 HP.+@bob.+850 HP/)
    ;(await wallet.nextPrompt()).reject()
    await delegation

    const dates = { start_date: '2030-01-01T00:00:00', end_date: '2031-01-01T00:00:00' }
    const proposal = page.call('broadcast', { operations: [like('create_proposal', { creator: account, ...dates })] })
    await inspect(popup, 'proposal', '[data-stage=pending] .summary .notice')
    expect(await textOf(popup, '[data-stage=pending] .summary .notice')).toContain('315.000 HBD')
    ;(await wallet.nextPrompt()).reject()
    await proposal

    const post = page.call('broadcast', {
      operations: [like('comment', { author: account, body: 'long '.repeat(14_000) })],
    })
    const prompt = await wallet.nextPrompt()
    await expect.poll(async () => JSON.stringify((await scene.cards())[0].warnings)).toContain('warnTooLong')
    prompt.approve()
    expect(await post).toMatchObject(
      failure('wallet_error', { message: expect.stringContaining('a block holds 65280') }),
    )
  })

  test('a listed site is marked above its QR code', async () => {
    const scene = await bridge.scene()
    const popup = await openScreen(scene)
    // The extension runs only on loopback here, so the user starts this site's login.
    await bridge.command('pairAgain', { origin: 'https://wallet.xn--teemit-2lc.com', account: 'alice' })
    await inspect(popup, 'bad-site', '.bad-site ~ .frame .qr')
    if (BROWSER === 'chrome') expect(await readQrCode(popup)).toMatch(/^has:/)
  })

  test.runIf(isEnglish)(
    'a question opens the popup, a vote reads no list, and the setting keeps nodes unasked',
    async () => {
      const { page, node, account, ...scene } = await bridge.scene({ settings: { lookUps: false } })
      await scene.login()
      await scene.coolDown()
      await page.call('getSessions')
      await bridge.inBackground((global) => {
        const { fetch } = global
        global.fetched = []
        global.fetch = (url, options) => (global.fetched.push(url), fetch.call(global, url, options))
      })
      const fetched = () => bridge.inBackground((global) => global.fetched.join())
      await page.call('broadcast', scene.vote())
      expect(await fetched()).toBe('')
      await page.call('broadcast', scene.transfer())
      await page.bringToFront()
      void page.keychain('SendToken', [account, 'bittres', '5', '', 'BEE'])
      await expect.poll(bridge.isPopupReady).toBe(true)
      expect([await fetched(), node.calls]).toEqual(['/lists/bad-actors.json', Array(2).fill('broadcast_transaction')])
    },
  )
})
