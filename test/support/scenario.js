import { expect, onTestFinished } from 'vitest'
import { cardsOf } from '../../src/background/popup/cards.ts'
import { OPEN_LINK } from '../../src/messages/page.ts'
import { HEALTHY } from '../property/chain.js'
import { outcomeOf } from '../property/verdicts.js'
import { createWorld } from '../property/world.js'

/** Calls are made on `a.test`, unless they are made from here. */
export const OTHER_SITE = { tab: 2 }

export const transfer = (changes) => [
  'transfer',
  { from: 'alice', to: 'bob', amount: '100.000 HIVE', memo: '', ...changes },
]

/** One story on the simulated clock. `alice` has Keychain Mobile, and `robot` a service wallet, in Service Mode if `isUnattended`. */
export function scenario({ faults, settings, isUnattended, plant } = {}) {
  const world = createWorld(plant)
  const { chain, network, host, tabs, time, flow, dispatch } = world
  const setFaults = (faults) => (chain.faults = { ...HEALTHY, ...faults })
  setFaults(faults)
  dispatch({ type: 'settings', settings: { ...host.engine.state.settings, ...settings } })
  if (isUnattended) host.engine.state.sessions.get('https://a.test').get('robot').mode = 'service'
  onTestFinished(() => expect(world.violations).toEqual([]))

  /** Gives a function that tells how the call has ended, if it has. */
  async function call(method, args, { tab, gesture } = {}) {
    const made = tabs.make(method, args, undefined, tab, gesture)
    await flow()
    await host.wait(20, flow)
    return Object.assign(() => made.reply && outcomeOf(made.reply), { reply: () => made.reply })
  }

  return {
    ...world,
    setFaults,
    call,
    broadcast: (operation = transfer(), options, from) =>
      call('broadcast', { account: 'alice', operations: [operation], ...options }, from),
    /** A click on a link, and Send to phone if the popup offers that. */
    async openLink(path, from) {
      const opened = await call(OPEN_LINK, ` hive://sign/${path}`, from)
      const { id, account } = world.requests().find(({ phase }) => phase === 'naming') ?? {}
      dispatch({ type: 'decide', id, choice: 'send', topic: account })
      await flow()
      await host.wait(20, flow)
      return opened
    },
    wait: (seconds) => host.wait(seconds * 1000, flow),
    /** The wallet deals with its oldest request. `pick` chooses among the ways in which a node stalls. */
    async wallet(verdict, pick = 0) {
      network.walletAnswers(verdict, pick)
      await flow()
      await host.wait(20, flow)
    },
    /** The wallet approves, and the next block has it. */
    async approveAndLand() {
      network.walletAnswers('approve', 0)
      await flow()
      await host.wait(7000, flow)
    },
    async restart(seconds) {
      host.kill()
      tabs.losePorts()
      time.now += seconds * 1000
      host.start()
      tabs.reconnect()
      await flow()
    },
    async decide(choice, topic) {
      dispatch({ type: 'decide', id: world.requests().find(({ phase }) => phase === 'asking').id, choice, topic })
      await flow()
    },
    async clear() {
      dispatch({ type: 'activityCleared' })
      await host.wait(20, flow)
    },
    /** For stories that outlast the sessions. */
    keepSessions() {
      for (const site of host.engine.state.sessions.values()) site.forEach((one) => (one.expiresAt = Infinity))
      host.disk.sessions.forEach((one) => (one.expiresAt = Infinity))
    },
    questions: () => cardsOf(host.engine.state).flatMap(({ question }) => question ?? []),
    cards: () => cardsOf(host.engine.state),
    rows: () => [...host.disk.activity.values()],
    sent: () => network.sent.size,
    blocksRead: () => chain.reads.filter(({ what }) => what === 'block').map(({ number }) => number),
  }
}
