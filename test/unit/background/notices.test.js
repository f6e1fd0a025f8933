import { expect, test, vi } from 'vitest'
import { createNotices } from '../../../src/background/pages/notices.ts'
import { FOLLOW_NOTICE } from '../../../src/messages/page.ts'
import { engine, like } from '../../support/operations.js'
import { OTHER_SITE, scenario, transfer } from '../../support/scenario.js'

vi.mock('../../../src/background/browser.ts', () => ({ browser: { scripting: { executeScript: async () => {} } } }))

/** `latest()` gives the names of the messages in the notice that the page was last sent. */
function story() {
  let review
  const world = scenario({ plant: { afterEvent: () => review?.() } })
  const sent = []
  const page = { caller: { tabId: 1 }, post: ({ notice }) => sent.push(notice) }
  const calls = {
    [Symbol.iterator]: () => [...world.host.pages.openCalls.keys()].map((id) => [id, page]).values(),
  }
  review = createNotices({ state: world.host.engine.state, dispatch() {} }, calls).review
  async function latest() {
    world.dispatch({ type: 'tick' })
    await Promise.resolve()
    const notice = sent.at(-1)
    return (
      notice && [notice.status, notice.about.key, ...[...notice.lines, ...(notice.asides ?? [])].map(({ key }) => key)]
    )
  }
  /** What the notice that is still up learns when it asks. */
  async function followed(from) {
    const { value } = (await world.call(FOLLOW_NOTICE, sent.at(-1).follows, from)).reply()
    return value && [value.status, ...value.lines.map(({ key }) => key)]
  }
  return { ...world, latest, followed }
}

test('its advice comes in steps, and an expired payment is never called failed', async () => {
  const { broadcast, wait, latest } = story()
  await broadcast()
  const seen = [await latest()]
  for (const seconds of [2, 20, 20, 30]) {
    await wait(seconds)
    seen.push(await latest())
  }
  expect(seen).toEqual([
    undefined,
    ['stage_pending', 'opTransfer'],
    ['stage_pending', 'opTransfer', 'advise_reopen'],
    ['stage_pending', 'opTransfer', 'noticePairAgain'],
    ['status_unconfirmed', 'opTransfer', 'noticeMayHavePaid'],
  ])
})

test('a failure in a queue is not lost behind the success of the next request', async () => {
  const { broadcast, wait, wallet, latest } = story()
  await broadcast(like('vote', { weight: 10000 }))
  await broadcast(like('comment'))
  await wait(72)
  expect(await latest()).toEqual(['stage_pending', 'opReply', 'noticeSetbacks'])
  await wallet('approve')
  expect(await latest()).toEqual(['reason_expired', 'opVote', 'noticeSendAgain'])
})

test('a question is not given away, and only what reached the phone is said to be still there', async () => {
  const { broadcast, wait, latest, requests, dispatch } = story()
  const cancel = () => dispatch({ type: 'cancel', id: requests().at(-1).id })
  await broadcast(transfer({ to: 'bittres' }))
  await wait(2)
  expect(await latest()).toEqual(['noticeOpenPopup', 'opTransfer'])
  cancel()
  expect(await latest()).toEqual(['reason_userCancelled', 'opTransfer'])
  await broadcast()
  await wait(2)
  await latest()
  cancel()
  expect(await latest()).toEqual(['reason_userCancelled', 'opTransfer', 'noticeStillOnPhone'])
})

test('the tip about prompts stays with the outcome of its vote', async () => {
  const { broadcast, wait, wallet, latest } = story()
  const endings = []
  for (const permlink of 'abcde') {
    await broadcast(like('vote', { permlink }))
    await wait(2)
    await latest()
    await wallet('approve')
    endings.push((await latest())[2])
  }
  expect(endings).toEqual([undefined, undefined, undefined, 'tipNoPrompt', undefined])
})

/** A payment that has been on the phone for long enough to have a notice. */
async function onPhone(operation) {
  const told = story()
  await told.broadcast(operation)
  await told.wait(2)
  await told.latest()
  return told
}

test('a notice that says "You cancelled it" follows the payment when that goes through', async () => {
  const { dispatch, requests, latest, followed, wallet, wait } = await onPhone()
  dispatch({ type: 'cancel', id: requests()[0].id })
  await latest()
  expect(await followed()).toEqual(['reason_userCancelled', 'noticeStillOnPhone'])
  await wallet('approve')
  expect(await followed()).toEqual(['status_sent', 'noticeSentAfterAll'])
  await wait(8)
  expect([await followed(), await followed(OTHER_SITE)]).toEqual([['status_done', 'noticeWentThrough'], undefined])
})

test('a notice that says that a payment may have gone through stops saying so once it cannot', async () => {
  const { latest, followed, wait } = await onPhone()
  await wait(70)
  expect(await latest()).toEqual(['status_unconfirmed', 'opTransfer', 'noticeMayHavePaid'])
  await wait(150)
  expect(await followed()).toEqual(['reason_expired', 'noticeExpired'])
})

test("the notice says Sent, and then Hive Engine's error", async () => {
  const { latest, followed, wallet, wait } = await onPhone(
    engine('tokens transfer', { symbol: 'LEO', to: 'bob', quantity: '88888' }),
  )
  await wallet('approve')
  await wait(4)
  expect(await latest()).toEqual(['status_sent', 'opTransfer'])
  await wait(15)
  expect(await followed()).toEqual(['status_refused', 'hiveEngine_refused'])
})

test.each([
  ['Log out', ({ dispatch }) => dispatch({ type: 'logout', origin: 'https://a.test' })],
  ["the site's own logout", ({ call }) => call('logout', 'null')],
  [
    'Block site',
    ({ dispatch, host }) =>
      dispatch({ type: 'settings', settings: { ...host.engine.state.settings, blocked: ['https://a.test'] } }),
  ],
  ['Pair again', ({ dispatch, requests }) => dispatch({ type: 'pairingAgain', id: requests()[0].id })],
  ["the site's signal", ({ dispatch, requests }) => dispatch({ type: 'abort', id: requests()[0].id })],
  ['a lost connection', ({ network, wait }) => ((network.down = true), network.inflict('drop'), wait(70))],
])('after %s the notice says to reject the payment on the phone', async (_, end) => {
  const told = await onPhone()
  await end(told)
  expect(await told.latest()).toContain('noticeStillOnPhone')
})
