import { type AccountFingerprint, matchesFingerprint } from '../../hive/fingerprints/account.ts'
import { accountName } from '../../hive/account.ts'
import { queryUntilTwoAgree, type Nodes } from '../../hive/nodes/client.ts'
import { accountQuery } from '../../hive/nodes/queries.ts'
import { FailureError, failureFrom } from '../../messages/errors.ts'
import { plainObject, word } from '../../messages/input.ts'
import type { Authority } from '../../messages/task.ts'
import { method, type Recipe, single } from './method.ts'
import { integer, json, orElse, publicKey } from './values.ts'

type List = 'account_auths' | 'key_auths'

const role = word(['posting', 'active'])
const weight = orElse(integer(0, 65535), 0)
const options = { extraData: { method: 'Active' } }

/** Adds a holder when there is a weight, and removes it when there is none. A weight of 0 means the threshold. */
function edit(before: Authority, list: List, holder: string, weight?: number): Authority {
  const others = before[list].filter(([name]) => name !== holder)
  const isListed = others.length < before[list].length
  if (isListed === (weight !== undefined)) {
    throw new FailureError('impossibleChange', `${holder} is ${isListed ? 'already' : 'not'} listed.`)
  }
  if (weight !== undefined) others.push([holder, weight || before.weight_threshold])

  return { ...before, [list]: others.sort(([a], [b]) => (a < b ? -1 : 1)) }
}

/** A healthy node may be 15 s behind, and keeps an account for 6 s more. */
const CATCH_UP = { tries: 11, everyMs: 2000 }

async function accountShowing(account: string, nodes: Nodes, expected?: AccountFingerprint) {
  for (let tries = 1; ; tries++) {
    const isLast = !expected || tries === CATCH_UP.tries
    const current = await queryUntilTwoAgree(nodes, accountQuery(account)).catch((error: unknown) => {
      // While a change spreads, nodes disagree.
      if (isLast || failureFrom(error).reason !== 'nodesDisagree') throw error
    })
    if (current === null) throw new FailureError('impossibleChange', `@${account} does not exist.`)
    if (current && matchesFingerprint(current, expected)) return current
    if (isLast) throw new FailureError('accountBehind')
    await new Promise((resolve) => setTimeout(resolve, CATCH_UP.everyMs))
  }
}

/** The operation restates both authorities whole, so a node that lied about them could slip its own key in. */
const changeAuthority = (role: 'posting' | 'active', list: List, holder: string, weight?: number): Recipe => ({
  serial: true,
  sketch: { role, holder: list === 'account_auths' ? `@${holder}` : holder, isAdded: weight !== undefined },
  build: () => [],
  async complete(account, nodes, expected) {
    const current = await accountShowing(account, nodes, expected)
    const { active, posting, memo_key, json_metadata } = current
    const after = edit(current[role], list, holder, weight)
    return {
      operations: [['account_update', { account, active, posting, [role]: after, memo_key, json_metadata }]],
      facts: { current },
    }
  },
})

const newAuthority = json(plainObject)

export const ACCOUNT_METHODS = {
  AddAccountAuthority: method(
    'addAccountAuthority',
    { authorizedUsername: accountName, role, weight },
    (call) => changeAuthority(call.role, 'account_auths', call.authorizedUsername, call.weight),
    options,
  ),
  RemoveAccountAuthority: method(
    'removeAccountAuthority',
    { authorizedUsername: accountName, role },
    (call) => changeAuthority(call.role, 'account_auths', call.authorizedUsername),
    options,
  ),
  AddKeyAuthority: method(
    'addKeyAuthority',
    { authorizedKey: publicKey, role, weight },
    (call) => changeAuthority(call.role, 'key_auths', call.authorizedKey, call.weight),
    options,
  ),
  RemoveKeyAuthority: method(
    'removeKeyAuthority',
    { authorizedKey: publicKey, role },
    (call) => changeAuthority(call.role, 'key_auths', call.authorizedKey),
    options,
  ),
  CreateClaimedAccount: method(
    'createClaimedAccount',
    { new_account: accountName, owner: newAuthority, active: newAuthority, posting: newAuthority, memo: publicKey },
    ({ new_account, memo, ...authorities }) =>
      single('create_claimed_account', (creator) => ({
        creator,
        new_account_name: new_account,
        ...authorities,
        memo_key: memo,
        json_metadata: '{}',
        extensions: [],
      })),
  ),
}
