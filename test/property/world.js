import { createChain } from './chain.js'
import { createHost } from './host.js'
import { createNetwork } from './network.js'
import { createTabs } from './tabs.js'

/** The real machine among models of tabs, relay, wallet, disk and chain, on a simulated clock. */
export function createWorld(plant) {
  // Collected, not thrown: the code under test catches errors.
  const violations = []
  const violate = (what) => violations.push(what)
  const time = { now: 1_800_000_000_000, offset: 0, slept: 0 }
  const keys = []
  const chain = createChain(time, violate)
  const network = createNetwork(time, keys, chain, violate)
  const host = createHost(time, keys, network, chain, plant)
  host.start()
  const tabs = createTabs(host, time, violate)
  const dispatch = (event) => host.engine.dispatch(event)
  const requests = () => [...host.engine.state.requests.values()]
  host.markOf = tabs.markOf
  network.callWith = (nonce) =>
    requests()
      .find(({ attempt }) => attempt?.nonce === nonce)
      ?.id.split(' ')[1]

  /** Lets a draft's promise run. */
  const microtasks = () => requests().some(({ phase }) => phase === 'preparing') && new Promise(setImmediate)

  function answerRead() {
    if (host.answers.length > 0) return (dispatch(host.answers.shift()), true)
    const { ticket, url, read } = host.reads.shift() ?? {}
    if (ticket) dispatch({ type: 'read', ticket, reply: chain.read(url, read) })
    return ticket !== undefined
  }

  /** Lets everything happen that takes no time. */
  async function flow() {
    do await microtasks()
    while (
      [tabs.exchange(), host.finishWrite(true), network.relayReads(), network.appReads(), answerRead()].includes(true)
    )
  }

  return { time, keys, chain, network, host, tabs, violations, violate, dispatch, requests, microtasks, flow }
}
