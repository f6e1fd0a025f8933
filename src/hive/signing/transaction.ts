import * as v from 'valibot'
import { FailureError } from '../../messages/errors.ts'
import { containersIn, plainObject, text } from '../../messages/input.ts'
import { MAX_CALL_BYTES } from '../../messages/limits.ts'
import type { TaskOf } from '../../messages/task.ts'
import { unitsOf } from '../operations/amounts.ts'
import { bufferJson } from './challenge.ts'
import { validateOperations, operationList } from '../operations/index.ts'
import { isSignature } from './signature.ts'
import { date, integer, listOf } from '../operations/values.ts'

const UNKNOWN = 'is not a field that Hive has'

export const transaction = v.pipe(
  plainObject,
  v.strictObject(
    {
      ref_block_num: integer(0, 0xffff),
      ref_block_prefix: integer(0, 0xffffffff),
      expiration: date,
      operations: operationList,
      extensions: v.nullish(v.strictTuple([], 'must be empty'), []),
      signatures: v.nullish(listOf(v.pipe(text, v.check(isSignature, 'must be a signature')), 40), []),
    },
    UNKNOWN,
  ),
)

/** hive-tx, which checks our bytes, reads amounts as floating point. */
function wouldBeRounded(value: unknown): boolean {
  const [, number, fraction = ''] =
    (typeof value === 'string' && /^(\d{1,20}\.(\d{3}|\d{6})) [A-Z]+$/.exec(value)) || []
  return number !== undefined && BigInt(Math.round(Number(number) * 10 ** fraction.length)) !== unitsOf(number)
}

/** The phone shows none of it, so there must be nothing in it that the popup could show otherwise than it is signed. */
export function transactionTask(
  given: v.InferOutput<typeof transaction>,
  asked?: 'posting' | 'active',
  keyField?: string,
): TaskOf<'transaction'> {
  const { operations, keyType, strays } = validateOperations(given.operations, asked, keyField)
  if (strays[0]) throw new FailureError('invalid', `${strays[0].name} ${UNKNOWN}.`)
  for (const [container] of containersIn(operations)) {
    if (Object.values(container).some(wouldBeRounded))
      throw new FailureError('invalid', 'an amount is too large to sign exactly.')
  }
  // Its bytes are fewer than its JSON's, and they travel as a JSON Buffer.
  if (bufferJson(new TextEncoder().encode(JSON.stringify(operations))).length > MAX_CALL_BYTES) {
    throw new FailureError('transactionTooLarge')
  }
  return { type: 'transaction', transaction: { ...given, operations }, keyType }
}

export const withSignature = ({ transaction }: TaskOf<'transaction'>, signature = '') => ({
  ...transaction,
  signatures: [...new Set([...transaction.signatures, signature])],
})
