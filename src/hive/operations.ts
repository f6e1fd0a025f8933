import * as v from 'valibot'
import { FailureError } from '../messages/errors.ts'
import { assertFits, plainObject, text } from '../messages/input.ts'
import type { Operation } from '../messages/provider.ts'
import type { BroadcastTask } from '../messages/task.ts'
import { assertNoPrivateMemo } from './memo.ts'

type Role = 'posting' | 'active' | 'owner'

const names = (list: string) => new Set(list.split(/\s+/))

const POSTING = names('vote comment comment_options delete_comment claim_reward_balance')
const OWNER = names('change_recovery_account recover_account decline_voting_rights reset_account set_reset_account')
const ACTIVE = names(`account_create account_create_with_delegation account_update account_update2
  account_witness_proxy account_witness_vote cancel_transfer_from_savings claim_account collateralized_convert convert
  create_claimed_account create_proposal custom custom_json delegate_vesting_shares escrow_approve escrow_dispute
  escrow_release escrow_transfer feed_publish limit_order_cancel limit_order_create limit_order_create2
  recurrent_transfer remove_proposal request_account_recovery set_withdraw_vesting_route transfer transfer_from_savings
  transfer_to_savings transfer_to_vesting update_proposal update_proposal_votes withdraw_vesting witness_set_properties
  witness_update`)

/** An unknown name is refused: there is no telling which key it needs or what it does. */
const operationName = v.pipe(
  text,
  v.check((name) => POSTING.has(name) || ACTIVE.has(name) || OWNER.has(name), 'must be the name of a Hive operation'),
)

const PAIR = 'must be a [name, body] pair'

export const operationList = v.pipe(
  v.array(v.pipe(v.array(v.unknown(), PAIR), v.strictTuple([operationName, plainObject], PAIR)), 'must be an array'),
  v.nonEmpty('must not be empty'),
)

export const isTransactionId = (value: unknown): value is string =>
  typeof value === 'string' && /^[0-9a-f]{40}$/i.test(value)

export function roleFor([name, body]: Operation): Role {
  if (OWNER.has(name) || (name.startsWith('account_update') && body.owner)) return 'owner'
  if (name === 'custom_json') {
    const active = body.required_auths ?? []
    return Array.isArray(active) && active.length === 0 ? 'posting' : 'active'
  }
  if (name === 'account_update2') {
    return body.active || body.posting || body.memo_key || body.json_metadata ? 'active' : 'posting'
  }
  return POSTING.has(name) ? 'posting' : 'active'
}

/** The one gate for operations from either page API. */
export function broadcastTask(
  operations: Operation[],
  asked?: 'posting' | 'active',
  keyField = 'keyType',
): BroadcastTask {
  assertFits(JSON.stringify(operations))
  const roles = operations.map(roleFor)
  if (roles.includes('owner')) throw new FailureError('unsupported', 'HiveAuth never uses the owner key.')
  operations.forEach(assertNoPrivateMemo)
  const needed = roles.includes('active') ? 'active' : 'posting'
  if (asked === 'posting' && needed === 'active') {
    throw new FailureError('invalid', `${keyField} must be active for these operations.`)
  }
  return { type: 'broadcast', operations, keyType: asked ?? needed }
}

const ACTOR_FIELDS = ['voter', 'from', 'delegator', 'author', 'account', 'creator', 'proposal_owner', 'owner']

/** The account on whose behalf an operation acts. */
export function actorOf([, body]: Operation): string | undefined {
  const candidates = [body.required_auths, body.required_posting_auths, ...ACTOR_FIELDS.map((field) => body[field])]
  return candidates.flat().find((value) => typeof value === 'string')
}

/** Keychain Mobile rebuilds a lone vote or comment in the name of the logged-in account. */
export function phoneMayRewrite(operations: Operation[], account: string): boolean {
  const [lone, second] = operations
  if (!lone || second) return false
  const [name, { voter, author }] = lone
  return (name === 'vote' && voter !== account) || (name === 'comment' && author !== account)
}
