import { expect, test } from 'vitest'
import { blockAt, timeOf } from '../../../property/chain.js'
import { like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'

/** The relay's minute, then 20 s to sign, the transaction's 60 s and 30 s for the phone's clock. */
const LANDS_S = 170

const [LATE, PROMPT, LAST_MOMENT, NEVER] = [0, 1, 3, 4]

test.each([
  ['its node delivers 12 s later', LATE, {}],
  ['the history is 20 s behind the head', PROMPT, { historyLagMs: 20_000 }],
  ['the history is 4 s behind, and cached', PROMPT, { historyLagMs: 4000 }],
  ['the history service is down', LATE, { failing: ['history'] }],
  ['no node gives blocks', LATE, { failing: ['block'] }],
  ['the nodes are two minutes behind', PROMPT, { lagMs: 120_000 }],
  [
    'half the nodes are down',
    LATE,
    { failing: ['hived', 'history'], only: ['https://api.hive.blog', 'https://api.deathwing.me'] },
  ],
])('the wallet reports an error and the site resends at once; %s: one payment', async (_, stall, faults) => {
  const { broadcast, wallet, wait, sent, rows, chain } = scenario({ faults })
  const first = await broadcast()
  await wallet('stall', stall)
  await wait(8)
  if (first().code !== 'ok') await broadcast()
  for (let second = 0; second < 300; second++) {
    expect(rows()[0].finding?.is).not.toBe('absent')
    await wait(1)
  }
  expect([sent(), chain.transactions.length]).toEqual([1, 1])
  expect(rows()[0]).toMatchObject({ status: 'approved', transaction: chain.transactions[0].id })
})

test('a transaction that is approved in the last second and lands at the last moment is found', async () => {
  const { broadcast, wallet, wait, rows } = scenario()
  await broadcast()
  await wallet('feign')
  await wait(59)
  await wallet('stall', LAST_MOMENT)
  await wait(200)
  expect(rows()).toMatchObject([{ finding: { is: 'through' } }])
})

test('until every block is read it can still arrive, and Activity says until when', async () => {
  const { broadcast, wallet, wait, rows, time, blocksRead } = scenario()
  const start = time.now
  await broadcast()
  await wallet('stall', NEVER)
  await wait(LANDS_S)
  const { is, until } = rows()[0].finding
  expect([is, Math.round((until - start) / 1000)]).toEqual(['looking', LANDS_S])
  await wait(40)
  expect(rows()[0].finding).toEqual({ is: 'absent', at: expect.any(Number) })
  const read = blocksRead()
  expect(read).toEqual(read.map((_, at) => read[0] + at))
  expect([timeOf(read[0]) < start, timeOf(read.at(-1)) >= until]).toEqual([true, true])
})

test.each([
  ['no node gives blocks', { failing: ['block'] }, 'unclear'],
  ['no block becomes irreversible', { finalityMs: 3_600_000 }, 'unclear'],
  ['the nodes are an hour behind', { lagMs: 3_600_000 }, 'unclear'],
  ['no node says how many signers the account needs', { failing: ['account'] }, 'unclear'],
  ['every request gets status 429', { isLimited: true }, 'unclear'],
  ['no node answers', { failing: ['hived', 'history'] }, 'silent'],
])('nothing is proved absent when %s', async (_, faults, is) => {
  const { broadcast, wallet, wait, rows, host } = scenario({ faults })
  await broadcast()
  await wallet('decline')
  await wait(900)
  expect(rows()[0].finding.is).toBe(is)
  expect([...host.disk.broadcasts.values()].map(({ watch }) => watch)).toEqual([undefined])
})

test.each([-86_400_000, -300_000, 300_000, 86_400_000])(
  "the computer's clock is %i ms off: the verdicts hold",
  async (offset) => {
    const { broadcast, wallet, wait, rows, time, host, dispatch } = scenario()
    for (const site of host.engine.state.sessions.values()) site.forEach((session) => (session.expiresAt = Infinity))
    time.offset = offset
    dispatch({ type: 'tick' })
    await broadcast(transfer({ memo: 'late' }))
    await wallet('stall', LAST_MOMENT)
    await broadcast(transfer({ memo: 'never' }))
    await wallet('stall', NEVER)
    await wait(600)
    expect(rows().map(({ finding }) => finding.is)).toEqual(['through', 'absent'])
  },
)

test('blocks of a fork, which a cache goes on giving, prove nothing', async () => {
  for (let second = 0; second < 30; second += 3) {
    const { broadcast, wallet, wait, rows, chain } = scenario({ faults: { failing: ['history'] } })
    chain.forks = true
    await wait(second)
    await broadcast()
    await wallet('feign')
    await wait(59)
    await wallet('stall', LAST_MOMENT)
    await wait(200)
    expect(rows()[0].finding.is).toBe('through')
  }
})

test('an account that needs a second signer has 24 hours, and is never called absent', async () => {
  const { broadcast, wallet, wait, rows, chain, time, cards, sent } = scenario()
  chain.cosigned.push('alice')
  await broadcast(transfer({ memo: 'never signed' }))
  await wallet('fail')
  await broadcast()
  await wallet('fail')
  await wait(3600)
  expect(rows().map(({ finding }) => [finding.is, Math.round((finding.until - time.now) / 3_600_000)])).toEqual(
    Array(2).fill(['cosigned', 23]),
  )
  await broadcast()
  expect(cards()).toMatchObject([{ question: { fate: 'mayArrive' } }])
  chain.add([transfer()], { signed: time.now - 3_600_000, lifeMs: 86_400_000 })
  await wait(24 * 3600)
  expect(rows().map(({ finding }) => finding?.is)).toEqual(['unclear', 'through', undefined])
  expect(sent()).toBe(2)
})

test.each([
  ['the history is 40 s behind', { historyLagMs: 40_000 }],
  ['get_transaction fails', { failing: ['transaction'] }],
  ['only the history service answers', { failing: ['hived'] }],
])('an honest payment is found, and never flagged, when %s', async (_, faults) => {
  const { broadcast, wallet, wait, rows, host } = scenario({ faults })
  await broadcast()
  await wallet('approve')
  await wait(25)
  expect([...host.disk.broadcasts.values()]).toMatchObject([{ finding: 'through' }])
  await wait(600)
  expect([rows()[0].finding.is, host.disk.meta.hasNews]).toEqual(['through', undefined])
})

test("a vote's forged id is flagged as missing only once it can no longer land", async () => {
  const { broadcast, wallet, wait, rows, host } = scenario()
  await broadcast(like('vote'))
  await wallet('forge')
  await wait(LANDS_S)
  expect(rows()[0].finding).toBeUndefined()
  await wait(40)
  expect([rows()[0].finding.is, host.disk.meta.hasNews]).toEqual(['missing', true])
})

test.each([{}, { failing: ['history'] }, { failing: ['hived'] }])(
  'no ack leaves the phone, and the call succeeds (%j)',
  async (faults) => {
    const { broadcast, wallet, wait, chain } = scenario({ faults })
    const result = await broadcast()
    await wallet('lose')
    await wait(9)
    expect([result(), chain.reads]).toEqual([undefined, []])
    await wait(2)
    expect(result()).toMatchObject({ code: 'ok', id: chain.transactions[0].id })
  },
)

test.each([
  [
    'has another request id',
    ['convert', { owner: 'alice', amount: '1.000 HBD', requestid: 1 }],
    { requestid: 2 },
    {},
    'absent',
  ],
  ['has another amount', transfer(), { amount: '100.001 HIVE' }, {}, 'absent'],
  ['was signed before the request', transfer(), {}, { agoMs: 45_000 }, 'unclear'],
])('a transaction that %s is not credited', async (_, [name, body], changes, { agoMs = 0 }, is) => {
  const { broadcast, wait, chain, rows, time } = scenario()
  const result = await broadcast([name, body])
  chain.add([[name, { ...body, ...changes }]], { signed: time.now - agoMs })
  await wait(220)
  expect([result().code, rows()[0].finding.is]).toEqual(['expired', is])
})

test.each([
  ['both rows are shown', false, ['through', 'absent']],
  ["the credited one's row was cleared", true, ['unclear']],
])('of two duplicates one lands, nobody knows which, and %s', async (_, isCleared, findings) => {
  const { broadcast, wallet, wait, decide, clear, rows, chain } = scenario()
  const pay = () => broadcast(transfer({ from: 'robot' }), { account: 'robot' })
  await pay()
  await pay()
  await decide('send')
  const SECOND_AND_NEVER = 9
  await wallet('stall', SECOND_AND_NEVER)
  await wait(10)
  await wallet('stall', PROMPT)
  await wait(60)
  if (isCleared) await clear()
  await wait(600)
  expect(chain.transactions).toHaveLength(1)
  expect(rows().map(({ finding }) => finding?.is)).toEqual(findings)
})

test('two transfers differ only in their private memos and one lands: neither is called paid', async () => {
  const { broadcast, wallet, wait, decide, rows, chain } = scenario()
  const first = await broadcast(transfer({ memo: '#rent' }))
  await decide('send')
  await wallet('stall', LATE)
  const second = await broadcast(transfer({ memo: '#deposit' }))
  await wallet('stall', NEVER)
  await wait(900)
  expect(chain.transactions).toHaveLength(1)
  expect([first().code, second().code]).toEqual(['wallet_error', 'wallet_error'])
  expect(rows()).toMatchObject(Array(2).fill({ status: 'failed', transaction: undefined, finding: { is: 'unclear' } }))
})

test('a private transfer is credited once the wallet has named the transaction of its look-alike', async () => {
  const { broadcast, wallet, wait, decide, rows, chain } = scenario()
  await broadcast(transfer({ memo: '#rent' }))
  await decide('send')
  await wallet('stall', LATE)
  await broadcast(transfer({ memo: '#deposit' }))
  await wallet('approve')
  await wait(60)
  const byMemo = Object.fromEntries(rows().map(({ hadFailed, transaction }) => [hadFailed ?? 'approved', transaction]))
  expect(byMemo).toEqual({ walletFailed: chain.transactions[0].id, approved: chain.transactions[1].id })
})

/** The wallet's ack is lost, and the call succeeds from a block that is about to be dropped. */
async function seenOnFork() {
  const story = scenario()
  const { broadcast, wait, chain, time } = story
  chain.forks = true
  while (blockAt(time.now) % 10 !== 5) await wait(1)
  const call = await broadcast()
  while (blockAt(time.now) % 10 !== 9) await wait(1)
  const dropped = chain.addToFork([transfer()])
  await wait(8)
  expect([call(), story.rows()]).toMatchObject([{ id: dropped.id }, [{ status: 'approved' }]])
  return { ...story, dropped }
}

test('a transaction whose block is dropped is flagged, and then proved absent', async () => {
  const { wait, rows, host } = await seenOnFork()
  await wait(40)
  expect([rows(), host.disk.meta.hasNews]).toMatchObject([[{ isForked: true, finding: { is: 'looking' } }], true])
  await wait(200)
  expect(rows()).toMatchObject([{ isForked: true, finding: { is: 'missing' } }])
})

test('a transaction whose block is dropped counts again once another block has it', async () => {
  const { wait, rows, chain, time, dropped } = await seenOnFork()
  await wait(35)
  expect(rows()[0].isForked).toBe(true)
  chain.transactions.push({ ...dropped, block: blockAt(time.now) + 1 })
  await wait(200)
  expect(rows()).toMatchObject([{ isForked: undefined, transaction: dropped.id, finding: { is: 'through' } }])
})

test('with the history down, the watch ends once blocks show that the transaction is irreversible', async () => {
  const { broadcast, wallet, wait, host } = scenario({ faults: { failing: ['history'], finalityMs: 45_000 } })
  const record = () => [...host.engine.state.broadcasts.values()][0]
  await broadcast()
  await wallet('lose')
  await wait(45)
  expect(record()).toMatchObject({ finding: 'through', watch: expect.any(Object) })
  await wait(45)
  expect(record()).toMatchObject({ finding: 'through', watch: undefined })
})

test.each([
  ['the browser was closed', ({ restart }) => restart(26 * 3600)],
  ['the computer slept', ({ host }) => host.sleep(26 * 3_600_000, true)],
])('a watch for a second signer that ran out while %s takes a last look', async (_, pause) => {
  const story = scenario()
  const { broadcast, wallet, wait, rows, chain, time, setFaults } = story
  chain.cosigned.push('alice')
  await broadcast()
  await wallet('fail')
  await wait(3600)
  chain.add([transfer()], { signed: time.now - 3_600_000, delayMs: 3_600_000, lifeMs: 86_400_000 })
  setFaults({ failing: ['hived', 'history'] })
  await pause(story)
  await wait(20)
  setFaults({})
  await wait(300)
  expect(rows()[0].finding.is).toBe('through')
})

test("a failed request is not given its duplicate's transaction between that one's refusal and its late ack", async () => {
  const { broadcast, wallet, wait, decide, rows, chain, network, flow } = scenario()
  await broadcast()
  await wallet('stall', NEVER)
  await wait(9)
  await broadcast()
  await decide('send')
  network.walletAnswers('close', 0)
  const [socket] = network.sockets.filter(({ live }) => live)
  const lateAck = socket.down.pop()
  await wait(15)
  socket.down.push(lateAck)
  await flow()
  await wait(300)
  expect(rows().map(({ finding, transaction }) => [finding.is, transaction])).toEqual([
    ['absent', undefined],
    ['through', chain.transactions[0].id],
  ])
})
