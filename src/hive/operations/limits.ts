// What nodes refuse of a transaction whose operations are each valid.
import { FailureError } from '../../messages/errors.ts'
import { containersIn } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'

const MOST_ACTION_BYTES = 8192
/** For one account in one block, and so also in one transaction. */
const MOST_ACTIONS = 5

/** Witnesses vote on the size of a block, and can choose no less than this. */
export const SMALLEST_BLOCK_BYTES = 65_536
export const BLOCK_HEADER_BYTES = 256

const bytesIn = (text: string) => new TextEncoder().encode(text).length

/** For operations that have passed their shapes. */
export function assertWithinActionLimits(operations: Operation[]): void {
  const counts = new Map<unknown, number>()
  for (const [name, { json, data, required_auths, required_posting_auths = [] }] of operations) {
    if (name !== 'custom_json' && name !== 'custom') continue
    const bytes = name === 'custom' ? String(data).length / 2 : bytesIn(String(json))
    if (bytes > MOST_ACTION_BYTES) throw new FailureError('actionTooLarge')
    for (const signer of [required_auths, required_posting_auths].flat()) {
      const count = (counts.get(signer) ?? 0) + 1
      if (count > MOST_ACTIONS) throw new FailureError('tooManyActions')
      counts.set(signer, count)
    }
  }
}

/** The bytes of their texts alone. Amounts are written shorter on the chain, so those are left out. */
export function leastBytesOf(operations: Operation[]): number {
  const values = [...containersIn(operations.map(([, body]) => body))].flatMap(
    ([one]) => Object.values(one) as unknown[],
  )
  const isText = (value: unknown): value is string => typeof value === 'string' && !/^[\d.]+ [A-Z]+$/.test(value)
  return values.filter(isText).reduce((sum, text) => sum + bytesIn(text), 0)
}
