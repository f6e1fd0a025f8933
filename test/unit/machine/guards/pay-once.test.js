import { expect, onTestFinished, test, vi } from 'vitest'
import { MEMO } from '../../../../src/machine/guards/memo.ts'
import { like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'

const HOUR_S = 3600
/** How the phone's node stalls: it delivers 12 s later, or never. */
const [LATE, NEVER] = [0, 4]
const OFFLINE = { failing: ['hived', 'history'] }

test.each([0, 3])('a second press after %i s is asked about, also once the first is found', async (seconds) => {
  const { broadcast, wallet, wait, questions, decide, sent, rows, chain } = scenario()
  const first = await broadcast()
  await wallet('lose')
  await wait(seconds)
  const second = await broadcast()
  expect(questions()).toMatchObject([{ fate: 'onPhone', isHighStakes: true }])
  await wait(20)
  const [{ id }] = chain.transactions
  expect([first().id, questions(), sent()]).toMatchObject([id, [{ fate: 'through', earlier: id }], 1])
  await decide('reuse')
  await wait(1)
  expect([second().id, rows()]).toMatchObject([id, [{ transaction: id, reuses: 1 }]])
})

test('a question that is asked before the network is back stays when the first payment is found', async () => {
  const { broadcast, wallet, wait, restart, setFaults, questions, sent } = scenario({ faults: OFFLINE })
  await broadcast()
  await wallet('stall', LATE)
  await wait(9)
  await restart(HOUR_S)
  const retry = await broadcast()
  expect(questions()).toMatchObject([{ fate: 'unknown' }])
  setFaults({})
  await wait(45)
  expect(questions()).toMatchObject([{ fate: 'through' }])
  await wait(120)
  expect([retry(), sent()]).toMatchObject([{ code: 'cancelled', mayHaveBroadcast: true }, 1])
})

/** A request that showed an error and landed. */
async function landedAfterError(operation) {
  const story = scenario()
  story.keepSessions()
  await story.broadcast(operation)
  await story.wallet('stall', LATE)
  await story.wait(60)
  expect(story.rows()).toMatchObject([{ status: 'approved', hadFailed: 'walletFailed', wasSiteTold: true }])
  return { ...story, look: () => story.dispatch({ type: 'rowSeen', order: 1 }) }
}

test.each([
  ['a payment', transfer()],
  ["an app's action", like('custom_json')],
])('the question about %s outlives the time for which that is remembered', async (_, operation) => {
  const { broadcast, wait, look, questions, sent, host } = await landedAfterError(operation)
  look()
  await wait(580)
  const retry = await broadcast(operation)
  await wait(50)
  expect(questions()).toMatchObject([{ fate: 'through' }])
  await wait(700)
  expect([retry().code, sent(), host.disk.broadcasts.size]).toEqual(['cancelled', 1, 0])
})

test.each([
  ['23 hours later, if the user has not seen its outcome', false, 23 * HOUR_S, true],
  ['25 hours later', false, 25 * HOUR_S, false],
  ['nine minutes after the user saw its outcome', true, 540, true],
  ['eleven minutes after the user saw its outcome', true, 660, false],
])('is a payment that the site thinks failed remembered %s?', async (_, looks, seconds, isAsked) => {
  const { broadcast, wait, restart, look, clear, questions } = await landedAfterError()
  await wait(looks ? HOUR_S : 0)
  if (looks) look()
  await clear()
  await restart(seconds)
  await broadcast()
  expect(questions().length > 0).toBe(isAsked)
})

test.each([
  ['in about 20 s', 18, 0],
  ['in about 30 s', 28, 1],
])('the site hears of a success %s, and asks for the same payment', async (_, seconds, asked) => {
  const { broadcast, approveAndLand, wait, questions } = scenario()
  await broadcast()
  await wait(seconds)
  await approveAndLand()
  await broadcast()
  expect(questions()).toHaveLength(asked)
})

test('a crowd of other requests does not push out a payment whose duplicate is waiting', async () => {
  const { broadcast, wallet, questions, sent } = scenario()
  await broadcast()
  await broadcast()
  await wallet('approve')
  for (let n = 0; n < 210; n++) {
    await broadcast(like('vote', { voter: 'robot', permlink: `p${n}` }), { account: 'robot' })
    await wallet('approve')
  }
  expect([questions().length, sent()]).toEqual([1, 211])
})

test('Send again for one duplicate does not cover another that has been sent since', async () => {
  const { broadcast, wallet, cards, dispatch, flow, questions, sent } = scenario()
  for (let n = 0; n < 3; n++) await broadcast()
  await wallet('approve')
  for (const { id, topic } of cards()) dispatch({ type: 'decide', id, choice: 'send', topic })
  await flow()
  expect([sent(), questions()]).toMatchObject([2, [{ count: 2 }]])
})

const gift = (n) =>
  like('custom_json', { id: 'sm_token_transfer', json: JSON.stringify({ to: 'bob', qty: 5, token: 'DEC', n }) })

test.each([
  ["a game's payment with the posting key, with a new random id", [gift('A'), gift('B')], {}, 1],
  ["an app's action with the posting key", Array(2).fill(like('custom_json')), {}, 2],
  ['a payment in Service Mode', Array(2).fill(transfer({ from: 'robot' })), { account: 'robot' }, 1],
])('duplicates that are made together: %s', async (_, operations, options, expected) => {
  const { broadcast, wallet, cards, sent } = scenario({ isUnattended: true })
  for (const operation of operations) await broadcast(operation, options)
  if (expected === 2) expect(cards()[1].warnings).toContainEqual(expect.objectContaining({ key: 'warnTwin' }))
  await wallet('approve')
  expect(sent()).toBe(expected)
})

test('a vote that showed an error and landed, an unvote and the same vote are all just sent', async () => {
  const { broadcast, wallet, cards, chain } = await landedAfterError(like('vote'))
  await broadcast(like('vote', { weight: 0 }))
  await wallet('approve')
  const again = await broadcast(like('vote'))
  expect(cards()).toMatchObject([{ stage: 'pending', warnings: [] }])
  await wallet('approve')
  expect(again().id).toBe(chain.transactions[2].id)
})

test.each([
  ['the same permlink', 're', 'ok'],
  ['another permlink', 're-2', 'cancelled'],
])('with confirm, a retry with %s is not sent again', async (_, permlink, code) => {
  const patch = (permlink) => like('comment', { permlink, body: '@@ -1,4 +1,5 @@\n+a' })
  const { broadcast, decide, wait, rows, sent } = await landedAfterError(patch('re'))
  const retry = await broadcast(patch(permlink), { confirm: true })
  await decide('reuse')
  await wait(5)
  expect([retry().code, sent(), rows().filter(({ status }) => status === 'approved').length]).toEqual([code, 1, 1])
})

test('a transaction to sign that repeats a doubtful payment is asked about', async () => {
  const { call, questions } = await landedAfterError()
  const transaction = { ref_block_num: 1, ref_block_prefix: 1, expiration: '2030-01-01', operations: [transfer()] }
  await call('signTransaction', { account: 'alice', transaction })
  expect(questions()).toMatchObject([{ about: 'retry', fate: 'through', earlier: undefined }])
})

/** A site that pays through Keychain's API, in a browser that has a desktop wallet. */
function besideDesktop(username = 'alice') {
  const story = scenario()
  const args = { request_id: 1, before: [username, 'bob', '100.000', '', 'HIVE'], after: [] }
  function choose(signer) {
    const choices = [{ origin: 'https://a.test', signer }]
    story.dispatch({ type: 'settings', settings: { ...story.host.engine.state.settings, choices } })
  }
  async function pay(signer) {
    choose(signer)
    const routed = await story.call('whoSigns', `requestTransfer ${JSON.stringify(args)}`)
    return routed.reply()?.value === 'phone' ? story.call('requestTransfer', args) : routed
  }
  const report = (said, call) => story.call('desktopAnswered', `${said} ${call.reply().value.payment}`)
  return { ...story, pay, report, choose, args }
}

test.each([
  ['reuse', { success: true }],
  ['send', { payment: expect.any(String) }],
])(
  'after an error from the phone, the desktop wallet gets the same payment only on Send again: %s',
  async (choice, value) => {
    const { pay, wallet, wait, questions, decide, rows } = besideDesktop()
    await pay('phone')
    await wallet('stall', LATE)
    await wait(30)
    const retry = await pay('desktop')
    expect([retry.reply(), questions()]).toMatchObject([undefined, [{ fate: 'through' }]])
    await decide(choice)
    await wait(1)
    expect([retry.reply().value, rows().length]).toMatchObject([value, 1])
  },
)

test.each([
  ['did not answer', 'alice', undefined, 1],
  ['did not answer a call that names no account', null, undefined, 1],
  ['refused it', 'alice', 'refused', 0],
  ['made it promptly', 'alice', 'succeeded', 0],
])('the phone is asked for a payment after the desktop wallet %s', async (_, username, said, asked) => {
  const { pay, report, questions, dispatch, sent } = besideDesktop(username)
  if (!username) dispatch({ type: 'logout', origin: 'https://a.test', account: 'robot' })
  const first = await pay('desktop')
  if (said) await report(said, first)
  await pay('phone')
  expect([questions(), sent()]).toMatchObject([Array(asked).fill({ fate: 'desktop' }), 1 - asked])
})

test('someone who only uses the desktop wallet is asked nothing, and no node or row learns of it', async () => {
  const { pay, wait, cards, rows, chain } = besideDesktop()
  for (let n = 0; n < 3; n++) expect((await pay('desktop')).reply().value).toHaveProperty('payment')
  await wait(600)
  expect([cards(), rows(), chain.reads]).toEqual([[], [], []])
})

test('a payment that the desktop wallet may have made is not credited to the one that failed on the phone', async () => {
  const { pay, wallet, wait, decide, chain, rows } = besideDesktop()
  await pay('phone')
  await wallet('stall', NEVER)
  await pay('desktop')
  await decide('send')
  await wait(5)
  chain.add([transfer()])
  await wait(900)
  expect(rows()).toMatchObject([{ status: 'failed', finding: { is: 'unclear' } }])
})

test("a retry counts from the site's call, though the first one's success arrives while it is being routed", async () => {
  const { pay, call, wallet, questions, args } = besideDesktop()
  await pay('phone')
  await call('whoSigns', `requestTransfer ${JSON.stringify(args)}`)
  await wallet('approve')
  await call('requestTransfer', args)
  expect(questions()).toMatchObject([{ fate: 'reported' }])
})

test('a guard that throws fails its request, which is never sent', async () => {
  const { broadcast, wait, sent, rows } = scenario()
  const broken = vi.spyOn(MEMO, 'rule').mockImplementation(() => {
    throw new Error('A bug')
  })
  onTestFinished(() => broken.mockRestore())
  const call = await broadcast()
  broken.mockRestore()
  await wait(60)
  expect([call(), sent()]).toMatchObject([{ code: 'unsupported', mayHaveBroadcast: false }, 0])
  expect(rows()).toMatchObject([{ failure: { reason: 'checkFailed' } }])
})

test('a fault after the machine has taken a call does not tell the site that nothing was sent', async () => {
  let isBroken = false
  const afterEvent = ({ requests }) => {
    if (isBroken && requests.size > 0) throw ((isBroken = false), new Error('A bug'))
  }
  const { tabs, flow, wait, approveAndLand } = scenario({ plant: { afterEvent } })
  isBroken = true
  const call = tabs.make('broadcast', { account: 'alice', operations: [transfer()] })
  await expect(flow()).rejects.toThrow('A bug')
  await wait(1)
  await approveAndLand()
  expect(call.reply).toMatchObject({ type: 'result' })
})

test("a retry that is made in the same millisecond as the earlier one's success is asked about", async () => {
  const { broadcast, network, tabs, flow, questions } = scenario({ settings: { lookUps: false } })
  await broadcast()
  network.walletAnswers('approve', 0)
  network.appReads()
  // The success has left the background, and has not reached the page.
  tabs.make('broadcast', { account: 'alice', operations: [transfer()] })
  await flow()
  expect(questions()).toMatchObject([{ fate: 'reported' }])
})
