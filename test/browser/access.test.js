import { describe, expect, test } from 'vitest'
import { LINK_ORIGIN } from '../../src/messages/origins.ts'
import { publicKeyOf } from '../../src/sandbox/keyring.ts'
import { openAccess } from '../support/access.js'
import { press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { inWords, patternOf } from '../support/words.js'

const delegation = (delegator, delegatee) => [
  'delegate_vesting_shares',
  { delegator, delegatee, vesting_shares: '2000.000000 VESTS' },
]

/** One of each kind. */
function grantAll(node, name) {
  const { owner, active, posting } = node.account(name)
  owner.account_auths.push(['heir', 1])
  active.key_auths.push([publicKeyOf('mallory', 'active'), 1])
  posting.account_auths.push(['bittres', 1], ['peakd.app', 1])
  const extensions = [{ type: 'recurrent_transfer_pair_id', value: { pair_id: 3 } }]
  const rc = JSON.stringify(['delegate_rc', { from: name, delegatees: ['newbie'], max_rc: 5e9 }])
  node.record([
    ['account_witness_proxy', { account: name, proxy: 'carol' }],
    ['transfer_from_savings', { from: name, to: 'mallory', amount: '900.000 HBD', request_id: 7, memo: '' }],
    [
      'recurrent_transfer',
      { from: name, to: 'gym', amount: '5.000 HBD', memo: '', recurrence: 720, executions: 12, extensions },
    ],
    ['change_recovery_account', { account_to_recover: name, new_recovery_account: 'mallory', extensions: [] }],
    ['custom_json', { id: 'rc', required_auths: [], required_posting_auths: [name], json: rc }],
    delegation(name, 'friend'),
  ])
}

describe.each(['en', 'es'])('in %s', (language) => {
  const { bridge, openScreen, inspect } = useLook({ language }, 'access')
  const say = (key, ...args) => inWords({ key, args }, language)
  const isEnglish = language === 'en'

  async function opened(prepare) {
    const scene = await bridge.scene({ wallet: { kind: 'keychain' }, node: { cache: false } })
    await scene.login()
    prepare(scene.node, scene.account)
    const popup = await openScreen(scene)
    await popup.click('#tab-sessions')
    const access = await openAccess(bridge, popup, '.sessions a.button')
    await access.page.waitForSelector('#urgent[data-read]')
    const kinds = (within) =>
      access.page.$$eval(`${within} .grant`, (items) => items.map(({ dataset }) => dataset.kind))
    return { ...scene, ...access, kinds }
  }

  test('every kind is listed, dangers first, and all that the phone can undo takes two approvals', async () => {
    const { page, node, account, kinds, scan } = await opened(grantAll)
    await expect
      .poll(() => kinds('#urgent'))
      .toEqual(['holder', 'holder', 'key', 'key', 'savings', 'recovery', 'recurrent'])
    await inspect(page, 'access-all', '#urgent')
    expect(await page.$$('[data-kind=recovery] button, [data-to=heir] button')).toEqual([])
    if (!isEnglish) return
    for (const box of await page.$$('.grant:not([data-kind=key]) input')) await box.evaluate((box) => box.click())
    await inspect(page, 'access-chosen', '#undoing')
    expect(await textOf(page, '#undoing')).toContain('2 approvals')
    await press(page, 'Undo selected (7)')
    await scan(LINK_ORIGIN)
    await expect.poll(async () => (await page.$$('.undone')).length).toBe(7)

    await press(page, 'Remove', `[data-to=${publicKeyOf('mallory', 'active')}]`)
    await inspect(page, 'access-question', '#undoing .grave')
    await press(page, 'Send anyway')
    await expect.poll(async () => (await page.$$('.undone')).length).toBe(8)
    await press(page, 'Look')
    await expect.poll(() => kinds('main')).toEqual(['holder', 'recovery', 'key', 'key', 'key'])
    expect([node.transactions.length, node.account(account).posting.account_auths]).toEqual([4, []])
  })

  test('a list that cannot be read is never shown as empty, and a name that nobody has is said to be so', async () => {
    const { page } = await opened((node) =>
      Object.assign(node, { failing: ['get_withdraw_routes'], missing: ['nobody'] }),
    )
    await inspect(page, 'access-unread', '#powerDown .notice')
    expect(await textOf(page, '#powerDown p')).toBe(say('grantsUnread'))
    expect(await textOf(page, '#urgent p')).toMatch(new RegExp(patternOf('grantsIncomplete', language)))
    await page.$eval('[name=account]', (field) => field.select())
    await page.type('[name=account]', ' @Nobody\n')
    await expect.poll(() => textOf(page, '[role=alert]')).toBe(say('grantsNoAccount', 'nobody'))
  })

  test.runIf(isEnglish)(
    '2,500 delegations are read whole and shown in pages, and a rejection undoes nothing',
    async () => {
      const names = Array.from({ length: 2500 }, (_, at) => `friend${at}`)
      const { page, kinds, wallet, scan } = await opened((node, account) =>
        node.record(names.map((name) => delegation(account, name))),
      )
      expect(await textOf(page, '#delegation .actions')).toContain('Showing 50 of 2,500')
      await press(page, 'Show more')
      await expect.poll(() => kinds('#delegation')).toHaveLength(250)
      await page.click('#delegation [name=all]')
      await press(page, 'Undo selected (2,500)')
      wallet.script('approve', 'approve', 'reject')
      await scan(LINK_ORIGIN)
      await expect.poll(() => textOf(page, '#undoing [role=alert]')).toContain('This was not undone.')
      await expect.poll(() => textOf(page, '#undoing')).toMatch(/Undo selected \(2,300\)\s+12 approvals/)
    },
  )

  test('only the first login on a site says that it is the first', async () => {
    const scene = await bridge.scene({ host: `first-${language}` })
    const popup = await openScreen(scene)
    const login = scene.page.call('login', scene.account)
    await inspect(popup, 'first-login', '.first-login')
    await scene.scan()
    await login
    await scene.page.call('logout')
    void scene.page.call('login', scene.account)
    expect(await scene.card('scanning')).toMatchObject({ isFirstLogin: false })
  })
})
