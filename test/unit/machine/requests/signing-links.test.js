import { expect, test } from 'vitest'
import { LINK_ORIGIN } from '../../../../src/messages/origins.ts'
import { scenario } from '../../../support/scenario.js'

/** The site's own login stands in for a pairing of the links' session. */
function withLink() {
  const story = scenario()
  const { state } = story.host.engine
  const session = { ...state.sessions.get('https://a.test').get('alice'), origin: LINK_ORIGIN }
  state.sessions.set(LINK_ORIGIN, new Map([['alice', session]]))
  const operations = [['vote', { voter: 'alice', author: 'bob', permlink: 'p', weight: 1 }]]
  const submission = {
    ...{ kind: 'broadcast', account: 'alice', pairing: 'ifNeeded', signingLink: { isAccountFixed: false } },
    task: { type: 'draft', keyType: 'posting', sketch: { operations } },
  }
  story.dispatch({ type: 'submit', id: 'link', origin: LINK_ORIGIN, submission, fromPage: true })
  return story
}

test('a link that is not confirmed is cancelled after three minutes, though it has a session', async () => {
  const story = withLink()
  await story.wait(179)
  expect(story.cards()).toMatchObject([{ stage: 'naming' }])
  await story.wait(2)
  expect(story.rows()).toMatchObject([{ failure: { reason: 'consentUnanswered', mayHaveBroadcast: false } }])
  expect(story.sent()).toBe(0)
})

test('Send to phone counts only for the account that the card showed', () => {
  const story = withLink()
  story.dispatch({ type: 'named', id: 'link', account: 'carol' })
  story.dispatch({ type: 'decide', id: 'link', choice: 'send', topic: 'alice' })
  expect(story.cards()).toMatchObject([{ stage: 'naming', account: 'carol' }])
  story.dispatch({ type: 'named', id: 'link', account: 'alice' })
  story.dispatch({ type: 'decide', id: 'link', choice: 'send', topic: 'alice' })
  expect(story.cards()).toMatchObject([{ stage: 'connecting', account: 'alice' }])
})
