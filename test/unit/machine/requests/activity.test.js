import { expect, test } from 'vitest'
import { cancelledOnPhone } from '../../../../src/background/popup/cards.ts'
import { like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'

const HOUR_S = 3600
/** The phone's node delivers 55 s later. */
const VERY_LATE = 2

async function crowd({ broadcast, wallet }, count) {
  for (let n = 0; n < count; n++) {
    await broadcast(like('vote', { voter: 'robot', permlink: `p${n}` }), { account: 'robot' })
    await wallet('approve')
  }
}

test('the last 200 rows are kept, also across a restart', async () => {
  const story = scenario({ settings: { lookUps: false } })
  await crowd(story, 150)
  await story.restart(1)
  await crowd(story, 60)
  await story.wait(700)
  expect(story.rows().map(({ order }) => order)).toEqual(Array.from({ length: 200 }, (_, at) => 11 + at))
})

test.each([
  ['Clear', ({ clear }) => clear()],
  ['210 newer rows', (story) => crowd(story, 210)],
])('a doubtful payment keeps its row through %s, and is news when it lands', async (_, meanwhile) => {
  const story = scenario()
  const { broadcast, wallet, wait, host, chain } = story
  await broadcast()
  await wallet('stall', VERY_LATE)
  await wait(9)
  await meanwhile(story)
  expect(host.disk.activity.get(1)).toMatchObject({ status: 'failed', finding: { is: 'looking' } })
  await wait(HOUR_S)
  expect(host.disk.activity.get(1)).toMatchObject({ transaction: chain.transactions[0].id })
  expect(host.disk.meta.hasNews).toBe(true)
})

test.each([
  ["an old vote's row goes with the record that kept it", like('vote'), [false, 200]],
  ["a payment's row stays", transfer(), [true, 201]],
])('%s', async (_, operation, expected) => {
  const story = scenario()
  await story.broadcast(operation)
  await story.wallet('stall', VERY_LATE)
  await story.wait(9)
  await crowd(story, 200)
  await story.wait(25 * HOUR_S)
  expect([story.host.disk.activity.has(1), story.rows().length]).toEqual(expected)
})

test('payments that a site withdraws before they are sent cannot push out the record', async () => {
  const { broadcast, wallet, requests, dispatch, wait, rows } = scenario()
  await broadcast()
  await broadcast(transfer({ memo: 'never sent' }))
  dispatch({ type: 'abort', id: requests()[1].id })
  await wallet('approve')
  await wait(7)
  expect(rows().map(({ status, isHighStakes, isOnRecord }) => [status, isHighStakes, isOnRecord])).toEqual([
    ['cancelled', true, undefined],
    ['approved', true, true],
  ])
})

test.each(['approve', 'fail'])('after Clear nothing stored names a receiver or an amount: %s', async (answer) => {
  const { call, decide, wallet, wait, tabs, clear, host, requests, dispatch } = scenario()
  const json = JSON.stringify({ to: 'bittres', qty: 4321.5, token: 'DEC' })
  const before = ['alice', 'sm_token_transfer', 'Posting', json, 'Pay 4321.5 to bittres']
  await call('requestCustomJson', { request_id: 1, before })
  await decide('send')
  dispatch({ type: 'preflight', id: requests()[0].id, preflight: [{ is: 'receiver', name: 'bittres' }] })
  tabs.leave(0, true)
  await wallet(answer)
  await wait(240)
  const stored = () => JSON.stringify(host.disk, (_, value) => (value instanceof Map ? [...value.values()] : value))
  expect([host.disk.requests.size, stored()]).toEqual([1, expect.stringMatching(/bittres/)])
  await clear()
  expect(stored()).not.toMatch(/bittres|4321\.5/)
})

test('a cancelled payment is still on the phone, and its one row tells the rest if it is approved there', async () => {
  const { broadcast, wallet, wait, dispatch, requests, rows, host, chain } = scenario()
  const call = await broadcast()
  dispatch({ type: 'cancel', id: requests()[0].id })
  await wait(1)
  expect([call().code, cancelledOnPhone(host.engine.state)]).toEqual(['cancelled', [rows()[0].order]])
  await wallet('approve')
  const row = { status: 'approved', hadFailed: 'userCancelled', wasSiteTold: true }
  expect(rows()).toMatchObject([{ ...row, transaction: chain.transactions[0].id }])
  expect([cancelledOnPhone(host.engine.state), host.disk.meta.hasNews]).toEqual([[], true])
})

test("a cancelled request is not said to be on Keychain Mobile's screen once the next has replaced it", async () => {
  const { broadcast, wait, dispatch, requests, host, sent } = scenario()
  await broadcast()
  dispatch({ type: 'cancel', id: requests()[0].id })
  await broadcast(transfer({ amount: '2.000 HIVE' }))
  await wait(5)
  expect([sent(), cancelledOnPhone(host.engine.state)]).toEqual([2, []])
})

test('a site whose page had gone is not said to have been told of the failure', async () => {
  const { broadcast, wallet, wait, tabs, rows } = scenario()
  await broadcast()
  tabs.leave(0, true)
  await wallet('stall', VERY_LATE)
  await wait(90)
  expect(rows()).toMatchObject([{ status: 'approved', wasSiteTold: false }])
})

test.each([
  ['approve', 'approved'],
  ['reject', 'rejected'],
])(
  'after Log out a payment is still on the phone, with no key kept, and its row follows: %s',
  async (answer, status) => {
    const { broadcast, wallet, wait, flow, dispatch, rows, host } = scenario()
    const { key, token } = host.engine.state.sessions.get('https://a.test').get('alice')
    const call = await broadcast()
    dispatch({ type: 'logout', origin: 'https://a.test' })
    await flow()
    await wait(1)
    expect([call().code, cancelledOnPhone(host.engine.state)]).toEqual(['cancelled', [rows()[0].order]])
    expect(JSON.stringify([...host.disk.requests.values()])).not.toMatch(new RegExp(`"${key}"|${token}`))
    await wallet(answer)
    expect([rows()[0].status, cancelledOnPhone(host.engine.state)]).toEqual([status, []])
  },
)
