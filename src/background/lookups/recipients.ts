import { queryNodes } from '../../hive/nodes/client.ts'
import { missingAmong } from '../../hive/nodes/preflight.ts'
import type { Engine } from '../../machine/engine.ts'
import type { HostEffect } from '../../machine/events.ts'
import { loadList } from '../../messages/lists.ts'

/** So that a second node is asked within the two seconds that the request waits. */
const NODE_TIMEOUT_MS = 1000

const listedAmong = async (names: string[]) => {
  const listed = await loadList('bad-actors')
  return names.filter((name) => listed.has(name))
}

/** Tells the machine which receivers are bad actors, and which do not exist. */
export function createRecipientCheck({ state, dispatch, limiter }: Engine) {
  return ({ id, names, mustExist }: Extract<HostEffect, { type: 'checkRecipients' }>) => {
    const report = (what: 'listed' | 'missing', finding: Promise<string[]>) =>
      void finding
        .catch(() => undefined)
        .then((found) => dispatch({ type: 'recipientsChecked', id, what, names: found }))
    report('listed', listedAmong(names))
    if (mustExist.length === 0) return
    const nodes = { urls: state.settings.nodes, limiter: limiter('essential'), timeoutMs: NODE_TIMEOUT_MS }
    const missing = missingAmong(mustExist, (query) => queryNodes(nodes, query))
    report('missing', missing)
  }
}
