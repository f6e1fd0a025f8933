import { tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { messageOf } from '../http.ts'
import { encryptMemo, type Keyring } from '../keyring.ts'
import { seal } from './cipher.ts'
import type { WalletKind } from './kinds.ts'
import type { Forwarded, Payload } from './requests.ts'

/** One request with what it takes to answer it. An undefined answer is silence. */
export interface Exchange {
  kind: WalletKind
  keyring: Keyring
  request: Forwarded
  key: string
}

export function refusal({ kind, request: { cmd, uuid }, key }: Exchange): object {
  const nack = { cmd: cmd.replace('_req', '_nack') }
  if (kind !== 'keychain' || cmd === 'challenge_req') return { ...nack, data: seal(uuid, key) }
  return cmd === 'sign_req' ? { ...nack, error: 'Request was canceled by the user.' } : nack
}

const failure = ({ request, key }: Exchange, error: unknown) => ({
  cmd: request.cmd.replace('_req', '_err'),
  error: seal(messageOf(error), key),
})

/** Undefined where Keychain Mobile would hang. */
export function signText({ kind, keyring, request }: Exchange, { key_type, challenge }: Payload<'challenge_req'>) {
  if (kind === 'keychain' && /[\n\r]/.test(challenge)) return undefined
  const json = tryJson(challenge) as { type?: unknown; data?: number[] } | null | undefined
  const bytes =
    kind === 'keychain' && json?.type === 'Buffer' && json.data ? Buffer.from(json.data) : Buffer.from(challenge)
  return keyring.sign(request.account, key_type, bytes)
}

export function answerChallenge(exchange: Exchange, payload: Payload<'challenge_req'>): object | undefined {
  const { kind, keyring, request, key } = exchange
  try {
    const decrypts = payload.decrypt && kind !== 'keychain'
    const result = decrypts
      ? keyring.decrypt(request.account, payload.key_type, payload.challenge)
      : signText(exchange, payload)
    return result && { cmd: 'challenge_ack', data: seal(JSON.stringify(result), key) }
  } catch (error) {
    return failure(exchange, error)
  }
}

function rewriteAsKeychain(operations: Operation[], account: string): Operation[] {
  return operations.map(([name, body]): Operation => {
    if (operations.length === 1 && name === 'vote') return [name, { ...body, voter: account }]
    if (operations.length === 1 && name === 'comment') return [name, { ...body, author: account }]
    const { memo, to } = body
    const isPrivate = name === 'transfer' && typeof memo === 'string' && memo.startsWith('#')
    return [name, isPrivate ? { ...body, memo: encryptMemo(account, String(to), memo) } : body]
  })
}

export async function answerBroadcast(exchange: Exchange, { key_type, ops, broadcast }: Payload<'sign_req'>) {
  const { kind, keyring, request } = exchange
  if (!broadcast && kind !== 'keychain') return failure(exchange, 'Signing without broadcasting is not enabled')
  const keychainFailure = { cmd: 'sign_nack', error: {} }
  try {
    const operations = kind === 'keychain' ? rewriteAsKeychain(ops, request.account) : ops
    const id = await keyring.broadcast(request.account, key_type, operations)
    return broadcast ? { cmd: 'sign_ack', data: id, ...(kind !== 'keychain' && { broadcast }) } : keychainFailure
  } catch (error) {
    return { keychain: keychainFailure, hiveauth: undefined, service: failure(exchange, error) }[kind]
  }
}
