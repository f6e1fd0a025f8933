// A retry is known by the money that it moves.
import { expect, test } from 'vitest'
import { LINK_ORIGIN } from '../../../../src/messages/origins.ts'
import { OPEN_LINK } from '../../../../src/messages/page.ts'
import { engine, like } from '../../../support/operations.js'
import { OTHER_SITE, scenario, transfer } from '../../../support/scenario.js'

/** How the phone's node stalls: it delivers 12 s later. */
const LATE = 0

const invoice = (memo, changes) => transfer({ to: 'shop', amount: '12.500 HBD', memo, ...changes })
const FIRST = invoice('table 4 a1b2')
/** The one form that Keychain takes. */
const encodedLinkTo = (memo) => `op/${Buffer.from(JSON.stringify(invoice(memo))).toString('base64url')}`
const linkTo = (memo) => `transfer?to=shop&amount=12.5 HBD&memo=${memo}`
const besideDesktop = { hasDesktopWallet: true, choices: [{ origin: 'https://a.test', signer: 'desktop' }] }

async function landedAfterError(pay = ({ broadcast }) => broadcast(FIRST), options) {
  const story = scenario(options)
  await pay(story)
  await story.wallet('stall', LATE)
  await story.wait(30)
  expect(story.rows()).toMatchObject([{ status: 'approved', hadFailed: 'walletFailed' }])
  return story
}

async function paid(story, pay) {
  const call = await pay
  await story.wallet('approve')
  await story.wait(8)
  return call
}

test.each([
  ['with a new memo', ({ broadcast }) => broadcast(invoice('table 4 c3d4'))],
  ['from another site', ({ broadcast }) => broadcast(FIRST, {}, OTHER_SITE)],
  ['by a link', ({ openLink }) => openLink(linkTo('table 4 c3d4'))],
  ['from savings', ({ broadcast }) => broadcast(like('transfer_from_savings', FIRST[1]))],
  ['in a batch', ({ broadcast }) => broadcast(FIRST, { operations: [transfer(), FIRST] })],
])('a payment that showed an error and landed is tried again %s', async (_, retry) => {
  const story = await landedAfterError()
  const call = await retry(story)
  const other = { origin: 'https://a.test', movement: { to: 'shop', amount: '12.500', asset: 'HBD' } }
  expect(story.questions()).toMatchObject([{ fate: 'through', earlier: undefined, other }])
  await story.decide('reuse')
  await story.wait(1)
  expect([story.sent(), story.rows().length]).toEqual([1, 1])
  expect(JSON.stringify(call.reply())).not.toContain(story.chain.transactions[0].id)
})

test.each([
  ['amount', { amount: '12.501 HBD' }],
  ['coin', { amount: '12.500 HIVE' }],
  ['receiver', { to: 'grocer' }],
  ['payer', { from: 'carol' }],
])('a payment with another %s is no retry of it', async (_, changes) => {
  const { broadcast, sent } = await landedAfterError()
  await broadcast(invoice('table 4 a1b2', changes))
  expect(sent()).toBe(2)
})

test("a token's amount is compared as a number", async () => {
  const pay = (quantity, memo) => engine('tokens transfer', { symbol: 'LEO', to: 'shop', quantity, memo })
  const { broadcast, questions } = await landedAfterError(({ broadcast }) => broadcast(pay('2.50', 'a')))
  await broadcast(pay('2.5', 'b'))
  expect(questions()).toMatchObject([{ about: 'retry' }])
})

test('a link that showed an error and landed is known when the site asks for the same money', async () => {
  const { broadcast, questions } = await landedAfterError(({ openLink }) => openLink(linkTo('a1b2')))
  await broadcast(FIRST)
  expect(questions()).toMatchObject([{ fate: 'through', other: { origin: LINK_ORIGIN } }])
})

test("the same link on another site is not given the first one's transaction", async () => {
  const link = `${linkTo('a1b2')}&redirect_uri=https://shop.test/{{id}}`
  const { openLink, questions, decide, chain } = await landedAfterError(({ openLink }) => openLink(link))
  const elsewhere = await openLink(link, OTHER_SITE)
  await decide('reuse')
  await openLink(link)
  expect(questions()).toMatchObject([{ earlier: chain.transactions[0].id }])
  expect(elsewhere.reply().value).toEqual({})
})

test('a success counts only for the site that was told of it', async () => {
  const story = await landedAfterError()
  const { broadcast, decide, questions, sent } = story
  await broadcast(FIRST)
  await decide('reuse')
  await broadcast(invoice('c3d4'), {}, OTHER_SITE)
  expect(questions()).toHaveLength(1)
  await decide('reuse')
  await broadcast(invoice('table 9'))
  expect([questions(), sent()]).toEqual([[], 2])
})

test('equal invoices with different memos go unasked when nothing is in doubt', async () => {
  const story = scenario()
  await paid(story, story.broadcast(invoice('1')))
  await paid(story, story.broadcast(invoice('2')))
  await paid(story, story.broadcast(invoice('3'), {}, OTHER_SITE))
  await paid(story, story.openLink(linkTo('4')))
  await paid(story, story.openLink(linkTo('5')))
  await story.broadcast(invoice('6'))
  await paid(story, story.broadcast(invoice('7')))
  await story.wallet('approve')
  expect(story.chain.transactions).toHaveLength(7)
})

test('the very same payment from another site is asked about, though the first site was told', async () => {
  const story = scenario()
  await paid(story, story.broadcast(FIRST))
  await story.broadcast(FIRST, {}, OTHER_SITE)
  expect(story.questions()).toMatchObject([{ fate: 'through', earlier: undefined }])
})

