import base58 from 'bs58'
import * as v from 'valibot'
import { FailureError } from '../../messages/errors.ts'
import { containersIn, isRecord, text, tryJson } from '../../messages/input.ts'
import type { Movement } from '../../messages/movement.ts'
import type { Operation } from '../../messages/provider.ts'
import { engineCallsIn } from './engine-calls.ts'

/** Two public keys, a nonce and a checksum come before the ciphertext's length. */
const HEADER_BYTES = 33 + 33 + 8 + 4
/** A longer memo passes the chain's 2,047 bytes once it is encrypted. */
const MOST_SEALED_BYTES = 1400

export const memoToDecrypt = v.pipe(
  text,
  v.regex(/^#[1-9A-HJ-NP-Za-km-z]+$/, 'must be an encrypted memo: # and then Base58'),
)

function isEncrypted(memo: string): boolean {
  if (!/^#[1-9A-HJ-NP-Za-km-z]{120,2047}$/.test(memo)) return false
  const bytes = base58.decode(memo.slice(1))
  const [low = 0, high = 0] = bytes.subarray(HEADER_BYTES)
  const [length, lengthBytes] = low < 0x80 ? [low, 1] : [low - 0x80 + high * 0x80, 2]
  const startsKey = (offset: number) => bytes[offset] === 2 || bytes[offset] === 3
  return startsKey(0) && startsKey(33) && length % 16 === 0 && bytes.length === HEADER_BYTES + lengthBytes + length
}

const asksForSecrecy = (memo: unknown): memo is string =>
  typeof memo === 'string' && memo.startsWith('#') && !isEncrypted(memo)

/** For the places where Keychain would encrypt a leading #, and every phone would publish it. */
export function assertPublishableMemo(memo: unknown): void {
  if (asksForSecrecy(memo)) throw new FailureError('privateMemo')
}

/** Keychain Mobile encrypts a transfer's memo, but hangs on a line break. */
export function assertSealableMemo(memo: unknown): void {
  if (!asksForSecrecy(memo)) return
  const isTooLong = new TextEncoder().encode(memo).length > MOST_SEALED_BYTES
  if (isTooLong || /[\n\r]/.test(memo)) throw new FailureError('privateMemo')
}

/** A transfer with a memo that is meant to be encrypted, and is not yet. */
export const isPrivateTransfer = ([name, { memo }]: Operation) => name === 'transfer' && asksForSecrecy(memo)

export const isEncryptedTransfer = ([name, { memo }]: Operation) =>
  name === 'transfer' && typeof memo === 'string' && isEncrypted(memo)

/** Only the wallet knows what it made of a private memo, so all memos that start with # count as the same. */
export const withoutPrivateMemo = ([name, body]: Operation): Operation =>
  name === 'transfer' && String(body.memo).startsWith('#') ? [name, { ...body, memo: '#' }] : [name, body]

/** For what is stored: such a memo was meant to be a secret, whatever became of it. */
export const withoutHashMemo = (movement: Movement): Movement =>
  movement.memo?.startsWith('#') ? { ...movement, memo: '#' } : movement

/** Anywhere else, Keychain too publishes such a memo as it is. */
export function hasHashMemo(operation: Operation): boolean {
  const [, body] = operation
  // Token transfers keep their memo inside the JSON text of a custom_json.
  const embedded = typeof body.json === 'string' ? tryJson(body.json) : undefined
  return [...containersIn([body, embedded, engineCallsIn(operation)?.calls])].some(
    ([container]) => isRecord(container) && asksForSecrecy(container.memo),
  )
}
