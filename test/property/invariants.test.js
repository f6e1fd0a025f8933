import fc from 'fast-check'
import { expect, test } from 'vitest'
import { play, schedules } from './schedule.js'

const seed = Number(process.env.SEED ?? 1)
const numRuns = Number(process.env.SCHEDULES)

test(`every call settles once, with its own answer, and one intent makes one transaction (${numRuns} schedules)`, async () => {
  const seen = {}
  const property = fc.asyncProperty(schedules, async (schedule) => {
    for (const outcome of await play(schedule)) seen[outcome] = (seen[outcome] ?? 0) + 1
  })
  await fc.assert(property, { seed, numRuns })

  // Schedules in which nothing ever happened would prove nothing.
  const endings = [
    'ok',
    'rejected',
    'cancelled',
    'expired',
    'relay_error',
    'relay_unreachable',
    'wallet_error',
    'unsupported',
  ]
  for (const code of endings) expect(seen[`broadcast ${code}`], code).toBeGreaterThan(5)
  const findings = ['through', 'absent', 'silent', 'missing', 'unclear'].map((is) => `finding ${is}`)
  for (const name of [...findings, 'broadcast found', 'sent again']) expect(seen[name], name).toBeGreaterThan(5)
  for (const concern of ['Listed', 'Coin', 'LikeExchange', 'Memo'])
    expect(seen[`sent after concern${concern}`], concern).toBeGreaterThan(5)
  expect(seen['other ok']).toBeGreaterThan(100)
  expect(seen['other bad_reply']).toBeGreaterThan(5)
})

// What longer runs have found, shrunk.
test.each([
  [
    'the computer sleeps between a call and its retry',
    'send 0, sleep 104, retry 0, wait 37, approve 0, send 0, approve 0',
  ],
  [
    'the computer sleeps while a call is queued',
    'call 0, send 0, sleep 20, send 0, approve 0, wait 49, flow 0, retry 0, replay 0, send 0, approve 0, flow 0, close 0',
  ],
  ['the computer sleeps and the nodes are ten minutes behind', 'nodes 10, call 0, flow 0, sleep 7, approve 0'],
  [
    'the computer sleeps during a pairing, and the background then restarts',
    'logout 61, send 138, stall 240, retry 253, waitCalmly 185, sleep 133, appReads 214, wait 109, retry 24, check 237, flow 181, replay 10, kill 4, flow 118, replay 78, send 88, approve 136',
  ],
  ['the clock is five minutes slow, and is set five minutes fast', 'clock 184, send 41, clock 198, stall 2'],
  ['the clock is set back during a sleep', 'send 228, lose 99, clock 64, sleep 111, waitCalmly 49, retry 19, lose 129'],
  [
    'a fast clock is nearer to the nodes after a sleep than the relay is',
    'send 201, send 207, send 249, decline 218, send 144, lose 46, clock 14, retry 42, waitCalmly 78, approve 175, sleep 167, clock 139',
  ],
  [
    'a Keychain call is aborted while it is looked for',
    'send 247, lose 52, send 250, stall 148, reject 40, waitCalmly 42, send 245, waitCalmly 67, retry 241, feign 198, stall 59, flow 64, abort 36',
  ],
  [
    'the background restarts three times as it catches up',
    'check 198, send 152, send 202, approve 138, feign 160, waitCalmly 185, nodes 130, kill 221, flow 35, kill 154, send 211, kill 167',
  ],
  [
    'six broadcasts await a second signer and the history is down',
    'forge 191, send 121, send 230, waitLong 137, sleep 68, send 114, send 195, send 79, nodes 61, call 216, send 200, send 135, lose 86, decline 23, stall 221, kill 116, send 120, send 106, abort 157, send 112, replay 91, fail 117, send 37, replay 172, forge 22, waitLong 42, send 199, cancel 50, call 0, retry 93, send 11, retry 14',
  ],
  [
    'the background restarts four times while a call awaits the chain',
    'send 217, kill 7, sleep 191, send 253, kill 55, mistake 125, kill 193, flow 251, kill 235, nodes 98, send 44, replay 71',
  ],
  [
    'an account that needs a second signer is seen in a reversible block, and the nodes then fail',
    'call 191, sleep 79, send 0, approve 0, drop 0, flow 0, waitCalmly 30, nodes 0',
  ],
  ['a page reconnects while its reply waits for storage', 'send 246, logout 7, hide 62, reconnect 5, exchange 110'],
  ['a forged ack comes late and no node answers', 'nodes 0, send 158, feign 0, flow 0, forge 0'],
])('the invariants hold when %s', async (_, steps) => {
  const schedule = steps.split(', ').map((step) => [step.split(' ')[0], Number(step.split(' ')[1])])
  // A schedule's numbers pick from the models' lists. If a change to those makes it tell another story, this shows it.
  expect((await play(schedule)).join(', ')).toMatchSnapshot()
})

/** The first violation of this kind that a planted fault leads to. */
async function violation(plant, kind) {
  for (const schedule of fc.sample(schedules, { seed: 1, numRuns: 1000 })) {
    const { message } = await play(schedule, plant).catch((error) => error)
    if (kind.test(message)) return message
  }
}

test('it catches a planted resend: a restart queues again what was being sent', async () => {
  const onLoad = ({ requests }) =>
    requests.forEach((request) => request.phase === 'saving' && (request.phase = 'queued'))
  expect(await violation({ onLoad }, /was sent twice/)).toBeDefined()
})

test('it catches a planted removal of the retry guard', async () => {
  const afterEvent = ({ broadcasts }) => broadcasts.forEach((broadcast) => (broadcast.successTold = -Infinity))
  expect(await violation({ afterEvent }, /was paid 2 times/)).toBeDefined()
})

test('it catches a planted answer that counts for every guard', async () => {
  function afterEvent({ requests, sessions }) {
    for (const { vetting, origin } of requests.values()) {
      const session = sessions.get(origin)?.get('alice')
      if (vetting.agreed?.receiver && session) session.memos = 'trusted'
    }
  }
  expect(await violation({ afterEvent }, /no answer to concernMemo/)).toBeDefined()
})

test('it catches a planted restart that takes an open question for answered', async () => {
  const onLoad = ({ requests }) => requests.forEach((request) => (request.vetting.agreed = { receiver: request.topic }))
  expect(await violation({ onLoad }, /no answer to concern(Listed|Coin)/)).toBeDefined()
})

test('it catches the planted rule that a history two blocks further on proves absence', async () => {
  const headWhenEnded = new WeakMap()
  function afterEvent({ broadcasts, ledger }) {
    const head = ledger.heads.at(-1)?.head
    for (const one of broadcasts.values()) {
      if (one.finding !== 'looking' || one.transaction || one.nodeOffset === undefined || !head) continue
      if (!headWhenEnded.has(one)) headWhenEnded.set(one, head)
      if (head >= headWhenEnded.get(one) + 2) Object.assign(one, { finding: 'absent', watch: undefined })
    }
  }
  expect(await violation({ afterEvent }, /was paid 2 times/)).toBeDefined()
})

test("it catches a planted mix-up: two pending requests take each other's uuid", async () => {
  function afterEvent({ requests }) {
    const [a, b] = [...requests.values()].filter(({ phase, kind }) => phase === 'pending' && kind === 'broadcast')
    if (b && a.attempt.uuid < b.attempt.uuid) [a.attempt.uuid, b.attempt.uuid] = [b.attempt.uuid, a.attempt.uuid]
  }
  expect(await violation({ afterEvent }, /got another call's answer|succeeded without approval/)).toBeDefined()
})
