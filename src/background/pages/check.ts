// What the guided check needs beyond what any page has.
import { decrypt } from '../../has/cipher.ts'
import type { Engine } from '../../machine/engine.ts'
import { RESUME_MS } from '../../machine/timing.ts'
import { requestsWhere } from '../../machine/view.ts'
import type { ToCheck } from '../../messages/check.ts'
import { isRecord, tryJson } from '../../messages/input.ts'
import { CHECK_ORIGIN } from '../../messages/origins.ts'

type Post = (message: ToCheck) => void

export function createCheck({ state, dispatch }: Engine) {
  const ports = new Set<Post>()
  /** The call and the key of each of its requests, by uuid. A frame can come after its request has ended. */
  const known = new Map<unknown, { call: string; key: string }>()
  const requests = () => requestsWhere(state, ({ origin, attempt }) => origin === CHECK_ORIGIN && attempt)

  function noteRequests(): void {
    for (const { id, attempt } of requests()) {
      if (attempt?.uuid) known.set(attempt.uuid, { call: id.slice(CHECK_ORIGIN.length + 1), key: attempt.key })
    }
  }

  /** Says whether the frame was about one of its requests. */
  function pass(text: string): boolean {
    noteRequests()
    const frame = tryJson(text)
    const request = isRecord(frame) && known.get(frame.uuid)
    if (!request) return false
    for (const post of ports) post({ type: 'frame', call: request.call, text, plain: decrypt(frame.data, request.key) })
    return true
  }

  function eraseIfLeft(): void {
    if (ports.size > 0) return
    known.clear()
    dispatch({ type: 'logout', origin: CHECK_ORIGIN })
  }

  // Its page may have been closed while no background ran.
  if (state.sessions.has(CHECK_ORIGIN)) setTimeout(eraseIfLeft, RESUME_MS)

  return {
    connect: (post: Post) => void ports.add(post),
    disconnect(post: Post) {
      ports.delete(post)
      eraseIfLeft()
    },
    /** An answer reaches the page before the result that it causes. The frame that brings a uuid can only follow the machine. */
    overhear(text: unknown, toMachine: () => void) {
      if (ports.size === 0 || typeof text !== 'string') return toMachine()
      const isPassed = pass(text)
      toMachine()
      if (!isPassed) pass(text)
    },
    drop() {
      const connection = state.connections.get(requests()[0]?.attempt?.relay ?? '')
      // A site's request that the relay has yet to accept would be lost with it.
      if (connection && !connection.awaiting) dispatch({ type: 'closed', socket: connection.socket })
    },
  }
}
