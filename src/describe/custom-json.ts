import type { BodyOf } from '../hive/shapes.ts'
import { isRecord, tryJson } from '../messages/input.ts'
import type { Reading } from './action.ts'
import { ENGINE_ACTIONS, HIVE_ENGINE_ID } from './hive-engine.ts'
import { type Line, raw, say, warn } from './phrases.ts'
import { SOCIAL_ACTIONS } from './social-actions.ts'

const isNamedPair = (value: unknown): value is [string, unknown] =>
  Array.isArray(value) && value.length === 2 && typeof value[0] === 'string'

function readEngine(call: unknown): Reading | undefined {
  if (!isRecord(call)) return undefined
  const { contractName, contractAction, contractPayload, ...others } = call
  if (typeof contractName !== 'string' || typeof contractAction !== 'string') return undefined
  const reading = ENGINE_ACTIONS.get(`${contractName} ${contractAction}`)?.(contractPayload)
  return reading && { ...reading, whole: reading.whole && Object.keys(others).length === 0 }
}

/** Each action of a `custom_json`, in words where it is known. */
function readActions({
  id,
  json,
  required_auths,
  required_posting_auths,
}: BodyOf<'custom_json'>): (Reading | undefined)[] {
  const content = tryJson(json)
  const calls: unknown[] = Array.isArray(content) && content.length > 0 && !isNamedPair(content) ? content : [content]
  if (id === HIVE_ENGINE_ID) return (isNamedPair(content) ? content : calls).map(readEngine)
  const signer = required_posting_auths[0] ?? required_auths[0]
  return calls.map((call) =>
    isNamedPair(call) ? SOCIAL_ACTIONS.get(`${id} ${call[0]}`)?.(call[1], signer) : undefined,
  )
}

/** What is understood is always put in words, or one odd field would hide a transfer. The rest is never passed over. */
export function describeCustomJson(op: BodyOf<'custom_json'>): Line[] {
  const readings = readActions(op)
  const lines = readings.flatMap((reading) => reading?.lines ?? [])
  if (readings.every((reading) => reading?.whole)) return lines
  return [...lines, lines.length > 0 ? warn('warnNotUnderstood') : say('opCustomJson', op.id), raw(op.json)]
}
