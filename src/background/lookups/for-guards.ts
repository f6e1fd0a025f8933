import { readAccountStates } from '../../hive/nodes/account-state.ts'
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

/** Tells the machine which names are bad actors, which do not exist, and how the accounts at stake stand. */
export function createGuardLookups({ state, dispatch, limiter }: Engine) {
  return ({ id, names, mustExist, ...reads }: Extract<HostEffect, { type: 'lookUp' }>) => {
    const report = (what: 'listed' | 'missing' | 'accounts', finding: Promise<unknown>) =>
      void finding.catch(() => null).then((found) => dispatch({ type: 'lookedUp', id, found: { [what]: found } }))
    const nodes = { urls: state.settings.nodes, limiter: limiter('essential'), timeoutMs: NODE_TIMEOUT_MS }
    report('listed', listedAmong(names))
    if (mustExist.length > 0)
      report(
        'missing',
        missingAmong(mustExist, (query) => queryNodes(nodes, query)),
      )
    if (reads.accounts.length > 0) report('accounts', readAccountStates(nodes, reads))
  }
}
