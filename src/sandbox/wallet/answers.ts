import { messageOf } from '../http.ts'
import type { Keyring } from '../keyring.ts'
import { seal } from './cipher.ts'
import type { WalletKind } from './kinds.ts'
import type { Forwarded, Payload } from './requests.ts'

/** One request with what it takes to answer it. An undefined answer is silence. */
export interface Exchange {
  kind: WalletKind
  platform: 'android' | 'ios'
  keyring: Keyring
  /** The account whose keys it has for this one, if those are another's. */
  holder?: string
  lacksPostingKey?: boolean
  request: Forwarded
  key: string
  /** Notes something that would go wrong on the real wallet. */
  mishap(what: string): undefined
}

export function refusal({ kind, request: { cmd, uuid }, key }: Exchange): object {
  const nack = { cmd: cmd.replace('_req', '_nack') }
  if (kind !== 'keychain' || cmd === 'challenge_req') return { ...nack, data: seal(uuid, key) }
  return cmd === 'sign_req' ? { ...nack, error: 'Request was canceled by the user.' } : nack
}

export const failure = ({ request, key }: Exchange, error: unknown) => ({
  cmd: request.cmd.replace('_req', '_err'),
  error: seal(messageOf(error), key),
})

/** As Keychain Mobile reads a challenge: Buffers are revived at any depth, and one at the top is what it signs. */
function revivedBytes(challenge: string): Buffer | undefined {
  const revive = (_: string, value: { type?: unknown; data?: number[] } | null) =>
    value?.type === 'Buffer' && value.data ? Buffer.from(value.data) : value
  try {
    const revived: unknown = JSON.parse(challenge, revive)
    return Buffer.isBuffer(revived) ? revived : undefined
  } catch {
    return undefined
  }
}

function chokesOn({ kind, mishap }: Exchange, text: string): boolean {
  const isMishandled = kind === 'hiveauth' && /['\\]/.test(text)
  const hasLines = kind !== 'service' && /[\n\r]/.test(text)
  if (isMishandled || hasLines) mishap(isMishandled ? 'a quote or backslash' : 'a line break')
  return isMishandled || hasLines
}

export function signText(exchange: Exchange, { key_type, challenge }: Payload<'challenge_req'>) {
  if (chokesOn(exchange, challenge)) return undefined
  if (exchange.lacksPostingKey && key_type === 'posting') return {}
  const bytes = exchange.kind === 'keychain' ? revivedBytes(challenge) : undefined
  const { keyring, holder, request } = exchange
  const signed = keyring.sign(holder ?? request.account, key_type, bytes ?? Buffer.from(challenge))
  return holder ? { ...signed, pubkey: `@${holder}` } : signed
}

function decryptText(exchange: Exchange, payload: Payload<'challenge_req'>) {
  const { kind, platform, keyring, request } = exchange
  if (kind === 'keychain') return signText(exchange, payload)
  if (chokesOn(exchange, payload.challenge) || (kind === 'hiveauth' && platform === 'android')) return undefined
  const decrypted = keyring.decrypt(request.account, payload.key_type, payload.challenge)
  return kind === 'hiveauth' ? { ...decrypted, challenge: '' } : decrypted
}

export function answerChallenge(exchange: Exchange, payload: Payload<'challenge_req'>): object | undefined {
  try {
    const result = (payload.decrypt ? decryptText : signText)(exchange, payload)
    return result && { cmd: 'challenge_ack', data: seal(JSON.stringify(result), exchange.key) }
  } catch (error) {
    return failure(exchange, error)
  }
}
