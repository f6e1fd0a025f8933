import { holdsSecret } from '../../hive/operations/secrets.ts'
import { withSignature } from '../../hive/signing/transaction.ts'
import { type Failure, toPageError } from '../../messages/errors.ts'
import type { Approval, Task } from '../../messages/task.ts'
import type { Method } from './method.ts'

/** What a reply repeats of its call. */
export interface Echo {
  request_id?: number
  data: Record<string, unknown>
}

export function successReply({ request_id, data }: Echo, method: Method, task: Task, approval: Approval) {
  const { account, proof, plaintext, transaction } = approval
  const envelope = { success: true, data: { ...data, username: account }, request_id }
  if (task.type === 'transaction') {
    return { ...envelope, result: withSignature(task, proof?.signature), message: 'The transaction has been signed.' }
  }
  if (proof) {
    return { ...envelope, error: null, result: proof.signature, publicKey: proof.publicKey, message: 'Message signed.' }
  }
  if (!transaction) return { ...envelope, error: null, result: plaintext, message: 'Message decoded.' }
  const result = method.result?.(transaction) ?? { id: transaction, tx_id: transaction, confirmed: false }
  return { ...envelope, result, message: 'The transaction has been broadcast.' }
}

/** `error` is always truthy: keychain-sdk looks at nothing else, and Aioha throws on null. */
export function failureReply({ request_id, data }: Echo, failure: Failure, account?: string) {
  const details = toPageError(failure)
  const { code, message, mayHaveBroadcast } = details
  const envelope = { success: false, result: null, message, request_id, mayHaveBroadcast }
  // Sites log and show their errors.
  const echoed =
    failure.reason === 'secret' || holdsSecret(data)
      ? { type: data.type, username: account }
      : { ...data, username: account ?? data.username }
  const declined = code === 'rejected' || code === 'cancelled'
  if (declined || failure.reason === 'invalid') {
    return { ...envelope, error: declined ? 'user_cancel' : 'incomplete', data: { ...echoed, request_id } }
  }
  return { ...envelope, error: { name: 'HiveAuthError', ...details }, data: echoed }
}
