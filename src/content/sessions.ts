import type { Session } from '../messages/provider.ts'
import { startCall } from './connection.ts'
import { runtime } from './runtime.ts'

let watching = false

/** Reports each change to this site's sessions. It holds no port open, so the background can sleep. */
export function watchSessions(report: (sessions: Session[]) => void): void {
  if (watching) return
  watching = true
  let known: string | undefined
  const compare = () =>
    void startCall({ method: 'getSessions', args: 'null', gesture: '' }, (reply) => {
      const isBlocked = reply.type === 'error' && reply.error.code === 'blocked'
      if (reply.type !== 'result' && !isBlocked) return void (known ??= '[]')
      const sessions = reply.type === 'result' ? (reply.value as Session[]) : []
      const json = JSON.stringify(sessions)
      if (known && known !== json) report(sessions)
      known = json
    })
  compare()
  runtime.onMessage.addListener((nudge: unknown) => void (nudge === 'sessions' && compare()))
  addEventListener('pageshow', ({ persisted }) => persisted && compare())
}
