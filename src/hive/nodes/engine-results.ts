// What Hive Engine made of a transaction's calls.
import * as v from 'valibot'
import { tryJson } from '../../messages/input.ts'
import { startOf } from '../../messages/text.ts'
import type { Query } from './client.ts'

const LONGEST_ERROR = 200

export interface CallResult {
  /** The Hive transaction's id, with the call's suffix. */
  id: string
  /** Absent if the call was carried out. */
  error?: string
}

const logs = v.pipe(v.string(), v.transform(tryJson), v.object({ errors: v.optional(v.array(v.unknown()), []) }))

const callResult = v.pipe(
  v.object({ transactionId: v.string(), logs }),
  v.transform(({ transactionId: id, logs: { errors } }): CallResult => {
    const [error] = errors.map((one) => (typeof one === 'string' ? one : JSON.stringify(one)))
    return { id, error: error === undefined ? undefined : startOf(error, LONGEST_ERROR) }
  }),
)

/** For the `/blockchain` of a Hive Engine node. An id whose calls end in `-0` and so on gives them all, and an unseen one none. */
export const callResultsQuery = (txid: string): Query<CallResult[]> => ({
  method: 'getTransactionInfo',
  params: { txid },
  schema: v.pipe(
    v.nullable(v.union([v.array(callResult), callResult])),
    v.transform((found) => [found ?? []].flat()),
  ),
})
