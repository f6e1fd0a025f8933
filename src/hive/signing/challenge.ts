import * as v from 'valibot'
import { FailureError } from '../../messages/errors.ts'
import { containersIn, isRecord, tryJson } from '../../messages/input.ts'
import { CHAIN_ID } from './chain-id.ts'
import { filled, unicode } from '../operations/values.ts'

const isByte = (value: unknown) => Number.isInteger(value) && (value as number) >= 0 && (value as number) <= 255

const exactBuffer = v.strictObject({ type: v.literal('Buffer'), data: v.array(v.custom<number>(isByte)) })

export const challengeText = filled(unicode)

/** The bytes of a challenge that is the JSON form of one Node.js Buffer. */
export function bufferBytes(challenge: string): Uint8Array | undefined {
  const json = tryJson(challenge)
  return v.is(exactBuffer, json) ? Uint8Array.from(json.data) : undefined
}

export const bufferJson = (bytes: Uint8Array) => `{"type":"Buffer","data":[${bytes.join()}]}`

/** What a challenge says: for a Buffer that holds text, that text. */
export function readableText(challenge: string): string {
  const bytes = bufferBytes(challenge)
  const text = bytes && new TextDecoder().decode(bytes)
  return text && !text.includes('\uFFFD') ? text : challenge
}

/** Refuses a challenge whose signature could be more than a proof of identity. */
export function assertSafeChallenge(challenge: string): void {
  const bytes = bufferBytes(challenge)
  // Text is read as Latin-1 too, in case a wallet turns it into bytes that way.
  if (CHAIN_ID.every((byte, index) => byte === (bytes ? bytes[index] : challenge.charCodeAt(index)))) {
    throw new FailureError(
      'unsupported',
      'the challenge is a Hive transaction. Sign it as one, or broadcast its operations.',
    )
  }
  if (bytes) return
  // A wallet may turn such objects into bytes at any depth, and would sign what the user cannot read.
  for (const [container] of containersIn(tryJson(challenge))) {
    if (isRecord(container) && container.type === 'Buffer' && 'data' in container) {
      throw new FailureError('unsupported', 'a challenge may hold a Buffer only as its whole, with a flat byte array.')
    }
  }
}

/** What the kit's server has signed for a login. One line, which every wallet can sign. */
const loginChallenge = v.strictObject({
  login: v.string(),
  account: v.string(),
  nonce: v.string(),
  issued: v.pipe(v.string(), v.regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/)),
})

export function readLoginChallenge(challenge: string) {
  const json = tryJson(readableText(challenge))
  return v.is(loginChallenge, json) ? json : undefined
}

/** For a Hivesigner-style message, which is a credential: the app that it gives access to ('' when unnamed). */
export function grantedApp(challenge: string): string | undefined {
  const bytes = bufferBytes(challenge)
  const json = tryJson(bytes ? new TextDecoder().decode(bytes) : challenge)
  if (!isRecord(json) || !('signed_message' in json)) return undefined
  const app = isRecord(json.signed_message) ? json.signed_message.app : undefined
  return typeof app === 'string' ? app : ''
}
