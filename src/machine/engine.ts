import type { Socket, SocketListeners } from '../has/socket.ts'
import { createLimiter, type Limiter, type Urgency } from '../hive/nodes/limiter.ts'
import type { Effect, Event, HostEffect } from './events.ts'
import { stateFrom } from './requests/restart.ts'
import type { Meta, State } from './state.ts'
import { nextDeadline, runStep } from './step.ts'
import { type Changes, isEmpty, noChanges, type Snapshot } from './stored.ts'
import { LONGEST_TIMER_MS } from './timing.ts'

/** Everything outside the machine. Tests pass a simulated one. */
export interface World {
  /** Milliseconds that only move forward. */
  uptime(): number
  clock(): number
  random(): number
  newKey(): string
  /** Returns a function that cancels the timer. */
  setTimer(callback: () => void, ms: number): () => void
  openSocket(url: string, listeners: SocketListeners): Socket
  /** Stores all of the changes or none. It must copy them before it returns, and call `done` only later. */
  write(changes: Changes, meta: Meta, done: (ok: boolean) => void): void
  perform(effect: HostEffect): void
  /** Called after every event. */
  changed(): void
}

export interface Engine {
  readonly state: State
  dispatch(event: Event): void
  /** For reads of nodes that are made outside the machine. They count against the same limit as its own. */
  limiter(urgency: Urgency): Limiter
  /** Says whether every change so far could be stored. */
  stored(): Promise<boolean>
  /** The same with a callback. Callbacks run in the order in which they were given. */
  whenStored(callback: (ok: boolean) => void): void
}

/** Changes that nothing waits for are gathered this long, so that a quick answer costs one write and not three. */
const GATHER_MS = 15
const WRITE_RETRY_MS = 5000
/** Browsers coarsen their clocks, but times must tell which of two events came first: a retry, or the success. */
const LEAST_STEP_MS = 0.001

/** Runs the machine: feeds it events one at a time, stores its changes in order and performs its effects. */
export function createEngine(snapshot: Snapshot, world: World): Engine {
  const state = stateFrom(snapshot, world.clock())
  const epoch = state.meta.now - world.uptime()
  const sockets = new Map<number, Socket>()
  const events: Event[] = []
  let changes = noChanges()
  let waiters: ((ok: boolean) => void)[] = []
  let writing = false
  let writeDeadline: number | undefined
  let stepping = false
  let timer: { deadline: number; cancel(): void } | undefined

  const now = () => epoch + world.uptime()

  function flush(): void {
    if (writing) return
    if (!isEmpty(changes)) writeDeadline ??= now() + GATHER_MS
    if (waiters.length === 0 && now() < (writeDeadline ?? Infinity)) return
    writeDeadline = undefined
    const [batch, callbacks] = [changes, waiters]
    changes = noChanges()
    waiters = []
    writing = true
    world.write(batch, state.meta, (ok) => {
      writing = false
      if (!ok) writeDeadline = now() + WRITE_RETRY_MS
      // What failed goes out with the next write, so that storage never has a later change without the earlier ones.
      if (!ok) changes = merge(batch, changes)
      for (const callback of callbacks) callback(ok)
      flush()
      schedule()
    })
  }

  function schedule(): void {
    const deadline = Math.min(nextDeadline(state), writeDeadline ?? Infinity)
    // A timer that fires early costs one idle tick, which is cheaper than resetting it at every step.
    if (deadline >= (timer?.deadline ?? Infinity)) return
    timer?.cancel()
    const ring = () => {
      timer = undefined
      if (deadline !== writeDeadline) return dispatch({ type: 'tick' })
      // A write that has been gathered needs no step.
      flush()
      schedule()
    }
    timer = { deadline, cancel: world.setTimer(ring, Math.min(Math.ceil(deadline - now()), LONGEST_TIMER_MS)) }
  }

  function perform(effect: Effect, afterStorage: boolean): void {
    if (effect.type === 'connect') {
      const { socket, url } = effect
      const message = (data: unknown) => dispatch({ type: 'frame', socket, data })
      sockets.set(socket, world.openSocket(url, { message, closed: () => dispatch({ type: 'closed', socket }) }))
    } else if (effect.type === 'send') {
      sockets.get(effect.socket)?.send(effect.text)
    } else if (effect.type === 'close') {
      sockets.get(effect.socket)?.close()
      sockets.delete(effect.socket)
    } else if (effect.type === 'save') {
      waiters.push((ok) => dispatch({ type: 'saved', id: effect.id, nonce: effect.nonce, ok }))
    } else if (afterStorage && effect.type === 'reply') {
      waiters.push(() => world.perform(effect))
    } else {
      world.perform(effect)
    }
  }

  function dispatch(event: Event): void {
    events.push(event)
    if (stepping) return
    stepping = true
    try {
      for (let next = events.shift(); next; next = events.shift()) {
        const later = Math.max(now(), state.meta.now + LEAST_STEP_MS)
        const inputs = { now: later, nowAt: world.clock(), random: world.random, newKey: world.newKey }
        const effects = runStep(state, next, inputs, changes)
        // A page must not hear of a session that a crash could still lose.
        const sessionsChanged = effects.some(({ type }) => type === 'sessionsChanged')
        for (const effect of effects) perform(effect, sessionsChanged)
      }
    } finally {
      stepping = false
    }
    flush()
    schedule()
    world.changed()
  }

  function whenStored(callback: (ok: boolean) => void): void {
    waiters.push(callback)
    flush()
  }

  const limiter = (urgency: Urgency) => createLimiter(state.meta, now, urgency)

  return { state, dispatch, limiter, whenStored, stored: () => new Promise(whenStored) }
}

function merge(older: Changes, newer: Changes): Changes {
  return {
    requests: new Map([...older.requests, ...newer.requests]),
    broadcasts: new Map([...older.broadcasts, ...newer.broadcasts]),
    blocks: new Map([...older.blocks, ...newer.blocks]),
    sessions: new Map([...older.sessions, ...newer.sessions]),
    clearsActivity: newer.clearsActivity ?? older.clearsActivity,
    activity: new Map([...(newer.clearsActivity ? [] : older.activity), ...newer.activity]),
    payments: new Map([...(newer.clearsActivity ? [] : older.payments), ...newer.payments]),
    settings: newer.settings ?? older.settings,
    mustBeDurable: newer.mustBeDurable || older.mustBeDurable,
  }
}
