// What a batch does to who can sign for an account.
import type { Operation } from '../../messages/provider.ts'
import type { Authorities, Authority } from '../../messages/task.ts'

export interface Update extends Partial<Omit<Authorities, 'name'>> {
  account: string
  json_metadata?: string
  posting_json_metadata?: string
}

export type Role = 'active' | 'posting'

export const ROLES = ['active', 'posting'] as const

export type AccessChange =
  /** `holder` is an account's name, or a key if `isKey`. `isAlone` says that it can then sign without the others. */
  | { is: 'gains' | 'loses'; role: Role; holder: string; isKey: boolean; isAlone: boolean }
  /** Anyone can sign; nobody can; or it is not known what the authority was before. */
  | { is: 'open' | 'impossible' | 'unknown'; role: Role }
  | { is: 'memoKey'; role?: undefined }

/** Nobody has its private key, as nobody can sign for the account `null`. */
const NULL_KEY = 'STM1111111111111111111111111111111114T1Anm'

/** One update for each account, as the batch leaves it. What an update leaves out or gives empty, the chain keeps. */
export function updatesIn(operations: Operation[]): Update[] {
  const updates = new Map<unknown, Update>()
  for (const [name, body] of operations) {
    if (!name.startsWith('account_update')) continue
    const given = Object.entries(body).filter(([, value]) => value)
    updates.set(body.account, { ...updates.get(body.account), ...Object.fromEntries(given) } as Update)
  }
  return [...updates.values()]
}

export const setsAccess = ({ active, posting, memo_key }: Update) => Boolean(active ?? posting ?? memo_key)

export const holdersOf = ({ account_auths, key_auths }: Authority) => [...account_auths, ...key_auths]

/** The chain accepts an authority that cannot be met. An account that lists itself adds nothing by that. */
export function canBeMet(authority: Authority, account: string): boolean {
  const able = holdersOf(authority).filter(([holder]) => ![account, 'null', NULL_KEY].includes(holder))
  return [...new Map(able).values()].reduce((sum, weight) => sum + weight, 0) >= authority.weight_threshold
}

/** How far each holder gets towards the threshold, from 0 to 1. */
const sharesIn = (authority?: Authority) =>
  new Map(
    authority &&
      holdersOf(authority).map(([holder, weight]) => [
        holder,
        Math.min(1, weight / (authority.weight_threshold || weight || 1)),
      ]),
  )

export const isSameAuthority = (a: Authority, b?: Authority) =>
  a.weight_threshold === b?.weight_threshold && String(holdersOf(a).sort()) === String(holdersOf(b).sort())

function changesTo(role: Role, account: string, after: Authority, before?: Authority): AccessChange[] {
  if (isSameAuthority(after, before)) return []
  if (!canBeMet(after, account)) return [{ is: 'impossible', role }]
  const [was, is] = [sharesIn(before), sharesIn(after)]
  const keys = new Set([...after.key_auths, ...(before?.key_auths ?? [])].map(([key]) => key))
  const changed = [...new Set([...is.keys(), ...was.keys()])].flatMap((holder): AccessChange[] => {
    const [from = -1, to = -1, isKey] = [was.get(holder), is.get(holder), keys.has(holder)]
    // An account's only key signs alone once its second signer is removed. Where nothing is known, any key may be the old one.
    const isExpected = isKey && to > from && (!before || (from >= 0 && after.key_auths.length === 1))
    if (from === to || isExpected) return []
    return [{ is: to > from ? 'gains' : 'loses', role, holder, isKey, isAlone: to === 1 }]
  })
  return [
    ...(after.weight_threshold === 0 && before?.weight_threshold !== 0 ? [{ is: 'open', role } as const] : []),
    ...changed,
    ...(before ? [] : [{ is: 'unknown', role } as const]),
  ]
}

/** Sites restate what they leave as it is, so only a comparison with `current` shows what changes. */
export function accessChangesOf(update: Update, current?: Authorities): AccessChange[] {
  const { account, memo_key } = update
  return [
    ...ROLES.flatMap((role) => (update[role] ? changesTo(role, account, update[role], current?.[role]) : [])),
    ...(memo_key && memo_key !== current?.memo_key ? [{ is: 'memoKey' } as const] : []),
  ]
}
