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
  /** The keys of its requests, by uuid. A frame can come after its request has ended. */
  const keys = new Map<unknown, string>()
  const attempts = () =>
    requestsWhere(state, ({ origin }) => origin === CHECK_ORIGIN).flatMap(({ attempt }) => attempt ?? [])

  function noteKeys(): void {
    for (const { uuid, key } of attempts()) if (uuid) keys.set(uuid, key)
  }

  function eraseIfLeft(): void {
    if (ports.size > 0) return
    keys.clear()
    dispatch({ type: 'logout', origin: CHECK_ORIGIN })
  }

  // Its page may have been closed while no background ran.
  if (state.sessions.has(CHECK_ORIGIN)) setTimeout(eraseIfLeft, RESUME_MS)

  return {
    connect(post: Post) {
      ports.add(post)
      noteKeys()
    },
    disconnect(post: Post) {
      ports.delete(post)
      eraseIfLeft()
    },
    /** For each frame, once the machine has had it. */
    hear(text: unknown) {
      if (ports.size === 0 || typeof text !== 'string') return
      noteKeys()
      const frame = tryJson(text)
      const key = isRecord(frame) && keys.get(frame.uuid)
      if (key) for (const post of ports) post({ type: 'frame', text, plain: decrypt(frame.data, key) })
    },
    drop() {
      const link = state.links.get(attempts()[0]?.relay ?? '')
      // A site's request that the relay has yet to accept would be lost with it.
      if (link && !link.awaiting) dispatch({ type: 'closed', socket: link.socket })
    },
  }
}
