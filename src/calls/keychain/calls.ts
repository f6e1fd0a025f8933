import * as v from 'valibot'
import { accountName } from '../../hive/account.ts'
import { digestOf } from '../../hive/fingerprints/operations.ts'
import { broadcastTask } from '../../hive/operations/index.ts'
import { FailureError } from '../../messages/errors.ts'
import { fields, parseInput, readArguments } from '../../messages/input.ts'
import type { KeychainMethod } from '../../messages/keychain-methods.ts'
import { SOMEONE, type Task } from '../../messages/task.ts'
import type { Plan, ParsedCall } from '../plan.ts'
import { ACCOUNT_METHODS } from './accounts.ts'
import { FUNDS_METHODS } from './funds.ts'
import { GOVERNANCE_METHODS } from './governance.ts'
import type { Method, Recipe } from './method.ts'
import { type Echo, failureReply, successReply } from './replies.ts'
import { SIGNING_METHODS } from './signing.ts'
import { SOCIAL_METHODS } from './social.ts'
import { orElse } from './values.ts'

const TABLE: Record<KeychainMethod, Method> = {
  ...SIGNING_METHODS,
  ...SOCIAL_METHODS,
  ...FUNDS_METHODS,
  ...GOVERNANCE_METHODS,
  ...ACCOUNT_METHODS,
}

const METHODS = new Map(Object.entries(TABLE).map(([name, method]) => [`request${name}`, method]))

const list = v.array(v.unknown())
const forwarded = fields({ request_id: v.number(), before: list, after: v.optional(list) })
const username = orElse(accountName, undefined)

export const isKeychainMethod = (name: string) => name.startsWith('request')

function nameArguments(method: Method, before: unknown[], after?: unknown[]): Record<string, unknown> {
  // With no callback to split at, the later arguments are where the signature puts them.
  const later = after ?? before.slice(method.before.length + 1)
  const named = [
    ...method.before.map((name, at) => [name, before[at]]),
    ...method.after.map((name, at) => [name, later[at]]),
  ]
  return Object.fromEntries(named.filter(([, value]) => value != null)) as Record<string, unknown>
}

/** Ecency, for one, tells its user to try again after 30 s. */
const SITE_PATIENCE_MS = 25_000

function planBroadcast(recipe: Recipe, call: unknown, account?: string): { task: Task } & Pick<Plan, 'prepare'> {
  const { build, complete, keyType, serial } = recipe
  // This refuses what can be refused before anyone is asked for a name, a scan or a node.
  const direct = broadcastTask(build(account ?? SOMEONE), keyType, 'method')
  // A retry would get another request id or rate from the node, so it is known by its arguments.
  const intent = complete && digestOf(call)
  const sketch = recipe.sketch ?? { operations: direct.operations }
  return {
    task:
      account && !complete
        ? direct
        : { type: 'draft', keyType: complete ? 'active' : direct.keyType, serial, intent, sketch },
    async prepare(named, nodes, expected) {
      const { operations, facts } = (await complete?.(named, nodes, expected)) ?? { operations: build(named) }
      return { ...broadcastTask(operations, keyType, 'method'), facts, serial, intent }
    },
  }
}

export function readKeychainCall(name: string, args: string, imageBytes?: number): ParsedCall {
  const method = METHODS.get(name)
  const echo: Echo = { data: { type: method?.type } }
  // A call too large to read must still be answered under its own number.
  echo.request_id = Number(/^\{"request_id":(\d+)/.exec(args)?.[1])

  function nameCall(method: Method) {
    const { before, after } = parseInput(forwarded, readArguments(args))
    const named = nameArguments(method, before, after)
    echo.data = { type: method.type, ...named, ...method.extraData }
    return named
  }

  function plan(latestAccount?: string): Plan {
    if (!method) throw new FailureError('unsupported', 'only the desktop wallet has this method.')
    const named = nameCall(method)
    const { values, action } = method.read(named, imageBytes)
    const chosen = parseInput(username, named.username, 'username')
    const account = chosen ?? latestAccount
    // Keychain echoes numbers and booleans as it converted them, and all else as it was spelt.
    for (const [field, value] of Object.entries(values)) {
      if (field in named && /^(number|boolean)$/.test(typeof value)) echo.data[field] = value
    }
    const { task, prepare } = 'task' in action ? { task: action.task } : planBroadcast(action, [name, values], account)
    if (chosen && 'keyType' in task && method.type !== 'transfer') echo.data.key = task.keyType
    const kind = 'task' in action ? action.task.type : 'broadcast'
    const logsIn = task.type === 'challenge' && !task.image
    const call = kind === 'broadcast' && !chosen ? digestOf([name, values]) : undefined
    const { note } = action
    return {
      submission: { kind, task, account, logsIn, note, call, pairing: 'ifNeeded', patienceMs: SITE_PATIENCE_MS },
      prepare,
      result: (approval) => successReply(echo, method, task, approval),
    }
  }

  return {
    isBroadcast: !Object.hasOwn(SIGNING_METHODS, name.slice('request'.length)),
    plan,
    failure: (failure, account) => failureReply(echo, failure, account),
  }
}
