// How the relay and the nodes answer.
import { runCommand } from '../shared/background.ts'
import { tryJson } from '../../messages/input.ts'
import { fieldOf } from './shapes.ts'

const RELAY_PATIENCE_MS = 8000
const BLOCK_SECONDS = 3
/** Twice the minute that a healthy history may lag. */
const MOST_BLOCKS_BEHIND = 40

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

/** Undefined when the node gives no answer. */
export async function readNode(url: string, method: string, params: unknown): Promise<unknown> {
  const reply = await runCommand('askNode', { url, method, params })
  return reply.ok ? fieldOf(reply.value, 'answer') : undefined
}

/** Seconds. The head is measured by this computer's clock, and the history against the head. */
export interface NodeHealth {
  ms?: number
  headBehind?: number
  historyBehind?: number
}

/** In blocks. A public node serves `block_api` from the database that holds its history. */
async function historyLag(url: string, head: number): Promise<number | undefined> {
  let [lacks, has] = [-1, MOST_BLOCKS_BEHIND + 1]
  for (let back = 0; has - lacks > 1; back = (lacks + has) >> 1) {
    const answer = await readNode(url, 'block_api.get_block_header', { block_num: head - back })
    if (answer === undefined) return undefined
    if (fieldOf(answer, 'header')) has = back
    else lacks = back
  }
  return has > MOST_BLOCKS_BEHIND ? undefined : has
}

export async function examineNode(url: string): Promise<NodeHealth> {
  const started = performance.now()
  const properties = await readNode(url, 'condenser_api.get_dynamic_global_properties', [])
  const [head, time] = [fieldOf(properties, 'head_block_number'), fieldOf(properties, 'time')]
  const headTime = typeof time === 'string' ? Date.parse(`${time}Z`) : NaN
  if (typeof head !== 'number' || Number.isNaN(headTime)) return {}
  const health = { ms: Math.round(performance.now() - started), headBehind: Math.round((Date.now() - headTime) / 1000) }
  const blocks = await historyLag(url, head)
  return blocks === undefined ? health : { ...health, historyBehind: blocks * BLOCK_SECONDS }
}

export const isHealthy = ({ headBehind = Infinity, historyBehind = Infinity }: NodeHealth) =>
  Math.abs(headBehind) <= 15 + BLOCK_SECONDS && historyBehind <= 60
