import fc from 'fast-check'
import { cardsOf } from '../../src/background/popup/cards.ts'
import { DEFAULT_SETTINGS } from '../../src/messages/settings.ts'
import { watchAgreements } from './agreements.js'
import { HEALTHY } from './chain.js'
import { judgeCall, judgeChain } from './verdicts.js'
import { createWorld } from './world.js'

// prettier-ignore
const WEIGHTS = {
  call: 6, send: 18, flow: 16, approve: 12, reject: 3, fail: 2, replay: 3,
  exchange: 5, write: 5, relayReads: 4, appReads: 4,
  failWrite: 2, relayError: 1, noWait: 1, drop: 2, halfDead: 1, junk: 2, duplicate: 3, reorder: 1, outage: 1,
  kill: 4, reconnect: 3, reload: 1, hide: 1, abort: 1, cancel: 1, name: 2, logout: 1, check: 1,
  ready: 2, retry: 12, lose: 4, forge: 1, close: 2, decline: 2, stall: 4, feign: 2, decide: 3, nodes: 4,
  mistake: 4, agree: 5, clear: 1,
  wait: 3, waitCalmly: 4, waitLong: 1, clock: 1, sleep: 1,
}

const names = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name))

export const schedules = fc.array(fc.noBias(fc.tuple(fc.constantFrom(...names), fc.nat(255))), {
  maxLength: 120,
  size: 'max',
})

const WAITS = [100, 1000, 3300, 6000, 16_000, 61_000]
const NODES = ['https://one.test', 'https://two.test']
const NODE_FAULTS = [
  { failing: ['hived', 'history'] },
  { lagMs: 9000 },
  { lagMs: 120_000 },
  {},
  { historyLagMs: 20_000 },
  { historyLagMs: 60_000, finalityMs: 45_000 },
  { failing: ['history'] },
  { failing: ['block'] },
  { failing: ['transaction', 'account'] },
  { isLimited: true },
  { lagMs: 600_000 },
]
const CLOCK_OFFSETS = [-300_000, 0, 300_000, -86_400_000]

/** Plays one schedule, lets things end with a silent wallet, and throws if an invariant broke. */
export async function play(schedule, plant) {
  const world = createWorld(plant)
  const { time, keys, chain, network, host, tabs, violations, violate, dispatch, requests, microtasks, flow } = world
  const consents = []
  const agreements = watchAgreements(world)
  dispatch({ type: 'settings', settings: { ...DEFAULT_SETTINGS, nodes: NODES } })
  await host.wait(20, flow)
  if (schedule[0]?.[1] % 32 === 31) chain.cosigned.push('alice')
  chain.forks = schedule[0]?.[1] % 4 === 3
  // A stopped background knows the time only from the computer's clock, so moving that can end its memory early.
  let [clockMoved, timeLost] = [false, false]
  const idAt = (pick) => requests()[pick % requests().length]?.id

  const actions = {
    call: tabs.call,
    async send(pick) {
      tabs.call(pick)
      await flow()
      // Mostly long enough for the gathered write to follow.
      if (pick < 192) await host.wait(20, flow)
    },
    abort: tabs.abort,
    exchange: tabs.exchange,
    reconnect: tabs.reconnect,
    reload: (pick) => tabs.leave(pick, true),
    hide: (pick) => tabs.leave(pick, false),
    flow,
    write: () => host.finishWrite(true),
    failWrite: () => host.finishWrite(false),
    appReads: network.appReads,
    relayReads: () => network.relayReads(),
    relayError: () => network.relayReads('error'),
    noWait: () => network.relayReads('no wait'),
    outage(pick) {
      network.down = pick % 2 === 0
      if (network.down) network.inflict('drop')
    },
    kill(pick) {
      timeLost ||= clockMoved
      host.kill(pick & 1)
      tabs.losePorts()
      time.now += pick & 2 ? 150 : WAITS[pick % WAITS.length]
      host.start()
      if (pick & 12) tabs.reconnect()
    },
    cancel: (pick) => dispatch({ type: 'cancel', id: idAt(pick) }),
    name: () => requests().forEach(({ id }) => dispatch({ type: 'named', id, account: 'alice' })),
    logout: (pick) => dispatch({ type: 'logout', origin: pick & 1 ? 'https://b.test' : 'https://c.test' }),
    check() {
      const submission = { kind: 'login', task: { type: 'probe' }, account: 'alice', pairing: 'never' }
      dispatch({ type: 'submit', id: `popup ${time.now} ${keys.length}`, origin: 'https://a.test', submission })
    },
    ready: (pick) => dispatch({ type: 'ready', origin: `https://${'abc'[pick % 3]}.test` }),
    async retry(pick) {
      tabs.retry(pick)
      await flow()
    },
    decide(pick) {
      const { id } = requests().find(({ phase, vetting }) => phase === 'asking' && vetting.heldBy === 'retry') ?? {}
      if (pick & 1) consents.push(tabs.markOf(id))
      dispatch({ type: 'decide', id, choice: pick & 1 ? 'send' : 'reuse' })
    },
    async mistake(pick) {
      tabs.mistake(pick)
      if (pick < 192) await flow()
    },
    async agree(pick) {
      const asked = cardsOf(host.engine.state).filter(({ question }) => question?.about === 'mistake')
      const card = asked[pick % asked.length]
      if (!card) return
      agreements.note(card)
      dispatch({ type: 'decide', id: card.id, choice: 'send', topic: card.topic })
      if (pick < 192) await flow()
    },
    clear: () => dispatch({ type: 'activityCleared' }),
    nodes: (pick) => {
      const only = pick & 128 ? NODES.slice(0, 1) : undefined
      chain.faults = { ...HEALTHY, ...NODE_FAULTS[pick % NODE_FAULTS.length], only }
    },
    waitLong: (pick) => host.wait(pick * 1000, flow),
    sleep(pick) {
      network.inflict('drop')
      host.sleep(WAITS[pick % WAITS.length] * 3)
    },
    wait: (pick) => host.wait(WAITS[pick % WAITS.length]),
    waitCalmly: (pick) => host.wait(WAITS[pick % 4], flow),
    clock(pick) {
      clockMoved = true
      time.offset = CLOCK_OFFSETS[pick % CLOCK_OFFSETS.length]
    },
  }

  for (const [name, pick] of schedule) {
    if (name in actions) await actions[name](pick)
    else if (name in network.faults) network.inflict(name, pick)
    else network.walletAnswers(name, pick)
    await microtasks()
  }

  tabs.reconnect()
  await flow()
  await host.wait(26 * 3_600_000, flow)
  const outcomes = [
    ...tabs.settledCalls().map((call) => judgeCall(call, world)),
    ...(timeLost ? [] : judgeChain({ ...world, consents })),
  ]
  if (consents.some(Boolean)) outcomes.push('sent again')
  outcomes.push(...agreements.sent)
  if (requests().length + host.disk.requests.size + host.disk.broadcasts.size + host.disk.blocks.size > 0)
    violate('a request was never forgotten')
  if (network.sockets.some(({ live }) => live)) violate('the socket was left open')
  if (violations.length > 0) throw new Error(violations.join('; '))
  return outcomes
}
