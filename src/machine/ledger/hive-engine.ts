// Hive accepts a call to Hive Engine whatever that makes of it. So once a block has the transaction, Hive Engine is asked.
import { createLimiter } from '../../hive/nodes/limiter.ts'
import { engineCallSuffixes } from '../../hive/operations/engine-calls.ts'
import type { HiveEngineResult } from '../../messages/popup.ts'
import type { Operation } from '../../messages/provider.ts'
import { tokenNodeOf, tokenNodeUrl } from '../../messages/settings.ts'
import { type Event, reportFinding, type Step, storeBroadcast } from '../events.ts'
import { READ_TIMEOUT_MS } from '../timing.ts'
import type { Broadcast, HiveEngineCalls } from './types.ts'

/** It runs two blocks behind Hive, and at times far more. The waits add up to about ten minutes. */
const WAITS_MS = { first: 1500, growth: 1.3, most: 60_000, tries: 22 }
const ERRORS_KEPT = 3

export function hiveEngineCallsIn(operations: Operation[]): HiveEngineCalls | undefined {
  const unanswered = engineCallSuffixes(operations)
  const isAll = operations.every(
    (operation) => operation[0] === 'custom_json' && engineCallSuffixes([operation])[0] !== undefined,
  )
  return unanswered.length > 0 ? { unanswered, isAll, succeeded: 0, errors: [], tries: 0 } : undefined
}

export function hiveEngineResultOf({ hiveEngine }: Broadcast): HiveEngineResult | undefined {
  if (!hiveEngine) return undefined
  const { unanswered, succeeded, errors, isAll } = hiveEngine
  if (errors.length === 0) return { is: unanswered.length > 0 ? 'unknown' : 'done' }
  return { is: isAll && unanswered.length + succeeded === 0 ? 'refused' : 'partlyRefused', errors }
}

type Asked = Broadcast & { hiveEngine: HiveEngineCalls }

export const awaitsHiveEngine = (broadcast: Broadcast): broadcast is Asked =>
  broadcast.finding === 'through' &&
  broadcast.hiveEngine !== undefined &&
  broadcast.hiveEngine.unanswered.length > 0 &&
  broadcast.hiveEngine.tries < WAITS_MS.tries

const waitAfter = (tries: number) => Math.min(WAITS_MS.first * WAITS_MS.growth ** tries, WAITS_MS.most)

/** Without its last `-0`, an id gives that call's siblings too. Not every node may do so, so every other try is exact. */
function idToAsk({ transaction, hiveEngine: { unanswered, tries } }: Asked): string {
  const [suffix = ''] = unanswered
  return `${transaction}${tries % 2 === 0 ? suffix.replace(/-0$/, '') : suffix}`
}

/** Makes one read at a time, for the broadcast that has been due for longest. */
export function askHiveEngine(step: Step): void {
  const { state, now } = step
  const { ledger, settings } = state
  const waiting = [...state.index.active].filter(awaitsHiveEngine)
  const node = waiting[0] && settings.lookUps && tokenNodeOf(settings)
  ledger.hiveEngine.next = Infinity
  for (const broadcast of waiting) {
    broadcast.hiveEngine.next ??= now + waitAfter(0)
    if (node) continue
    broadcast.hiveEngine.tries = WAITS_MS.tries
    storeBroadcast(step, broadcast)
  }
  const [first] = waiting.sort((a, b) => (a.hiveEngine.next ?? 0) - (b.hiveEngine.next ?? 0))
  if (!node || !first) return
  const [url, limiter] = [tokenNodeUrl(node, 'blockchain'), createLimiter(state.meta, () => now, 'routine')]
  const due = Math.max(first.hiveEngine.next ?? 0, ledger.hiveEngine.busyUntil, limiter.nextFree(url))
  ledger.hiveEngine.next = due
  if (due > now || !limiter.admits(url)) return
  ledger.hiveEngine.next = ledger.hiveEngine.busyUntil = now + READ_TIMEOUT_MS
  step.effects.push({ type: 'readHiveEngine', broadcast: first.id, url, txid: idToAsk(first) })
  first.hiveEngine.next = now + waitAfter(++first.hiveEngine.tries)
  storeBroadcast(step, first)
}

export function onHiveEngineRead(
  step: Step,
  { broadcast: id, url, reply }: Extract<Event, { type: 'hiveEngineRead' }>,
): void {
  const { state, now } = step
  state.ledger.hiveEngine.busyUntil = now
  if ('fault' in reply && reply.fault === 'limited') createLimiter(state.meta, () => now, 'routine').backOff(url)
  const broadcast = state.broadcasts.get(id)
  const calls = broadcast?.hiveEngine
  if (!broadcast || !calls || 'fault' in reply) return
  const results = new Map(reply.answer.map((result) => [result.id, result]))
  const resultOf = (suffix: string) => results.get(`${broadcast.transaction}${suffix}`)
  const answered = calls.unanswered.flatMap((suffix) => resultOf(suffix) ?? [])
  const errors = answered.flatMap(({ error }) => error ?? [])
  const unanswered = calls.unanswered.filter((suffix) => !resultOf(suffix))
  // Hive Engine skips a call that is malformed, which must not keep the others from being asked about.
  if (answered.length === 0 && calls.tries % 2 === 0) unanswered.push(...unanswered.splice(0, 1))
  broadcast.hiveEngine = {
    ...calls,
    unanswered,
    succeeded: calls.succeeded + answered.length - errors.length,
    errors: [...new Set([...calls.errors, ...errors])].slice(0, ERRORS_KEPT),
    ...(answered.length > 0 && { tries: 0, next: now }),
  }
  reportFinding(step, broadcast)
}
