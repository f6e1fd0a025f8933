import { expect, test } from 'vitest'
import { foreignLoginIn } from '../../../../src/hive/signing/login-texts.ts'
import { scenario } from '../../../support/scenario.js'

const ofKit = (login) => JSON.stringify({ login, account: 'alice', nonce: 'n', issued: '2027-01-01T00:00:00Z' })
const forApp = (app) => JSON.stringify({ signed_message: { type: 'code', app }, authors: ['alice'], timestamp: 1 })
const asBuffer = (text) => JSON.stringify(Buffer.from(text))

test.each([
  [ofKit('https://shop.com'), undefined],
  [ofKit('https://bank.com'), 'certain https://bank.com'],
  [asBuffer(ofKit('https://bank.com')), 'certain https://bank.com'],
  [forApp('ecency.app'), 'app ecency.app'],
  [forApp(undefined), 'app '],
  [forApp('com'), 'app com'],
  [forApp('shop.com'), undefined],
  ['Log in to Bank.com. Nonce: 17', 'possible bank.com'],
  ['{"uri":"https:\\/\\/bank.example\\/login"}', 'possible bank.example'],
  ['Log in to myshop.com', 'possible myshop.com'],
  ['Log in to api.shop.com. Terms: https://docs.example/terms', undefined],
  ['alice.app1700000000', undefined],
  ['{"user":"alice.app","ref":"@peakd.app","token":"eyJhbGc.eyJzdWI.SflKxw","version":"1.2.3"}', undefined],
])('on shop.com, whose login is %s?', (text, expected) => {
  const found = foreignLoginIn(text, 'https://shop.com', 'alice.app')
  expect(found && `${found.is} ${found.name}`).toBe(expected)
})

test("an app's own site is known, and a look-alike of it is not", () => {
  const sites = ['https://ecency.com', 'https://ecency.app', 'https://ecency.com.evil.test']
  expect(sites.map((site) => foreignLoginIn(forApp('ecency.app'), site)?.is)).toEqual([undefined, 'app', 'app'])
})

const WAYS = [
  ['with a session', (challenge) => ['signChallenge', { account: 'alice', challenge }]],
  ['inside a pairing', (challenge) => ['login', { account: 'alice', challenge, fresh: true }]],
  ['through Keychain', (text) => ['requestSignBuffer', { request_id: 1, before: ['carol', text, 'Posting'] }]],
]

test.each(WAYS)("another site's login text is refused %s", async (_, way) => {
  const { call, network, rows } = scenario()
  const ended = await call(...way(ofKit('https://bank.test')))
  expect([ended().code, network.lastNonce, rows()]).toMatchObject([
    'unsupported',
    0,
    [{ failure: { reason: 'otherSiteLogin' } }],
  ])
})

test.each(WAYS)('one that may be is asked about %s, before anything is sent', async (_, way) => {
  const { call, cards, decide, wait } = scenario()
  await call(...way('Log in to bank.com'))
  await wait(30)
  expect(cards()).toMatchObject([
    { stage: 'asking', code: undefined, question: { concerns: [{ key: 'concernOtherSite' }] } },
  ])
  await decide('send')
  expect(cards()[0].stage).toMatch(/^(pending|scanning)$/)
})

test('a yes holds for that site and that app, until Activity is cleared', async () => {
  const { call, decide, wallet, wait, restart, questions, clear } = scenario()
  const isAsked = async (app, from) => {
    await call('signChallenge', { account: 'alice', challenge: forApp(app) }, from)
    const asked = questions().length > 0
    await wait(70)
    return asked
  }
  await call('signChallenge', { account: 'alice', challenge: forApp('ecency.app') })
  await decide('send')
  await wallet('reject')
  await restart(1)
  const asked = [await isAsked('ecency.app'), await isAsked('peakd.app'), await isAsked('ecency.app', { tab: 2 })]
  await clear()
  expect([...asked, await isAsked('ecency.app')]).toEqual([false, true, true, true])
})