test('a second press that makes a new memo is asked about while the first is on the phone', async () => {
  const { broadcast, questions } = scenario()
  await broadcast(invoice('a1b2'), {}, { gesture: 'first' })
  await broadcast(invoice('c3d4'), {}, { gesture: 'second' })
  expect(questions()).toMatchObject([{ fate: 'onPhone' }])
})

async function askToSign(story, expiration = '2037-01-01') {
  const transaction = { ref_block_num: 1, ref_block_prefix: 1, expiration, operations: [FIRST] }
  const call = await story.call('signTransaction', { account: 'alice', transaction })
  const bytes = JSON.stringify(Buffer.from('mark-1'))
  story.dispatch({ type: 'decide', id: story.cards()[0].id, choice: 'send', bytes })
  await story.flow()
  return call
}

test.each([
  ['was signed', 'approve', undefined, [{ fate: 'signed' }]],
  ['was never signed', 'fail', undefined, []],
  ['had expired when it was signed', 'approve', '2020-01-01', []],
])('a payment for the site to send %s, and is then asked for again', async (_, answer, expiration, asked) => {
  const story = scenario({ settings: { signActive: true } })
  const signing = await askToSign(story, expiration)
  await story.wallet(answer)
  expect(signing().code).toBe(answer === 'approve' ? 'ok' : 'wallet_error')
  await story.restart(3600)
  await story.broadcast(invoice('c3d4'))
  expect([story.questions(), story.rows()[0].finding, story.chain.reads]).toMatchObject([asked, undefined, []])
})

test('a transaction that the desktop wallet has signed is remembered too, though it reports a success', async () => {
  const { call, broadcast, questions } = scenario({ settings: besideDesktop })
  const transaction = { ref_block_num: 1, ref_block_prefix: 1, expiration: '2037-01-01', operations: [FIRST] }
  const args = { request_id: 1, before: ['alice', transaction, 'Active'] }
  const routed = await call('whoSigns', `requestSignTx ${JSON.stringify(args)}`)
  await call('desktopAnswered', `succeeded ${routed.reply().value.payment}`)
  await broadcast(invoice('c3d4'))
  expect(questions()).toMatchObject([{ fate: 'desktop' }])
})

test('a link that went to the desktop wallet is remembered, and goes there again unasked', async () => {
  const { openLink, broadcast, questions } = scenario({ settings: besideDesktop })
  for (const memo of ['a1b2', 'a1b2'])
    expect((await openLink(encodedLinkTo(memo))).reply().value).toEqual({ isPassedOn: true })
  await broadcast(FIRST, {}, OTHER_SITE)
  expect(questions()).toMatchObject([{ fate: 'desktop', count: 2 }])
})

test('a link does not go to the desktop wallet while the phone may have paid it', async () => {
  const { openLink, decide } = await landedAfterError(undefined, { settings: besideDesktop })
  const opened = await openLink(encodedLinkTo('c3d4'))
  expect(opened.reply()).toBeUndefined()
  await decide('send')
  expect(opened.reply().value).toEqual({ isPassedOn: true })
})

const transferCall = { request_id: 1, before: ['alice', 'shop', '12.500', '', 'HBD'] }

test.each([
  ['call', 'whoSigns', `requestTransfer ${JSON.stringify(transferCall)}`, { success: false, mayHaveBroadcast: false }],
  ['link', OPEN_LINK, ` hive://sign/${encodedLinkTo('a')}`, {}],
])('a %s does not go to the desktop wallet if its record cannot be stored', async (_, method, args, value) => {
  const { tabs, host, flow, wait, broadcast, questions } = scenario({ settings: besideDesktop })
  await wait(1)
  const call = tabs.make(method, args)
  while (tabs.exchange());
  host.finishWrite(false)
  await flow()
  expect([call.reply.value, call.reply.value.payment, call.reply.value.isPassedOn]).toMatchObject([
    value,
    undefined,
    undefined,
  ])
  await broadcast(FIRST)
  expect(questions()).toEqual([])
})

test.each([
  ['a delegation', like('delegate_vesting_shares')],
  ['a witness vote', like('account_witness_vote')],
  ['a proposal vote', like('update_proposal_votes')],
  ['a proxy', like('account_witness_proxy')],
  ['a route', like('set_withdraw_vesting_route', { percent: 0 })],
])('%s only sets a state, so the same one again is just sent', async (_, operation) => {
  const { broadcast, cards } = await landedAfterError(({ broadcast }) => broadcast(operation))
  await broadcast(operation)
  expect(cards()).toMatchObject([{ stage: 'pending', warnings: [] }])
})

test('delegate 50, delegate 0 and delegate 50 by links all reach the chain', async () => {
  const story = scenario()
  for (const vests of [50, 0, 50])
    await paid(story, story.openLink(`delegate_vesting_shares?delegatee=bob&vesting_shares=${vests} VESTS`))
  expect(story.chain.transactions.map(({ operations }) => parseInt(operations[0][1].vesting_shares))).toEqual([
    50, 0, 50,
  ])
})

test("Don't pay again adds no row, also before the first is found", async () => {
  const { broadcast, wallet, wait, decide, rows } = scenario()
  await broadcast(FIRST)
  await wallet('stall', LATE)
  const retry = await broadcast(FIRST)
  await decide('reuse')
  await wait(30)
  expect([retry(), rows()]).toMatchObject([{ code: 'cancelled', mayHaveBroadcast: true }, [{ status: 'approved' }]])
})

test('in Service Mode a second press is asked about, and fails if nobody answers', async () => {
  const { broadcast, wallet, wait, sent } = scenario({ isUnattended: true })
  const pay = () => broadcast(invoice('', { from: 'robot' }), { account: 'robot' })
  await pay()
  const second = await pay()
  await wallet('approve')
  await wait(70)
  expect([second().code, sent()]).toEqual(['cancelled', 1])
})
