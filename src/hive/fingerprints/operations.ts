import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import type { Operation } from '../../messages/provider.ts'
import { parsedBodyOf } from '../operations/index.ts'

export const digestOf = (value: unknown) => bytesToHex(sha256(utf8ToBytes(JSON.stringify(value)))).slice(0, 32)

/** One spelling for an operation, whether a site, a wallet or a node wrote it. */
export function canonicalBody(given: Operation): Operation[1] {
  const [[name], body] = [given, parsedBodyOf(given)]
  if (!body) return given[1]
  // Wallets fill in an empty metadata, and may spell out the first pair's number.
  if (name === 'comment' && !body.json_metadata) return { ...body, json_metadata: '{}' }
  const isFirstPair = name === 'recurrent_transfer' && JSON.stringify(body.extensions).includes('"pair_id":0')
  return isFirstPair ? { ...body, extensions: [] } : body
}

/** Tells an operation from any other, without keeping what it says. */
export const operationFingerprint = (operation: Operation) => `${operation[0]} ${digestOf(canonicalBody(operation))}`

/** Of the first operation, by which an entry of an account's history is recognised, and of all of them. */
export interface Fingerprint {
  first: string
  all: string
}

export function fingerprintOf(operations: Operation[]): Fingerprint {
  const hashes = operations.map(operationFingerprint)
  return { first: hashes[0] ?? '', all: digestOf(hashes) }
}
