import { expect, test } from 'vitest'
import { like } from '../../../support/operations.js'
import { scenario, transfer } from '../../../support/scenario.js'

const settings = { nodes: ['https://node.test'] }

async function doubtful(count, meanwhile) {
  const story = scenario({ settings })
  for (let n = 0; n < count; n++) {
    await story.broadcast(transfer({ amount: `${n + 1}.000 HIVE` }))
    await story.wallet('fail')
  }
  await story.wait(30)
  await meanwhile?.(story)
  await story.wait(400)
  expect(story.rows().map(({ finding }) => finding.is)).toEqual(Array(count).fill('absent'))
  return story
}

const isEachOnce = (numbers) => new Set(numbers).size === numbers.length

test('ten doubtful broadcasts cost little more than one, and no block is read twice', async () => {
  const [one, ten] = [await doubtful(1), await doubtful(10)]
  expect(isEachOnce(ten.blocksRead())).toBe(true)
  expect(ten.chain.reads.length / one.chain.reads.length).toBeLessThan(1.2)
})

test.each([
  ['a restart', ({ restart }) => restart(20)],
  ['a night with the browser closed', ({ restart }) => restart(8 * 3600)],
  ['a night asleep', ({ host }) => host.sleep(8 * 3_600_000)],
])('after %s it reads on from where it was, and no further than it must', async (_, pause) => {
  const { blocksRead } = await doubtful(2, pause)
  expect(isEachOnce(blocksRead())).toBe(true)
  expect(blocksRead().length).toBeLessThan(70)
})

test.each([
  ['a clock that was a day behind is put right', { offset: -86_400_000 }, 'absent'],
  ['an account needs a second signer and no block can be had', { cosigned: ['alice'], failing: ['block'] }, 'unclear'],
])(
  'the blocks of a whole day are not asked for when %s',
  async (_, { offset = 0, cosigned = [], failing = [] }, is) => {
    const { broadcast, wallet, wait, time, chain, rows, blocksRead } = scenario({ faults: { failing } })
    time.offset = offset
    chain.cosigned = cosigned
    await broadcast()
    time.offset = 0
    await wallet('fail')
    await wait(25 * 3600)
    expect([rows()[0].finding.is, blocksRead().length < 100]).toEqual([is, true])
  },
)

test('a transaction that landed while the computer slept is found', async () => {
  const { broadcast, wallet, host, wait, rows } = scenario({ faults: { failing: ['history'] } })
  await broadcast()
  await wallet('lose')
  host.sleep(3_600_000)
  await wait(120)
  expect(rows()).toMatchObject([{ status: 'approved' }])
})

test('an approved vote costs two small requests', async () => {
  const { broadcast, wallet, wait, chain } = scenario()
  await broadcast(like('vote'))
  await wallet('approve')
  await wait(600)
  expect(chain.reads.map(({ what }) => what)).toEqual(['transaction', 'progress'])
})

test('an approved payment costs a few blocks, and none once it is irreversible', async () => {
  const { broadcast, wallet, wait, chain, blocksRead } = scenario()
  await broadcast()
  await wallet('approve')
  await wait(600)
  expect([blocksRead().length <= 4, chain.reads.length <= 15]).toEqual([true, true])
})

// The model reports a node that is asked over 100 times in a minute.
test('a busy site, a long way to catch up and a background that keeps restarting stay within the limit', async () => {
  const { broadcast, wallet, wait, restart, chain } = scenario({ settings, faults: { failing: ['history'] } })
  for (let n = 0; n < 150; n++) {
    await broadcast(transfer({ amount: `${n + 1}.000 HIVE` }))
    await wallet('forge')
    if (n % 50 === 0) await restart(200)
  }
  for (let n = 0; n < 30; n++) await restart(1).then(() => wait(4))
  expect(chain.reads.length).toBeGreaterThan(100)
})

test('a node that answers 429 is left alone for half a minute, and the next is asked', async () => {
  const nodes = ['https://busy.test', 'https://calm.test']
  const { broadcast, wallet, wait, chain, setFaults, rows } = scenario({
    settings: { nodes },
    faults: { isLimited: true },
  })
  await broadcast()
  await wallet('stall')
  const asked = chain.reads.length
  await wait(29)
  expect(chain.reads).toHaveLength(asked)
  setFaults({ isLimited: true, only: nodes.slice(0, 1) })
  await wait(40)
  expect(rows()[0].finding.is).toBe('through')
})

test('with the setting off no node is asked, unless the call asks for a confirmation', async () => {
  const { broadcast, wallet, wait, chain, questions } = scenario({ settings: { lookUps: false } })
  await broadcast(transfer({ memo: 'approved' }))
  await wallet('approve')
  const lost = await broadcast()
  await wallet('lose')
  await wait(70)
  await broadcast()
  expect([lost().code, questions().length, chain.reads]).toEqual(['relay_error', 1, []])
  const confirmed = await broadcast(transfer({ amount: '2.000 HIVE' }), { confirm: true })
  await wallet('approve')
  await wait(10)
  expect(confirmed.reply().value).toMatchObject({ block: chain.transactions[2].block })
})
