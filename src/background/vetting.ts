import type { Limiter } from '../hive/limiter.ts'
import { ask } from '../hive/nodes.ts'
import { missingAmong } from '../hive/obstacles.ts'
import type { Engine } from '../machine/engine.ts'
import type { HostEffect } from '../machine/events.ts'
import { loadList } from '../messages/lists.ts'

/** So that a second node is asked within the two seconds that the request waits. */
const NODE_TIMEOUT_MS = 1000

/** Tells the machine which receivers are bad actors, and which do not exist. */
export function createVetting({ state, dispatch }: Engine, limiter: Limiter) {
  return ({ id, names, mustExist }: Extract<HostEffect, { type: 'vet' }>) => {
    const report = (what: 'listed' | 'missing', finding: Promise<string[]>) =>
      void finding.catch(() => undefined).then((found) => dispatch({ type: 'vetted', id, what, names: found }))
    report(
      'listed',
      loadList('bad-actors').then((listed) => names.filter((name) => listed.has(name))),
    )
    const nodes = { urls: state.settings.nodes, limiter, timeoutMs: NODE_TIMEOUT_MS }
    if (mustExist.length > 0)
      report(
        'missing',
        missingAmong(mustExist, (query) => ask(nodes, query)),
      )
  }
}
