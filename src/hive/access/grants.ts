// All that goes on with an account without its owner's phone, and the operations that end it.
import type { Operation } from '../../messages/provider.ts'
import type { Authority } from '../../messages/task.ts'
import { canBeMet, type Role } from './authorities.ts'

/** `to` is an account's name, or for a `key` that key. `due` is when it next takes effect, in epoch milliseconds. */
export type Grant = { to?: string; due?: number } & (
  | { kind: 'holder' | 'key'; role: Role | 'owner'; to: string; isAlone: boolean; isOnlyKey?: boolean }
  | { kind: 'open'; role: Role | 'owner' }
  | { kind: 'proxy' | 'recovery'; to: string }
  | { kind: 'powerDown'; vests: string }
  | { kind: 'route'; to: string; percent: number }
  | { kind: 'savings'; to: string; amount: string; requestId: number }
  | { kind: 'recurrent'; to: string; amount: string; pairId: number; remaining: number }
  | { kind: 'delegation'; to: string; vests: string }
  | { kind: 'credits'; to: string; credits: string }
)

export type AllAuthorities = { name: string } & Record<Role | 'owner', Authority>

export const idOf = (grant: Grant) =>
  [
    grant.kind,
    'role' in grant && grant.role,
    grant.to,
    'requestId' in grant && grant.requestId,
    'pairId' in grant && grant.pairId,
  ].join(' ')

export const holdersIn = (account: AllAuthorities): Grant[] =>
  (['owner', 'active', 'posting'] as const).flatMap((role) => {
    const { account_auths, key_auths, weight_threshold } = account[role]
    const holder = ([to, weight]: [string, number]) => ({ role, to, isAlone: weight >= weight_threshold })
    return [
      ...(weight_threshold === 0 ? [{ kind: 'open', role } as const] : []),
      ...account_auths.map((one): Grant => ({ kind: 'holder', ...holder(one) })),
      ...key_auths.map((one): Grant => ({ kind: 'key', ...holder(one), isOnlyKey: key_auths.length === 1 })),
    ]
  })

/** The authority without these. A second signer leaves a threshold that the others cannot reach, so that comes down. */
function without(account: AllAuthorities, role: Role, grants: Grant[]): Authority | undefined {
  const own = grants.filter((grant) => 'role' in grant && grant.role === role)
  if (own.length === 0) return undefined
  const remaining = (list: [string, number][]) => list.filter(([holder]) => !own.some(({ to }) => to === holder))
  const { account_auths, key_auths, weight_threshold } = account[role]
  const after = {
    weight_threshold: weight_threshold || 1,
    account_auths: remaining(account_auths),
    key_auths: remaining(key_auths),
  }
  const weightOfKeys = after.key_auths.reduce((sum, [, weight]) => sum + weight, 0)
  return canBeMet(after, account.name) || weightOfKeys === 0 ? after : { ...after, weight_threshold: weightOfKeys }
}

/** An account's only key may be its owner's last way in. */
export const canUndo = (grant: Grant) =>
  grant.kind !== 'recovery' &&
  !('role' in grant && grant.role === 'owner') &&
  !(grant.kind === 'key' && grant.isOnlyKey)

const NO_VESTS = '0.000000 VESTS'

function undoing(grant: Grant, account: string): Operation[] {
  const { to } = grant
  switch (grant.kind) {
    case 'proxy':
      return [['account_witness_proxy', { account, proxy: '' }]]
    case 'powerDown':
      return [['withdraw_vesting', { account, vesting_shares: NO_VESTS }]]
    case 'route':
      return [['set_withdraw_vesting_route', { from_account: account, to_account: to, percent: 0, auto_vest: false }]]
    case 'savings':
      return [['cancel_transfer_from_savings', { from: account, request_id: grant.requestId }]]
    case 'delegation':
      return [['delegate_vesting_shares', { delegator: account, delegatee: to, vesting_shares: NO_VESTS }]]
    case 'recurrent': {
      const extensions = grant.pairId ? [{ type: 'recurrent_transfer_pair_id', value: { pair_id: grant.pairId } }] : []
      const amount = grant.amount.replace(/^\S+/, '0.000')
      return [
        ['recurrent_transfer', { from: account, to, amount, memo: '', recurrence: 24, executions: 2, extensions }],
      ]
    }
    default:
      return []
  }
}

/** Well within the smallest block. */
const MOST_IN_TRANSACTION = 200
/** The most that one `delegate_rc` may name. */
const MOST_DELEGATEES = 100

const inChunks = <Item>(items: Item[], size: number) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size))

/** One list for each approval. Resource credits need the posting key, which cannot sign along with the active key. */
export function inApprovals(grants: Grant[]): Grant[][] {
  const ofKind = (isWanted: (grant: Grant) => boolean) => grants.filter(isWanted)
  const others = [
    ...ofKind((grant) => 'role' in grant),
    ...ofKind((grant) => !('role' in grant) && grant.kind !== 'credits'),
  ]
  return [others, ofKind(({ kind }) => kind === 'credits')].flatMap((list) => inChunks(list, MOST_IN_TRANSACTION))
}

/** For one list of `inApprovals`. `gone` are holders that an earlier approval has removed, which a node may still show. */
export function operationsUndoing(grants: Grant[], account: AllAuthorities, gone: Grant[]): Operation[] {
  const { name } = account
  const [active, posting] = (['active', 'posting'] as const).map((role) =>
    without(account, role, grants) ? without(account, role, [...grants, ...gone]) : undefined,
  )
  const lent = grants.flatMap(({ kind, to }) => (kind === 'credits' ? to : []))
  const takeBack = (delegatees: string[]): Operation => [
    'custom_json',
    {
      id: 'rc',
      required_auths: [],
      required_posting_auths: [name],
      json: JSON.stringify(['delegate_rc', { from: name, delegatees, max_rc: 0 }]),
    },
  ]
  return [
    ...((active ?? posting) ? [['account_update2', { account: name, active, posting }] as Operation] : []),
    ...grants.flatMap((grant) => undoing(grant, name)),
    ...inChunks(lent, MOST_DELEGATEES).map(takeBack),
  ]
}
