// What may go to the desktop wallet while money stays on the phone. Whatever is not listed here may not.
import * as v from 'valibot'
import { operationList, roleFor } from '../../hive/operations/index.ts'
import { isRecord, tryJson } from '../../messages/input.ts'

const names = (key: unknown, ...roles: string[]) => typeof key === 'string' && roles.includes(key.toLowerCase())

const parsed = (given: unknown) => (typeof given === 'string' ? tryJson(given) : given)

/** The key that a site names is its own claim. */
function arePosting(given: unknown): boolean {
  const { success, output } = v.safeParse(operationList, parsed(given))
  return success && output.every((operation) => roleFor(operation) === 'posting')
}

const withoutActive = (key: unknown) => names(key, 'posting', 'memo')

const ALLOWED = new Map<string, (key: unknown, operations: unknown) => boolean>([
  ['requestSignBuffer', withoutActive],
  ['requestVerifyKey', withoutActive],
  ['requestEncodeMessage', withoutActive],
  ['requestCustomJson', (key) => !key || names(key, 'posting')],
  ['requestBroadcast', (key, operations) => names(key, 'posting') && arePosting(operations)],
  [
    'requestSignTx',
    (key, given) => {
      const transaction = parsed(given)
      return names(key, 'posting') && isRecord(transaction) && arePosting(transaction.operations)
    },
  ],
])

/** What a page says of a call in `whoSigns`: the method's name, a space, and JSON that may have been cut short. */
export function splitCall(call: string): [method: string, json: string] {
  const [method = ''] = call.split(' ', 1)
  return [method, call.slice(method.length + 1)]
}

/** The JSON is the whole call if that can be a payment, and otherwise a list that holds only its key. */
function keyAndOperations(json: string): unknown {
  const given = tryJson(json)
  return isRecord(given) && Array.isArray(given.before) ? [given.before[2], given.before[1]] : given
}

export function needsNoActiveKey(call: string): boolean {
  const [method, json] = splitCall(call)
  if (method === 'requestVote' || method === 'requestPost') return true
  const pair = ALLOWED.has(method) && keyAndOperations(json)
  return Array.isArray(pair) && ALLOWED.get(method)?.(pair[0], pair[1]) === true
}
