import * as v from 'valibot'
import { tryJson } from '../messages/input.ts'

export const NEWEST_PROTOCOL = 1

const MAX_FRAME_LENGTH = 1024 * 1024

/** The three kinds of exchange. Each has its own `_req`, `_wait`, `_ack`, `_nack` and `_err`. */
export type Exchange = 'auth' | 'challenge' | 'sign'

const uuid = v.pipe(v.string(), v.regex(/^[\x21-\x7e]{1,128}$/))
const anything = v.optional(v.unknown())

const commands = <Suffix extends string>(suffix: Suffix) =>
  (['auth', 'challenge', 'sign'] as const).map((exchange) => `${exchange}_${suffix}` as const)

const connected = v.object({
  cmd: v.literal('connected'),
  protocol: v.number(),
  // Bounded, so that no relay can keep a page waiting for long.
  timeout: v.fallback(
    v.pipe(
      v.number(),
      v.check((seconds) => seconds > 0),
      v.transform((seconds) => Math.min(seconds, 600)),
    ),
    60,
  ),
  version: v.fallback(v.pipe(v.string(), v.maxLength(40)), '?'),
})

const wait = v.object({
  cmd: v.picklist(commands('wait')),
  uuid,
  expire: v.fallback(v.optional(v.pipe(v.number(), v.finite())), undefined),
  account: anything,
})

const answer = v.object({
  cmd: v.picklist([...commands('ack'), ...commands('nack'), ...commands('err')]),
  uuid,
  data: anything,
  pok: anything,
  error: anything,
})

const frame = v.union([
  connected,
  wait,
  answer,
  v.object({ cmd: v.picklist(['attach_ack', 'attach_nack']), uuid }),
  v.object({ cmd: v.literal('error'), error: anything }),
])

export type Frame = v.InferOutput<typeof frame>
export type ConnectedFrame = v.InferOutput<typeof connected>
export type WaitFrame = v.InferOutput<typeof wait>
export type AnswerFrame = v.InferOutput<typeof answer>

/** Undefined for junk and for frames that this client does not know. */
export function parseFrame(data: unknown): Frame | undefined {
  if (typeof data !== 'string' || data.length > MAX_FRAME_LENGTH) return undefined
  const parsed = v.safeParse(frame, tryJson(data))
  return parsed.success ? parsed.output : undefined
}
