// A private key, or the master password that Hive's wallets make by putting a P before one.
import { sha256 } from '@noble/hashes/sha2.js'
import base58 from 'bs58'
import type { Operation } from '../../messages/provider.ts'

/** A look-ahead, so that a key is also found inside a longer run of such characters. */
const KEY_LIKE = /5(?=([HJK][1-9A-HJ-NP-Za-km-z]{49}))/g
const CHECKSUM_AT = 33
/** The longest call, all of random Base58, has about 120. More are made to stall the check, and are not let through unchecked. */
const MOST_TRIED = 1000

function isKey(text: string): boolean {
  const bytes = base58.decode(text)
  const checksum = sha256(sha256(bytes.subarray(0, CHECKSUM_AT)))
  return bytes[0] === 0x80 && bytes.subarray(CHECKSUM_AT).every((byte, at) => byte === checksum[at])
}

const character = (_: string, hex: string) => String.fromCharCode(parseInt(hex, 16))

/** Whoever reads JSON from the chain undoes its escapes, so those hide nothing. */
export function holdsSecret(value: unknown): boolean {
  const text = (JSON.stringify(value) ?? '').replace(/\\u00([3-7][0-9a-f])/gi, character).replaceAll('\\', '')
  let tried = 0
  for (const [, rest] of text.matchAll(KEY_LIKE)) if (++tried > MOST_TRIED || isKey(`5${rest}`)) return true
  return false
}

const bytesAsText = ([name, { data }]: Operation) =>
  name === 'custom' && typeof data === 'string' ? data.replace(/([0-9a-f]{2})/gi, character) : ''

export const publishesSecret = (operations: Operation[]) => holdsSecret([operations, operations.map(bytesAsText)])
