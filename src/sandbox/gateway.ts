// What stands in front of a public node's services: a cache and a limit for each address.

export interface GatewayOptions {
  /** Whether answers are kept as a stock public node keeps them, for 1 to 9 s. Defaults to false. */
  cache: boolean
  /** The reads a minute after which every one gets status 429. A stock node allows 600. Defaults to no limit. */
  rateLimit: number
  /** The methods that answer with status 500, as those of a service that is down do. */
  failing: string[]
}

export class RpcError extends Error {
  readonly code: number
  readonly status: number

  constructor(message: string, code: number, status = 200) {
    super(message)
    this.code = code
    this.status = status
  }
}

const CACHED_MS: Record<string, number> = { get_account_history: 6000, get_accounts: 6000, get_block: 9000 }
const USUALLY_CACHED_MS = 1000

/** `options` is read for each call, so a test may change it. */
export function createGateway(options: () => GatewayOptions) {
  const kept = new Map<string, { json: string; until: number }>()
  let reads: number[] = []

  return (method: string, params: unknown, answer: () => unknown): unknown => {
    const [{ cache, rateLimit, failing }, now] = [options(), Date.now()]
    reads = [...reads.filter((time) => time > now - 60_000), now]
    if (reads.length > rateLimit) throw new RpcError('Too Many Requests', -32000, 429)
    if (failing.includes(method)) throw new RpcError('Internal Error', -32603, 500)
    if (!cache) return answer()
    const key = JSON.stringify([method, params])
    const hit = kept.get(key)
    const json = hit && hit.until > now ? hit.json : JSON.stringify(answer())
    const isEmpty = json === 'null' || json === '[]'
    if (!isEmpty && (hit?.until ?? 0) <= now)
      kept.set(key, { json, until: now + (CACHED_MS[method] ?? USUALLY_CACHED_MS) })
    return JSON.parse(json)
  }
}
