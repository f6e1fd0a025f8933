import { ripemd160 } from '@noble/hashes/legacy.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { getPublicKey, recoverPublicKey } from '@noble/secp256k1'
import base58 from 'bs58'

/** Hive's first signature byte is the recovery id plus this. */
const RECOVERY_OFFSET = 31

export const isSignature = (value: string) => /^[0-9a-f]{130}$/i.test(value)

const formatPublicKey = (point: Uint8Array) => `STM${base58.encode(concatBytes(point, ripemd160(point).slice(0, 4)))}`

export const publicKeyFromSeed = (seed: string) => formatPublicKey(getPublicKey(sha256(utf8ToBytes(seed))))

export function isPublicKey(value: string): boolean {
  if (!/^STM[1-9A-HJ-NP-Za-km-z]{50}$/.test(value)) return false
  return formatPublicKey(base58.decode(value.slice(3)).slice(0, 33)) === value
}

/** The `STM…` key that made a signature over SHA-256 of a message, or undefined if it is no signature. */
export function recoverSigner(message: string | Uint8Array, signature: string): string | undefined {
  if (!isSignature(signature)) return undefined
  const bytes = hexToBytes(signature)
  bytes[0] = (bytes[0] ?? 0) - RECOVERY_OFFSET
  const digest = sha256(typeof message === 'string' ? utf8ToBytes(message) : message)
  try {
    return formatPublicKey(recoverPublicKey(bytes, digest, { prehash: false }))
  } catch {
    return undefined
  }
}
