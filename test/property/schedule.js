import fc from 'fast-check'
import { createChain } from './chain.js'
import { createHost } from './host.js'
import { createNetwork } from './network.js'
import { createTabs } from './tabs.js'
import { judgeCall, judgeChain } from './verdicts.js'

// prettier-ignore
const WEIGHTS = {
  call: 6, send: 18, flow: 16, approve: 12, reject: 3, fail: 2, replay: 3,
  exchange: 5, write: 5, relayReads: 4, appReads: 4,
  failWrite: 2, relayError: 1, noWait: 1, drop: 2, halfDead: 1, junk: 2, duplicate: 3, reorder: 1, outage: 1,
  kill: 4, reconnect: 3, reload: 1, hide: 1, abort: 1, cancel: 1, name: 2, logout: 1, check: 1,
  ready: 2, retry: 12, lose: 4, forge: 1, close: 2, decline: 2, decide: 3, nodes: 2,
  wait: 3, waitCalmly: 4, clock: 1,
}

const names = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name))

export const schedules = fc.array(fc.noBias(fc.tuple(fc.constantFrom(...names), fc.nat(255))), {
  maxLength: 120,
  size: 'max',
})

const WAITS = [100, 1000, 3300, 6000, 16_000, 61_000]
const CLOCK_OFFSETS = [-300_000, 0, 300_000, -86_400_000]

/** Plays one schedule, lets things end with a silent wallet, and throws if an invariant broke. */
export async function play(schedule, plant) {
  // Collected, not thrown: the code under test catches errors.
  const violations = []
  const violate = (what) => violations.push(what)
  const time = { now: 1_800_000_000_000, offset: 0 }
  const keys = []
  const chain = createChain(time)
  const consents = []
  const network = createNetwork(time, keys, chain, violate)
  const host = createHost(time, keys, network, plant)
  host.start()
  const tabs = createTabs(host, time, violate)
  host.markOf = tabs.markOf
  network.callWith = (nonce) =>
    requests()
      .find(({ attempt }) => attempt?.nonce === nonce)
      ?.id.split(' ')[1]
  // A stopped background knows the time only from the computer's clock, so moving that can end its memory early.
  let [clockMoved, timeLost] = [false, false]
  const dispatch = (event) => host.engine.dispatch(event)
  const requests = () => [...host.engine.state.requests.values()]
  const idAt = (pick) => requests()[pick % requests().length]?.id

  /** Lets a draft's promise run. */
  async function microtasks() {
    if (requests().some(({ phase }) => phase === 'preparing')) await new Promise(setImmediate)
  }

  function answerLook() {
    const { look, search, asked } = host.looks.shift() ?? {}
    if (look) dispatch({ type: 'looked', look, sightings: chain.search(search, time.now - asked) })
    return look !== undefined
  }

  async function flow() {
    do await microtasks()
    while (
      [tabs.exchange(), host.finishWrite(true), network.relayReads(), network.appReads(), answerLook()].includes(true)
    )
  }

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
      const submission = { kind: 'login', task: { type: 'check' }, account: 'alice', pairing: 'never' }
      dispatch({ type: 'submit', id: `popup ${time.now} ${keys.length}`, origin: 'https://a.test', submission })
    },
    ready: (pick) => dispatch({ type: 'ready', origin: `https://${'abc'[pick % 3]}.test` }),
    async retry(pick) {
      tabs.retry(pick)
      await flow()
    },
    decide(pick) {
      const { id } = requests().find(({ phase }) => phase === 'asking') ?? {}
      if (pick & 1) consents.push(tabs.markOf(id))
      dispatch({ type: 'decide', id, choice: pick & 1 ? 'send' : 'reuse' })
    },
    nodes: (pick) => Object.assign(chain, { silent: pick % 4 === 0, lagMs: [0, 9000, 120_000, 0][pick % 4] }),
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
  const world = { network, chain, host, consents, violate }
  const outcomes = [
    ...tabs.settledCalls().map((call) => judgeCall(call, world)),
    ...(timeLost ? [] : judgeChain(world)),
  ]
  if (consents.some(Boolean)) outcomes.push('sent again')
  if (requests().length + host.disk.requests.size + host.disk.broadcasts.size > 0)
    violate('a request was never forgotten')
  if (network.sockets.some(({ live }) => live)) violate('the socket was left open')
  if (violations.length > 0) throw new Error(violations.join('; '))
  return outcomes
}
