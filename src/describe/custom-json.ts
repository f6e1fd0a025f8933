import { type EngineCalls, engineCallsIn, HIVE_ENGINE_ID } from '../hive/operations/engine-calls.ts'
import type { BodyOf } from '../hive/operations/shapes.ts'
import { isRecord, tryJson } from '../messages/input.ts'
import type { ActionDescription } from './action.ts'
import { hasRepeatedKey, isOddToChain } from './ambiguity.ts'
import { ENGINE_ACTIONS } from './hive-engine.ts'
import { type Line, raw, say, warn } from './phrases.ts'
import { SOCIAL_ACTIONS } from './social-actions.ts'
import { SPLINTERLANDS_ACTIONS } from './splinterlands.ts'

type CustomJson = BodyOf<'custom_json'>

const HIVEMIND_IDS = ['follow', 'reblog', 'community', 'notify']

const isNamedPair = (value: unknown): value is [string, unknown] =>
  Array.isArray(value) && value.length === 2 && typeof value[0] === 'string'

const ambiguous = (id: string, json: string) => [say('opCustomJson', id), warn('warnAmbiguous'), raw(json)]

/** What is understood is always put in words, or one odd field would hide a transfer. The rest is never passed over. */
function inWords(id: string, json: string, readings: (ActionDescription | undefined)[], ...caveats: Line[]): Line[] {
  const lines = readings.flatMap((reading) => reading?.lines ?? [])
  if (lines.length === 0) return [say('opCustomJson', id), ...caveats, raw(json)]
  const rest = readings.every((reading) => reading?.whole) ? [] : [warn('warnNotUnderstood'), raw(json)]
  return [...lines, ...caveats, ...rest]
}

function readEngine(call: unknown, isActive: boolean): ActionDescription | undefined {
  if (!isRecord(call)) return undefined
  const { contractName, contractAction, contractPayload, ...others } = call
  if (typeof contractName !== 'string' || typeof contractAction !== 'string') return undefined
  const { lines, whole } = ENGINE_ACTIONS.get(`${contractName} ${contractAction}`)?.(contractPayload) ?? {}
  if (!lines) return undefined
  return {
    lines: isActive ? lines : [...lines, warn('warnNeedsActive')],
    whole: whole === true && Object.keys(others).length === 0,
  }
}

export function describeEngineCalls({ source, calls, isActive }: EngineCalls): Line[] {
  if (hasRepeatedKey(source)) return ambiguous(HIVE_ENGINE_ID, source)
  return inWords(
    HIVE_ENGINE_ID,
    source,
    calls.map((call) => readEngine(call, isActive)),
  )
}

/** Hivemind takes one action from one posting account. The chain takes a list, from the accounts that it names. */
function isIgnored(
  { id, required_auths, required_posting_auths: signers }: CustomJson,
  content: unknown,
  calls: unknown[],
) {
  if (id !== 'rc' && !HIVEMIND_IDS.includes(id)) return false
  const actorOf = (call: unknown) => {
    const [action, payload] = isNamedPair(call) ? call : []
    const field = { delegate_rc: 'from', follow: 'follower', reblog: 'account' }[action as 'follow']
    return isRecord(payload) ? payload[field] : undefined
  }
  const hasStranger = calls.map(actorOf).some((actor) => typeof actor === 'string' && !signers.includes(actor))
  return required_auths.length > 0 || hasStranger || (id !== 'rc' && (signers.length > 1 || !isNamedPair(content)))
}

export function describeCustomJson(op: CustomJson): Line[] {
  const { id, json, required_auths, required_posting_auths } = op
  const forEngine = engineCallsIn(['custom_json', op])
  if (forEngine) return describeEngineCalls(forEngine)
  if (hasRepeatedKey(json) || (id === 'rc' && isOddToChain(json))) return ambiguous(id, json)
  const content = tryJson(json)
  const inGame = SPLINTERLANDS_ACTIONS.get(id)
  if (inGame) return inWords(id, json, [inGame(content)])
  const calls: unknown[] = Array.isArray(content) && !isNamedPair(content) ? content : [content]
  const signer = required_posting_auths[0] ?? required_auths[0]
  const readings = calls.map((call) =>
    isNamedPair(call) ? SOCIAL_ACTIONS.get(`${id} ${call[0]}`)?.(call[1], signer) : undefined,
  )
  return inWords(id, json, readings, ...(isIgnored(op, content, calls) ? [warn('warnIgnored')] : []))
}
