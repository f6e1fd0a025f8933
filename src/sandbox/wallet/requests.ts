import * as v from 'valibot'
import { tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { unseal } from './cipher.ts'

const keyType = v.picklist(['posting', 'active', 'memo'])
const nonce = v.optional(v.number())

export const forwarded = v.object({
  cmd: v.picklist(['auth_req', 'challenge_req', 'sign_req']),
  account: v.string(),
  uuid: v.string(),
  expire: v.number(),
  data: v.string(),
  token: v.optional(v.string()),
  auth_key: v.optional(v.string()),
})

const challenge = v.object({ key_type: keyType, challenge: v.string(), decrypt: v.optional(v.boolean()), nonce })

export const PAYLOADS = {
  auth_req: v.object({
    app: v.object({ name: v.string(), description: v.optional(v.string()), icon: v.optional(v.string()) }),
    challenge: v.optional(challenge),
  }),
  challenge_req: challenge,
  sign_req: v.object({ key_type: keyType, ops: v.custom<Operation[]>(Array.isArray), broadcast: v.boolean(), nonce }),
}

export const pairing = v.object({ account: v.string(), uuid: v.string(), key: v.string(), host: v.string() })

export type Forwarded = v.InferOutput<typeof forwarded>
export type Payload<Command extends keyof typeof PAYLOADS> = v.InferOutput<(typeof PAYLOADS)[Command]>

/** Undefined when the key does not fit. */
export function openPayload<Schema extends v.GenericSchema>(schema: Schema, data: string, key: string) {
  const parsed = v.safeParse(schema, tryJson(unseal(data, key) ?? ''))
  return parsed.success ? parsed.output : undefined
}
