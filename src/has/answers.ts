import * as v from 'valibot'
import { isAccountName } from '../hive/account-name.ts'
import { bufferBytes } from '../hive/signing/challenge.ts'
import { isTransactionId } from '../hive/operations/index.ts'
import { recoverSigner } from '../hive/signing/signature.ts'
import type { Failure } from '../messages/errors.ts'
import { isRecord, tryJson } from '../messages/input.ts'
import type { Approval, Task } from '../messages/task.ts'
import { decrypt, isSealed } from './cipher.ts'
import type { AnswerFrame } from './frames.ts'
import type { WalletTask } from './requests.ts'

const signedText = v.object({ pubkey: v.string(), challenge: v.string() })

const grant = v.object({
  expire: v.pipe(
    v.number(),
    v.check((time) => time >= 0 && time <= 8e15),
  ),
  token: v.nullish(v.pipe(v.string(), v.maxLength(1024))),
  wallet: v.optional(v.unknown()),
  challenge: v.optional(v.unknown()),
  challenge_data: v.optional(v.unknown()),
})

/** With `holder`, the proof stands only once its key is shown to be that account's. */
export type ParsedAnswer = (Omit<Approval, 'account'> & { holder?: string }) | Failure

const BAD_REPLY: Failure = { reason: 'badReply' }

const open = (data: unknown, key: string) => tryJson(decrypt(data, key) ?? '')

/** Undefined when the ack was not made with this key. */
export function readGrant(data: unknown, key: string) {
  const payload = open(data, key)
  if (!isRecord(payload)) return undefined
  const parsed = v.safeParse(grant, payload)
  if (!parsed.success) return BAD_REPLY
  const { expire, token, wallet, challenge, challenge_data } = parsed.output
  return {
    expire,
    token: token || undefined,
    name: wallet,
    signed: challenge ?? challenge_data,
    fields: Object.keys(payload),
  }
}

/** The cipher has no MAC, so only the signature itself shows that an answer belongs to this challenge. */
export function readProof(signed: unknown, task: Extract<Task, { type: 'challenge' }>): ParsedAnswer {
  // Keychain Mobile answers even when it lacks the key, and then names none.
  if (isRecord(signed) && signed.pubkey == null) return { reason: 'keyMissing' }
  if (!v.is(signedText, signed)) return BAD_REPLY
  const { challenge, keyType } = task
  const { pubkey: publicKey, challenge: signature } = signed
  const proof = { challenge, signature, publicKey, keyType }
  const bytes = bufferBytes(challenge)
  // For an account that it holds through another's authority, Keychain Mobile names that one in place of the key.
  if (publicKey.startsWith('@')) {
    const [holder, recovered] = [publicKey.slice(1), recoverSigner(bytes ?? challenge, signature)]
    return recovered && isAccountName(holder) ? { proof: { ...proof, publicKey: recovered }, holder } : BAD_REPLY
  }
  if (bytes && recoverSigner(bytes, signature) === publicKey) return { proof }
  if (recoverSigner(challenge, signature) !== publicKey) return BAD_REPLY
  return bytes && task.bytesOnly ? { reason: 'cannotSignBytes' } : { proof }
}

export function readAck(data: unknown, key: string, task: WalletTask): ParsedAnswer {
  if (task.type === 'broadcast') return isTransactionId(data) ? { transaction: data.toLowerCase() } : BAD_REPLY
  const signed = open(data, key)
  if (task.type === 'challenge') return readProof(signed, task)
  if (task.type === 'transaction') {
    return readProof(signed, { type: 'challenge', challenge: task.bytes ?? '', keyType: task.keyType, bytesOnly: true })
  }
  // A wallet that cannot decrypt may still answer: with a signature, or with nothing.
  return v.is(signedText, signed) && signed.challenge.startsWith('#') ? { plaintext: signed.challenge } : BAD_REPLY
}

/** The words of a wallet or relay, made short and cleared of secrets, since they go on to the page. */
export function errorText(error: unknown, key: string, token?: string): string | undefined {
  const said = isSealed(error) ? decrypt(error, key) : isRecord(error) ? error.message : error
  if (typeof said !== 'string' || !said) return undefined
  const withoutKey = said.replaceAll(key, '…')
  return (token ? withoutKey.replaceAll(token, '…') : withoutKey).slice(0, 300)
}

/** Reads a nack or an err. Undefined when its data shows that it was meant for another request or key. */
export function readDenial(frame: AnswerFrame, key: string, token?: string): Failure | undefined {
  const detail = errorText(frame.error, key, token)
  if (frame.cmd.endsWith('_err')) return { reason: 'walletFailed', detail }
  if (frame.data && decrypt(frame.data, key) !== frame.uuid) return undefined
  // Calling a broadcast refused invites a retry, so a bare sign_nack is not enough.
  const plainRefusal = !frame.error && (Boolean(frame.data) || frame.cmd !== 'sign_nack')
  const refused = plainRefusal || frame.cmd === 'auth_nack'
  return refused ? { reason: 'rejected' } : { reason: 'walletFailed', detail }
}
