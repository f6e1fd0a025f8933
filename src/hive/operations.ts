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

export const OPERATION_NAMES = [...POSTING, ...ACTIVE, ...OWNER]

/** An unknown name is refused: there is no telling which key it needs or what it does. */
const operationName = v.pipe(
  text,
  v.check((name) => OPERATION_NAMES.includes(name), 'must be the name of a Hive operation'),
)

const PAIR = 'must be a [name, body] pair'

export const operationList = v.pipe(
  v.array(v.pipe(v.array(v.unknown(), PAIR), v.strictTuple([operationName, plainObject], PAIR)), 'must be an array'),
  v.nonEmpty('must not be empty'),
)

export const isTransactionId = (value: unknown): value is string =>
  typeof value === 'string' && /^[0-9a-f]{40}$/i.test(value)

const hasAny = (list: unknown) => !Array.isArray(list) || list.length > 0

/** Since hard fork 28 no key stands in for another, so one operation can need two. */
function rolesFor([name, body]: Operation): Role[] {
  if (OWNER.has(name) || (name.startsWith('account_update') && body.owner)) return ['owner']
  if (name === 'custom_json' && hasAny(body.required_auths ?? [])) {
    return hasAny(body.required_posting_auths ?? []) ? ['active', 'posting'] : ['active']
  }
  if (name === 'account_update2' && (body.active || body.posting || body.memo_key || body.json_metadata)) {
    return ['active']
  }
  return POSTING.has(name) || name === 'custom_json' || name === 'account_update2' ? ['posting'] : ['active']
}

export const roleFor = (operation: Operation): Role => rolesFor(operation)[0] ?? 'active'

/** The chain reads a missing list as an empty one. Wallets do not. */
const withAuthLists = ([name, body]: Operation): Operation =>
  name === 'custom_json'
    ? [
        name,
        {
          ...body,
          required_auths: body.required_auths ?? [],
          required_posting_auths: body.required_posting_auths ?? [],
        },
      ]
    : [name, body]

/** The one gate for operations from either page API. */
export function broadcastTask(
  operations: Operation[],
  asked?: 'posting' | 'active',
  keyField = 'keyType',
): BroadcastTask {
  assertFits(JSON.stringify(operations))
  const roles = operations.flatMap(rolesFor)
  if (roles.includes('owner')) throw new FailureError('unsupported', 'HiveAuth never uses the owner key.')
  operations.forEach(assertNoPrivateMemo)
  const needed = roles.includes('active') ? 'active' : 'posting'
  if (needed === 'active' && roles.includes('posting')) throw new FailureError('mixedRoles')
  if (asked === 'posting' && needed === 'active') {
    throw new FailureError('invalid', `${keyField} must be active for these operations.`)
  }
  return { type: 'broadcast', operations: operations.map(withAuthLists), keyType: needed }
}

/** In order of precedence: an escrow's `who` acts and its `from` does not, as a vote's `voter` and not its `author`. */
const ACTOR_FIELDS = [
  ...names(`required_auths required_posting_auths who voter from from_account delegator author account creator
  proposal_owner publisher recovery_account account_to_recover owner`),
]

/** The account on whose behalf an operation acts. */
export const actorOf = ([, body]: Operation): string | undefined =>
  ACTOR_FIELDS.flatMap((field) => body[field]).find((value) => typeof value === 'string')
