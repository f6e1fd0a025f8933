import { expect, test } from 'vitest'
import { like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'

const convert = (requestid) => ['convert', { owner: 'alice', amount: '100.000 HBD', requestid }]
const questionsOf = (cards) => cards().flatMap(({ question }) => question ?? [])

test('a retry with a new id from the clock is asked about at once, and the question follows the earlier one', async () => {
  const { broadcast, wallet, wait, cards, decide, chain, sent } = scenario()
  const first = await broadcast(convert(5000))
  await wait(30)
  const second = await broadcast(convert(5001))
  expect(questionsOf(cards)).toMatchObject([{ about: 'retry', fate: 'onPhone' }])
  await wallet('approve')
  const [{ id }] = chain.transactions
  expect(questionsOf(cards)).toMatchObject([{ about: 'retry', fate: 'reported', earlier: id }])
  await wait(7)
  expect(questionsOf(cards)).toMatchObject([{ about: 'retry', fate: 'through', earlier: id }])
  await decide('reuse')
  expect([first().id, second().id, sent()]).toEqual([id, id, 1])
})

test("Keychain Mobile's refusal is no proof: the retry is asked about, and goes by itself once absence is", async () => {
  const { broadcast, wallet, wait, cards, sent, rows } = scenario()
  await broadcast()
  await wallet('decline')
  await broadcast()
  expect(questionsOf(cards)).toMatchObject([{ about: 'retry', fate: 'mayArrive', until: rows()[0].finding.until }])
  await wait(170)
  expect(sent()).toBe(1)
  await wait(25)
  expect([rows()[0].finding.is, sent(), cards()[0].stage]).toEqual(['absent', 2, 'pending'])
})

test('a proven refusal lets a retry go, also one that is already being asked about', async () => {
  const { broadcast, wallet, wait, sent, cards } = scenario()
  await broadcast()
  await wait(6)
  await broadcast()
  expect(questionsOf(cards)).toHaveLength(1)
  await wallet('reject')
  expect(sent()).toBe(2)
})

test('a yes that was given in doubt is asked for again if the earlier one goes through first', async () => {
  const { broadcast, wallet, wait, cards, decide, sent } = scenario()
  await broadcast()
  await wait(30)
  await broadcast()
  const { topic } = cards()[0]
  await decide('send', topic)
  await wallet('approve')
  await decide('send', topic)
  expect([questionsOf(cards)[0].fate, sent()]).toEqual(['reported', 1])
  await decide('send')
  expect(sent()).toBe(2)
})

test('an unanswered question ends, also when no verdict ever comes', async () => {
  const { broadcast, wallet, wait, sent } = scenario({ faults: { failing: ['hived', 'history'] } })
  await broadcast()
  await wallet('decline')
  const retry = await broadcast()
  await wait(240)
  expect([retry(), sent()]).toMatchObject([{ code: 'cancelled', mayHaveBroadcast: true }, 1])
})

const follow = like('custom_json', {
  id: 'follow',
  json: '["follow",{"follower":"alice","following":"bob","what":["blog"]}]',
})

test.each([
  ['a vote', like('vote'), {}, true],
  ['a post', like('comment'), {}, true],
  ['a follow', follow, {}, true],
  ['a reply with a new permlink', like('comment'), { permlink: 're-2' }, false],
  ['an edit that is a patch', like('comment', { body: '@@ -1,4 +1,5 @@\n+a' }), {}, false],
  ['a post with a call to Hive Engine', like('comment', { json_metadata: '{"ssc":{}}' }), {}, false],
  ["an app's action", like('custom_json'), {}, false],
  ['a transfer', transfer(), {}, false],
])('while nobody can tell, does %s go again by itself?', async (_, [name, body], changes, goes) => {
  const { broadcast, wallet, wait, sent, cards } = scenario()
  await broadcast([name, body])
  await wallet('decline')
  await wait(4)
  await broadcast([name, { ...body, ...changes }])
  expect([sent(), questionsOf(cards).length]).toEqual(goes ? [2, 0] : [1, 1])
})

test('a Keychain call whose operations wait for a node is asked about before any node is', async () => {
  const { call, wait, cards, host, requests, dispatch, flow } = scenario()
  const args = { request_id: 1, before: ['alice', '100.000', false], after: [] }
  const perform = host.pages.perform
  host.pages.perform = (effect) => effect.type === 'prepare' || perform(effect)
  await call('requestConversion', args)
  const [{ id, task }] = requests()
  dispatch({ type: 'prepared', id, result: { ...task, type: 'broadcast', operations: [convert(1)] } })
  await flow()
  await wait(30)
  await call('requestConversion', args)
  expect(questionsOf(cards)).toMatchObject([{ about: 'retry', fate: 'onPhone' }])
})

test.each([
  ['one value', 'gift', { to: 'bob', qty: 5, n: 'B' }, true],
  ['two values', 'gift', { to: 'eve', qty: 5, n: 'B' }, false],
  ['one value and its id', 'burn', { to: 'bob', qty: 5, n: 'B' }, false],
])("an app's action that differs from a doubted one in %s", async (_, id, json, isNoted) => {
  const { broadcast, wallet, cards, restart } = scenario()
  await broadcast(like('custom_json', { id: 'gift', json: JSON.stringify({ to: 'bob', qty: 5, n: 'A' }) }))
  await wallet('decline')
  await restart(4)
  await broadcast(like('custom_json', { id, json: JSON.stringify(json) }))
  expect(cards()).toMatchObject([{ stage: 'pending', warnings: isNoted ? [{ key: 'warnLookAlike' }] : [] }])
})

test("an app's next action gets no note once the site has had its success", async () => {
  const { broadcast, wallet, cards, wait } = scenario()
  await broadcast(like('custom_json', { json: '{"n":1}' }))
  await wallet('approve')
  await wait(10)
  await broadcast(like('custom_json', { json: '{"n":2}' }))
  expect(cards()).toMatchObject([{ warnings: [] }])
})

test('a Keychain call that has waited 25 s says that its site may give up', async () => {
  const { call, wait, cards } = scenario()
  await call('requestTransfer', { request_id: 1, before: ['alice', 'bob', '1.000', '', 'HIVE'] })
  await wait(19)
  expect(cards()[0].warnings).toEqual([])
  await wait(9)
  expect(cards()[0].warnings.map(({ key }) => key)).toEqual(['warnSiteGivesUp'])
})
