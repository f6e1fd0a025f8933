// Where Hive Engine finds calls to its contracts, as its block reader does.
import { isRecord, tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'

export const HIVE_ENGINE_ID = 'ssc-mainnet-hive'

/** What its market prices everything in. */
export const ENGINE_QUOTE = 'SWAP.HIVE'

export interface EngineCalls {
  /** The JSON text that holds them. */
  source: string
  calls: unknown[]
  /** Without that, nothing that moves a token is carried out. */
  isActive: boolean
}

const listed = (calls: unknown): unknown[] => (Array.isArray(calls) ? calls : [calls])

/** Most memos and posts are no JSON, and a failed parse is slow. */
function objectIn(text: unknown): Record<string, unknown> | undefined {
  const value = typeof text === 'string' && /^\s*\{/.test(text) ? tryJson(text) : undefined
  return isRecord(value) ? value : undefined
}

function inPost({ json_metadata, body }: Operation[1]): EngineCalls | undefined {
  const { ssc } = objectIn(json_metadata) ?? {}
  const { id, json, transactions } = (ssc ? (isRecord(ssc) ? ssc : undefined) : objectIn(body)) ?? {}
  if (id !== HIVE_ENGINE_ID) return undefined
  if (!ssc) return { source: String(body), calls: listed(json), isActive: false }
  // It counts through anything that has a length.
  const calls = isRecord(transactions) ? Object.values(transactions) : listed(transactions)
  return { source: String(json_metadata), calls, isActive: false }
}

/**
 * What Hive Engine appends to a transaction's id to name each of its calls: the operation's place if there are several
 * operations, and then the call's place if that operation has several calls.
 */
export const engineCallSuffixes = (operations: Operation[]) =>
  operations.flatMap((operation, at) => {
    const calls = engineCallsIn(operation)?.calls ?? []
    return calls.map((_, index) => `${operations.length > 1 ? `-${at}` : ''}${calls.length > 1 ? `-${index}` : ''}`)
  })

/** Hive Engine credits HIVE as SWAP.HIVE when it goes to this account with this call in its memo. */
export function isEngineDeposit(operation: Operation): boolean {
  const [name, { to, amount }] = operation
  if (name !== 'transfer' || to !== 'honey-swap' || !String(amount).endsWith(' HIVE')) return false
  const [call] = engineCallsIn(operation)?.calls ?? []
  return isRecord(call) && call.contractName === 'hivepegged' && call.contractAction === 'buy'
}

export function engineCallsIn([name, body]: Operation): EngineCalls | undefined {
  if (name === 'comment') return inPost(body)
  if (name === 'custom_json' && body.id === HIVE_ENGINE_ID) {
    const [source, signers] = [String(body.json), body.required_auths]
    return { source, calls: listed(tryJson(source)), isActive: Array.isArray(signers) && signers.length > 0 }
  }
  // Whoever receives the transfer, and only for a single call.
  const { id, json } = (name === 'transfer' && objectIn(body.memo)) || {}
  if (id !== HIVE_ENGINE_ID || listed(json).length !== 1) return undefined
  return { source: String(body.memo), calls: listed(json), isActive: true }
}
