import { createEngine, type Engine } from '../../machine/engine.ts'
import { isLive, requestsWhere, type StoredSession } from '../../machine/view.ts'
import type { ToContent } from '../../messages/page.ts'
import { createPages } from './gateway.ts'

const origin = 'https://rehearsal.invalid'
const session: StoredSession = {
  origin,
  account: 'nobody',
  key: 'none',
  relay: 'none',
  mode: 'qr',
  wallet: 'keychain',
  expiresAt: Infinity,
  order: 0,
}

/** The socket's handshake needs the processor first, and then leaves it idle. */
const WARM_UP_AFTER_MS = 30

/** V8 gives a function its caches and machine code only once it has run several times. */
const ROUNDS = 5

const nothing = () => undefined

const TRANSFER = { from: 'nobody', to: 'somebody', amount: '1.000 HIVE', memo: '' }

/** The everyday calls, through both page APIs. */
const CALLS = {
  requestVote: { request_id: 1, before: ['nobody', 'post', 'nobody', 1] },
  requestTransfer: { request_id: 2, before: ['nobody', 'anybody', '1.000', '', 'HIVE'] },
  broadcast: { operations: [['transfer', TRANSFER]] },
}

/**
 * A background that has just started compiles each function as it first runs it, which would fall on the user's click.
 * This runs the calls through a machine of its own, with no socket, storage, list, timer or page behind it.
 */
export function rehearse(post: (message: ToContent) => void): void {
  const written: ((ok: boolean) => void)[] = []
  const engine = createEngine(
    { sessions: [session], requests: [], broadcasts: [] },
    {
      uptime: () => 0,
      clock: () => 0,
      random: () => 0,
      newKey: () => '',
      setTimer: () => nothing,
      openSocket: () => ({ send: nothing, close: nothing }),
      write: (_changes, _meta, done) => written.push(done),
      perform(effect) {
        if (effect.type === 'reply') pages.perform(effect)
        if (effect.type === 'vet') engine.dispatch({ type: 'vetted', id: effect.id, what: 'listed', names: [] })
      },
      changed: nothing,
    },
  )
  const pages = createPages(engine, () => Promise.resolve())
  const hear = (frame: object) => engine.dispatch({ type: 'frame', socket: 1, data: JSON.stringify(frame) })
  for (const [method, args] of Object.entries(CALLS)) {
    const call = { id: method, method, args: JSON.stringify(args), gesture: '', resumed: false, aborted: false }
    pages.receive({ role: 'page', origin }, { type: 'call', ...call }, post)
    hear({ cmd: 'connected', protocol: 1 })
    written.shift()?.(true)
    hear({ cmd: 'sign_wait', uuid: method })
    hear({ cmd: 'sign_ack', uuid: method, data: '0'.repeat(40) })
  }
}

/** Rehearses while the first socket that is opened ahead of a call is connecting, until a request can be sent. */
export function createWarmUp({ state, stored }: Engine): () => void {
  let isDone = false
  return () => {
    const link = !isDone && [...state.links.values()].find(({ keptUntil }) => keptUntil)
    if (!link) return
    isDone = true
    const round = (left: number) => {
      if (link.status === 'open' && requestsWhere(state, isLive).length > 0) return
      rehearse(nothing)
      // The first write is slow too.
      if (left === ROUNDS) void stored()
      if (left > 1) setTimeout(round, 0, left - 1)
    }
    setTimeout(round, WARM_UP_AFTER_MS, ROUNDS)
  }
}
