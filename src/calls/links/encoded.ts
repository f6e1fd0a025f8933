// The encoded form of a link: `op/`, `ops/` or `tx/`, and then JSON in Base64.
import { FailureError } from '../../messages/errors.ts'
import { assertShallow, isRecord, tryJson } from '../../messages/input.ts'

const TRANSACTION_FIELDS = ['expiration', 'ref_block_num', 'ref_block_prefix']

/** UTF-8 in Base64, with `-`, `_` and `.` for `+`, `/` and `=`. */
export function decodeText(data: string): string {
  try {
    const base64 = decodeURIComponent(data).replace(/[- ]/g, '+').replaceAll('_', '/').replaceAll('.', '=')
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    throw new FailureError('invalid', 'its data is not text in Base64.')
  }
}

/** The wallet builds a transaction of its own, so the link's reference block and expiry could not limit it to one use. */
function operationsInTransaction(transaction: unknown): unknown {
  if (!isRecord(transaction)) throw new FailureError('invalid', 'its data is not a transaction.')
  if (TRANSACTION_FIELDS.some((field) => (transaction[field] ?? `__${field}`) !== `__${field}`))
    throw new FailureError('linkUsableOnce')
  const { extensions = [], operations } = transaction
  if (!Array.isArray(extensions) || extensions.length > 0)
    throw new FailureError('invalid', 'extensions must be empty.')
  return operations
}

export function operationsInData(action: 'op' | 'ops' | 'tx', data: string): unknown {
  const value = tryJson(decodeText(data))
  if (value === undefined) throw new FailureError('invalid', 'its data is not JSON.')
  assertShallow(value)
  return action === 'op' ? [value] : action === 'ops' ? value : operationsInTransaction(value)
}
