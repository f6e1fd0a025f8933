import { expect, test, vi } from 'vitest'
import { createCommands } from '../../../../src/background/popup/commands.ts'
import { resendableIn } from '../../../../src/machine/view.ts'
import { scenario, transfer } from '../../../support/scenario.js'

vi.mock('../../../../src/background/browser.ts', () => ({ browser: {} }))

const vote = (permlink = 'post', weight = 10000) => ['vote', { voter: 'alice', author: 'bob', permlink, weight }]
const action = (id, json) => [
  'custom_json',
  { required_auths: [], required_posting_auths: ['alice'], id, json: JSON.stringify(json) },
]
const FOLLOW = action('follow', ['follow', { follower: 'alice', following: 'bob', what: ['blog'] }])
const REBLOG = action('follow', ['reblog', { account: 'alice', author: 'bob', permlink: 'post' }])
const GAME_PAYMENT = action('sm_token_transfer', { to: 'bob', qty: 5, token: 'DEC' })
const LOGIN = { origin: 'https://a.test', account: 'alice' }

function story(options) {
  const world = scenario(options)
  return {
    ...world,
    offers: () => resendableIn(world.host.engine.state).map(({ order }) => order),
    async command(name, input) {
      createCommands({ engine: world.host.engine, showResent: () => undefined })[name](input)
      await world.wait(0.1)
    },
  }
}

test('advice comes in steps', async () => {
  const { broadcast, wait, cards } = story()
  await broadcast(vote())
  const steps = []
  for (let n = 0; n < 4; n++) {
    steps.push(cards()[0].advice)
    await wait(15)
  }
  expect(steps).toEqual(['open', 'open', 'reopen', 'pair'])
})

test('a vote carries on after pairing again, and its call gets the answer', async () => {
  const { broadcast, cards, command, wallet, wait, network, rows } = story()
  const call = await broadcast(vote())
  expect(cards()).toMatchObject([{ carriesOn: true }])
  await command('pairAgain', { ...LOGIN, id: cards()[0].id })
  await wait(50)
  expect([call(), cards().map(({ stage }) => stage)]).toEqual([undefined, ['scanning', 'queued']])
  // A harmless request is the only kind that may be sent twice.
  network.sent.clear()
  await wallet('approve', -1)
  await wait(4)
  await wallet('approve', -1)
  expect(call()).toMatchObject({ code: 'ok' })
  expect(rows().map(({ status }) => status)).toEqual(['approved', 'approved'])
})

test('a vote that was sent twice is never said not to have gone through', async () => {
  const { broadcast, cards, command, wallet, wait, network, rows } = story()
  await broadcast(vote())
  await command('pairAgain', { ...LOGIN, id: cards()[0].id })
  network.sent.clear()
  await wallet('approve', -1)
  await wait(400)
  expect(rows().at(-1)).toMatchObject({ status: 'expired', finding: { is: 'unclear' } })
})

test.each([
  ['a transfer', transfer()],
  ["a game's payment with the posting key", GAME_PAYMENT],
  ['an app action', action('game', { move: 1 })],
])('%s does not carry on, and gets no Send again', async (_, operation) => {
  const { broadcast, cards, command, wallet, wait, sent, offers } = story()
  const call = await broadcast(operation)
  expect(cards()).toMatchObject([{ carriesOn: false }])
  await command('pairAgain', { ...LOGIN, id: cards()[0].id })
  await wallet('approve', -1)
  await wait(100)
  expect([call(), sent()]).toEqual([expect.objectContaining({ code: 'cancelled', mayHaveBroadcast: true }), 1])

  const other = story()
  await other.broadcast(operation)
  await other.wait(80)
  expect([other.rows()[0].status, other.offers(), offers()]).toEqual(['expired', [], []])
})

