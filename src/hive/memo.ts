import { base58 } from '@scure/base'
import * as v from 'valibot'
import { FailureError } from '../messages/errors.ts'
import { containersIn, isRecord, text, tryJson } from '../messages/input.ts'
import type { Operation } from '../messages/provider.ts'

/** Two public keys, a nonce and a checksum come before the ciphertext's length. */
const HEADER_BYTES = 33 + 33 + 8 + 4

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

const asksForSecrecy = (memo: unknown) => typeof memo === 'string' && memo.startsWith('#') && !isEncrypted(memo)

/** For the places where Keychain would encrypt a leading #. HiveAuth has no request for that. */
export function assertPublishableMemo(memo: unknown): void {
  if (asksForSecrecy(memo)) throw new FailureError('privateMemo')
}

/** Anywhere else, Keychain too publishes such a memo as it is. */
export function hasHashMemo([, body]: Operation): boolean {
  // Token transfers keep their memo inside the JSON text of a custom_json.
  const embedded = typeof body.json === 'string' ? tryJson(body.json) : undefined
  return [...containersIn([body, embedded])].some(
    ([container]) => isRecord(container) && asksForSecrecy(container.memo),
  )
}
