// What may go to the desktop wallet while money stays on the phone. Whatever is not listed here may not.
import * as v from 'valibot'
import { operationList, roleFor } from '../../hive/operations.ts'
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

/** `call` is the method's name, a space, and then its key and operations as JSON, which may have been cut short. */
export function needsNoActiveKey(call: string): boolean {
  const [method = ''] = call.split(' ', 1)
  if (method === 'requestVote' || method === 'requestPost') return true
  const rest = ALLOWED.has(method) && tryJson(call.slice(method.length))
  return Array.isArray(rest) && ALLOWED.get(method)?.(rest[0], rest[1]) === true
}
