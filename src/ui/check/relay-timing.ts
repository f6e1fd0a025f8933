import { tryJson } from '../../messages/input.ts'
import { fieldOf } from '../shared/node-health.ts'

const RELAY_PATIENCE_MS = 8000

/** Connects, and times the answer to a question about a request that does not exist. */
export function timeRelay(url: string, hear: (text: string) => void) {
  return new Promise<{ connectMs?: number; roundTripMs?: number }>((resolve) => {
    const [socket, started] = [new WebSocket(url), performance.now()]
    let connectMs: number | undefined
    const elapsed = () => Math.round(performance.now() - started)
    function finish(roundTripMs?: number): void {
      clearTimeout(timer)
      socket.close()
      resolve({ connectMs, roundTripMs })
    }
    const timer = setTimeout(() => finish(), RELAY_PATIENCE_MS)
    socket.onclose = () => finish()
    socket.onmessage = ({ data }) => {
      hear(String(data))
      const cmd = fieldOf(tryJson(String(data)), 'cmd')
      if (cmd === 'attach_nack' && connectMs !== undefined) finish(elapsed() - connectMs)
      if (cmd !== 'connected' || connectMs !== undefined) return
      connectMs = elapsed()
      socket.send(JSON.stringify({ cmd: 'attach_req', uuid: crypto.randomUUID() }))
    }
  })
}