test('Cancel all sends none of the queue to the phone', async () => {
  const { broadcast, cards, command, wait, sent } = story()
  const calls = [await broadcast(vote('a')), await broadcast(vote('b')), await broadcast(transfer())]
  await command('cancelAll', { ids: cards().map(({ id }) => id) })
  await wait(10)
  expect([calls.map((call) => call().code), sent(), cards()]).toEqual([Array(3).fill('cancelled'), 1, []])
})

test('expired votes, follows and reblogs are sent again once, singly or together, also after a restart', async () => {
  const { broadcast, wait, restart, offers, command, cards } = story()
  for (const operation of [vote(), FOLLOW, REBLOG]) await broadcast(operation)
  await wait(230)
  await restart(60)
  const orders = offers()
  expect(orders).toHaveLength(3)
  await command('resend', { orders: [orders[1]] })
  expect(offers()).toEqual([orders[0], orders[2]])
  await command('resend', { orders })
  await command('resend', { orders })
  expect(cards().map(({ summary }) => summary[0].key)).toEqual(['appFollow', 'opVote', 'appReblog'])
})

test.each([
  ['the user has changed that vote since', ({ broadcast }) => broadcast(vote('post', 0))],
  ['the activity is cleared', ({ clear }) => clear()],
  ['the site is blocked', ({ command }) => command('block', LOGIN)],
  ['a day has passed', ({ restart }) => restart(86_400)],
])('Send again is withdrawn when %s', async (_, happen) => {
  const world = story()
  await world.broadcast(vote())
  await world.wait(70)
  expect(world.offers()).toHaveLength(1)
  await happen(world)
  expect(world.offers()).toEqual([])
})

test('an expired vote is not offered while a later vote on the same post is waiting', async () => {
  const { broadcast, wait, offers, rows } = story()
  await broadcast(vote())
  await broadcast(vote('post', 0))
  await wait(70)
  expect([rows()[0].status, offers()]).toEqual(['expired', []])
})

test('the tip about prompts comes with the fourth vote that waits, and only with that', async () => {
  const { broadcast, wait, wallet, cards } = story()
  const tips = []
  for (const seconds of [0, 2, 2, 0, 2, 2, 2]) {
    await broadcast(vote(`post-${tips.length}`))
    await wait(seconds)
    tips.push(cards()[0].tip)
    await wallet('approve', -1)
  }
  expect(tips).toEqual([undefined, undefined, undefined, undefined, undefined, 'tipNoPrompt', undefined])
})

test("the tip about a session's length is by the code until a pairing has succeeded", async () => {
  const { command, cards, wallet, restart } = story()
  await command('pairAgain', LOGIN)
  expect(cards()[0].tip).toBe('tipValidity')
  await wallet('approve', -1)
  await restart(10)
  await command('pairAgain', LOGIN)
  expect(cards()).toMatchObject([{ stage: 'scanning', tip: undefined }])
})

const voteOn = (permlink) => ['vote', { voter: 'alice', author: 'bob', permlink, weight: 100 }]

test('votes carry on when their page is left, and a queued payment does not', async () => {
  const { broadcast, tabs, approveAndLand, chain, rows } = story()
  for (const permlink of ['a', 'b', 'c', 'd']) await broadcast(voteOn(permlink))
  await broadcast()
  tabs.leave(0, true)
  for (let left = 4; left > 0; left--) await approveAndLand()
  expect(chain.transactions.map(({ operations }) => operations[0][1].permlink)).toEqual(['a', 'b', 'c', 'd'])
  expect(rows().filter(({ failure }) => failure)).toMatchObject([
    { isHighStakes: true, failure: { reason: 'pageClosed' } },
  ])
})

test('a vote that expired sets the badge, and its row waits once it is sent again', async () => {
  const { broadcast, wait, host, offers, command, cards } = story()
  await broadcast(voteOn('a'))
  await wait(75)
  const orders = offers()
  expect([orders.length, host.engine.state.meta.news]).toEqual([1, orders])
  await command('resend', { orders })
  expect(cards()).toMatchObject([{ resends: orders[0] }])
})
