import type { Socket, SocketListeners } from '../has/socket.ts'
import { stateFrom } from './machine/restart.ts'
import { type Changes, isEmpty, type Meta, noChanges, type Snapshot, type State } from './machine/state.ts'
import { nextDeadline, step } from './machine/step.ts'
import type { Effect, Event, HostEffect } from './machine/turn.ts'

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
  /** Calls back once every change so far is stored, or has failed to be. */
  whenStored(callback: (ok: boolean) => void): void
}

/** Timers overflow at 2^31 ms. */
const LONGEST_TIMER_MS = 3_600_000
const WRITE_RETRY_MS = 5000

/** Runs the machine: feeds it events one at a time, stores its changes in order and performs its effects. */
export function createEngine(snapshot: Snapshot, world: World): Engine {
  const state = stateFrom(snapshot, world.clock())
  const epoch = state.meta.now - world.uptime()
  const sockets = new Map<number, Socket>()
  const events: Event[] = []
  let changes = noChanges()
  let waiters: ((ok: boolean) => void)[] = []
  let writing = false
  let retryDeadline = 0
  let stepping = false
  let timer: { deadline: number; cancel(): void } | undefined

  const now = () => epoch + world.uptime()

  function flush(): void {
    if (writing || (waiters.length === 0 && (isEmpty(changes) || now() < retryDeadline))) return
    const [batch, callbacks] = [changes, waiters]
    changes = noChanges()
    waiters = []
    writing = true
    world.write(batch, state.meta, (ok) => {
      writing = false
      retryDeadline = ok ? 0 : now() + WRITE_RETRY_MS
      // What failed goes out with the next write, so that storage never has a later change without the earlier ones.
      if (!ok) changes = merge(batch, changes)
      for (const callback of callbacks) callback(ok)
      flush()
      schedule()
    })
  }

  function schedule(): void {
    const deadline = Math.min(nextDeadline(state), retryDeadline > now() ? retryDeadline : Infinity)
    // A timer that fires early costs one idle tick, which is cheaper than resetting it at every step.
    if (deadline >= (timer?.deadline ?? Infinity)) return
    timer?.cancel()
    const ring = () => {
      timer = undefined
      dispatch({ type: 'tick' })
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
        const inputs = { now: now(), nowAt: world.clock(), random: world.random, newKey: world.newKey }
        const effects = step(state, next, inputs, changes)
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

  return {
    state,
    dispatch,
    whenStored(callback) {
      waiters.push(callback)
      flush()
    },
  }
}

function merge(older: Changes, newer: Changes): Changes {
  return {
    requests: new Map([...older.requests, ...newer.requests]),
    sessions: new Map([...older.sessions, ...newer.sessions]),
    activity: new Map([...older.activity, ...newer.activity]),
    settings: newer.settings ?? older.settings,
  }
}
