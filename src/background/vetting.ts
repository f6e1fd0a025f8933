import type { Limiter } from '../hive/limiter.ts'
import { mayHold } from '../hive/name-filter.ts'
import { ask } from '../hive/nodes.ts'
import { missingAmong } from '../hive/obstacles.ts'
import type { Engine } from '../machine/engine.ts'
import type { HostEffect } from '../machine/events.ts'
import { loadList } from '../messages/lists.ts'

/** Made by the build from the list, whose reading would otherwise fall on the click of each first payment. */
declare const BAD_ACTORS_FILTER: string

const mayBeListed = (name: string) => mayHold(BAD_ACTORS_FILTER, name)

/** So that a second node is asked within the two seconds that the request waits. */
const NODE_TIMEOUT_MS = 1000

/** Tells the machine which receivers are bad actors, and which do not exist. */
export function createVetting({ state, dispatch }: Engine, limiter: Limiter) {
  return ({ id, names, mustExist }: Extract<HostEffect, { type: 'vet' }>) => {
    const report = (what: 'listed' | 'missing', finding: Promise<string[]>) =>
      void finding.catch(() => undefined).then((found) => dispatch({ type: 'vetted', id, what, names: found }))
    if (names.some(mayBeListed))
      report(
        'listed',
        loadList('bad-actors').then((listed) => names.filter((name) => listed.has(name))),
      )
    else dispatch({ type: 'vetted', id, what: 'listed', names: [] })
    const nodes = { urls: state.settings.nodes, limiter, timeoutMs: NODE_TIMEOUT_MS }
    if (mustExist.length > 0)
      report(
        'missing',
        missingAmong(mustExist, (query) => ask(nodes, query)),
      )
  }
}
