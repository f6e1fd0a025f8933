// An authority change restates the whole account, so one that is built on an old copy undoes what came between.
import type { Operation } from '../../messages/provider.ts'
import type { Authority, Facts } from '../../messages/task.ts'
import { digestOf } from './operations.ts'

const FIELDS = ['active', 'posting', 'memo_key', 'json_metadata'] as const

type Fields = Partial<Pick<NonNullable<Facts['current']>, (typeof FIELDS)[number]>>

/** A hash of each field that an update sets. */
export type AccountFingerprint = Partial<Record<keyof Fields, string>>

const fieldFingerprint = (value: Authority | string) =>
  digestOf(
    typeof value === 'string' ? value : [value.weight_threshold, [...value.account_auths, ...value.key_auths].sort()],
  )

/** What these operations leave the account with. Undefined if they do not update it. */
export function accountFingerprintAfter(operations: Operation[], account: string): AccountFingerprint | undefined {
  const updates = operations.filter(([name, body]) => name.startsWith('account_update') && body.account === account)
  const hashes = updates.flatMap(([, body]) =>
    FIELDS.flatMap((field) => {
      const value = (body as Fields)[field]
      return value ? [[field, fieldFingerprint(value)] as const] : []
    }),
  )
  return hashes.length > 0 ? Object.fromEntries(hashes) : undefined
}

export const matchesFingerprint = (account: Fields, hashes: AccountFingerprint = {}) =>
  FIELDS.every(
    (field) => !hashes[field] || account[field] === undefined || hashes[field] === fieldFingerprint(account[field]),
  )
