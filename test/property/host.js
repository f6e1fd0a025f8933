import { createPages } from '../../src/background/pages/gateway.ts'
import * as records from '../../src/background/storage/records.ts'
import { createEngine } from '../../src/machine/engine.ts'
import { LINK_ORIGIN } from '../../src/messages/origins.ts'

const MOST_RINGS = 5000

const convert = (rows, toStored) => [...rows].map(([id, row]) => [id, row && toStored(row)])

/** Copied as the database copies them. */
const recordsOf = (changes) => ({
  ...changes,
  requests: convert(changes.requests, records.toRequestRecord),
  broadcasts: convert(changes.broadcasts, records.toBroadcastRecord),
  blocks: convert(changes.blocks, records.toBlockRecord),
})

/** The real engine and page gateway on a simulated clock and disk. `plant` lets a test break them on purpose. */
export function createHost(time, keys, network, chain, plant = {}) {
  const session = (origin, account, token) => {
    const key = `secret-key-${keys.length}`
    keys.push(key)
    const relay = 'wss://hive-auth.arcange.eu'
    return [
      `${origin} ${account}`,
      {
        origin,
        account,
        key,
        token,
        relay,
        mode: 'qr',
        wallet: token ? 'keychain' : 'service',
        expiresAt: time.now + 9e6,
        order: 0,
      },
    ]
  }
  const disk = {
    requests: new Map(),
    broadcasts: new Map(),
    blocks: new Map(),
    activity: new Map(),
    sessions: new Map([
      session('https://a.test', 'alice', 'secret-token-a'),
      session('https://a.test', 'robot'),
      session('https://b.test', 'alice', 'secret-token-b'),
      session(LINK_ORIGIN, 'alice', 'secret-token-links'),
    ]),
  }
  const host = { disk, reads: [], answers: [], rows: new Map(), written: [] }
  let timers = new Set()
  let write

  host.start = () => {
    const [born, sleptBefore] = [time.now, time.slept]
    const { meta, settings, requests, broadcasts, blocks, sessions } = structuredClone({ ...disk, activity: undefined })
    const snapshot = {
      meta,
      settings,
      requests: [...requests.values()].map(records.fromRequestRecord),
      sessions: [...sessions.values()],
      broadcasts: [...broadcasts.values()].map(records.fromBroadcastRecord),
      blocks: [...blocks.values()].map(records.fromBlockRecord),
    }
    plant.onLoad?.(snapshot)
    const own = timers
    const engine = createEngine(snapshot, {
      uptime: () => time.now - born - (time.slept - sleptBefore),
      // The machine reads the clock once, as it starts on an event.
      clock: () => (plant.beforeEvent?.(), time.now + time.offset),
      random: () => (time.now % 97) / 97,
      newKey: () => keys[keys.push(`secret-key-${keys.length}`) - 1],
      setTimer(callback, ms) {
        const timer = { at: time.now + Math.max(1, ms), callback }
        own.add(timer)
        return () => own.delete(timer)
      },
      // A dead background can still be called by a promise of its own, and must not be heard.
      openSocket: (url, listeners) => (own === timers ? network.open(url, listeners) : { send() {}, close() {} }),
      write: (changes, meta, done) =>
        own === timers && (write = { changes: recordsOf(changes), meta: records.toMetaRecord(meta), done }),
      perform(effect) {
        if (effect.type === 'lookUp') return own === timers && host.answers.push(...chain.lookUp(effect))
        if (effect.type === 'readHiveEngine') return own === timers && host.answers.push(chain.askHiveEngine(effect))
        if ('id' in effect) pages.perform(effect)
        if (effect.type !== 'read' || own !== timers) return
        chain.count(effect.url, effect.read)
        host.reads.push(effect)
      },
      changed: () => plant.afterEvent?.(engine.state),
    })
    const pages = createPages(engine, undefined, () => undefined)
    Object.assign(host, { engine, pages })
    engine.dispatch({ type: 'restored' })
  }

  function commit({ changes, meta }) {
    host.written.push(changes)
    for (const [id, request] of changes.requests) disk.requests[request ? 'set' : 'delete'](id, request)
    for (const [id, { session }] of changes.sessions) disk.sessions[session ? 'set' : 'delete'](id, session)
    for (const [id, broadcast] of changes.broadcasts) {
      disk.broadcasts[broadcast ? 'set' : 'delete'](id, broadcast)
      if (broadcast?.row) host.rows.set(broadcast.row.order, { call: id.split(' ')[1], mark: host.markOf(id) })
    }
    for (const [number, block] of changes.blocks) disk.blocks[block ? 'set' : 'delete'](number, block)
    if (changes.clearsActivity) disk.activity.clear()
    // The database keeps payments in a store of their own, which these deletions do not reach.
    for (const [order, row] of [...changes.activity, ...changes.payments].sort(([a], [b]) => a - b)) {
      if (row) disk.activity.set(order, row)
      else if (!disk.activity.get(order)?.isOnRecord) disk.activity.delete(order)
    }
    Object.assign(disk, { meta, settings: changes.settings ?? disk.settings })
  }

  host.finishWrite = (ok) => {
    const finished = write
    if (!finished) return false
    write = undefined
    if (ok) commit(finished)
    finished.done(ok)
    return true
  }

  /** A write under way may or may not have reached the disk. */
  host.kill = (writeLands) => {
    if (write && writeLands) commit(write)
    write = undefined
    timers = new Set()
    host.reads = []
    host.answers = []
    for (const socket of network.sockets) socket.live = false
  }

  /** The computer sleeps, and with it the background's timers. Its own clock stops too, except on some systems. */
  host.sleep = (ms, clockRuns) => {
    time.now += ms
    if (clockRuns) return
    time.slept += ms
    for (const timer of timers) timer.at += ms
  }

  /** Runs the timers that fall due, calling `between` after each. */
  host.wait = async (ms, between) => {
    const end = time.now + ms
    for (let rings = 0; ; rings++) {
      if (rings > MOST_RINGS) throw new Error('the machine never rests')
      const [next] = [...timers].sort((a, b) => a.at - b.at)
      if (!next || next.at > end) break
      timers.delete(next)
      time.now = Math.max(time.now, next.at)
      next.callback()
      await between?.()
    }
    time.now = end
  }

  return host
}
