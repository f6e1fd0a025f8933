import { expect, test, vi } from 'vitest'
import { createNotices } from '../../../src/background/pages/notices.ts'
import { like } from '../../support/operations.js'
import { scenario, transfer } from '../../support/scenario.js'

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
    return notice && [notice.status, notice.about.key, ...notice.lines.map(({ key }) => key)]
  }
  return { ...world, latest }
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
