// What a field is when a link leaves it out. No amount that moves funds has a default.
import { actorFieldOf } from '../../hive/operations/index.ts'
import { hasShape, type OperationName, SHAPES } from '../../hive/operations/shapes.ts'
import { entriesOf, renamed } from '../../hive/operations/struct.ts'
import { FailureError } from '../../messages/errors.ts'
import type { Operation } from '../../messages/provider.ts'
import { SOMEONE } from '../../messages/task.ts'
import { NEVER_EMPTY, unknownField } from './query.ts'

type Body = Operation[1]

const NO_FUNDS = { hbd_amount: '0.000 HBD', hive_amount: '0.000 HIVE' }

const DEFAULTS: Record<string, Body | undefined> = {
  vote: { weight: 10000 },
  comment: { parent_permlink: '' },
  comment_options: {
    max_accepted_payout: '1000000.000 HBD',
    percent_hbd: 10000,
    allow_votes: true,
    allow_curation_rewards: true,
  },
  claim_reward_balance: { reward_hive: '0.000 HIVE', reward_hbd: '0.000 HBD', reward_vests: '0.000000 VESTS' },
  custom: { required_auths: [SOMEONE] },
  transfer_to_vesting: { to: SOMEONE },
  transfer_to_savings: { to: SOMEONE },
  transfer_from_savings: { to: SOMEONE },
  set_withdraw_vesting_route: { auto_vest: false },
  limit_order_create: { fill_or_kill: false },
  limit_order_create2: { fill_or_kill: false },
  escrow_transfer: NO_FUNDS,
  escrow_release: NO_FUNDS,
  escrow_approve: { approve: true },
  account_witness_vote: { approve: true },
  create_proposal: { receiver: SOMEONE },
  update_proposal_votes: { approve: true },
  claim_account: { fee: '0.000 HIVE' },
} satisfies Partial<Record<OperationName, Body>>

const isMissing = (value: unknown) => value == null || value === ''

const namesAnyone = (list: unknown) => !isMissing(list) && !(Array.isArray(list) && list.length === 0)

/** `authority` is the key that the link names, which matters only to an app action. */
function defaultsFor([name, body]: Operation, authority?: string): Body {
  if (name !== 'custom_json') {
    const actor = actorFieldOf(name)
    return { ...(actor && { [actor]: SOMEONE }), ...DEFAULTS[name] }
  }
  if (namesAnyone(body.required_auths) || namesAnyone(body.required_posting_auths)) return {}
  return { [authority === 'active' ? 'required_auths' : 'required_posting_auths']: [SOMEONE] }
}

export function withDefaults([name, given]: Operation, authority?: string): Operation {
  const body = renamed(given)
  // An empty proxy clears it, so a link must say that outright.
  if (name === 'account_witness_proxy' && typeof body.proxy !== 'string')
    throw new FailureError('invalid', 'proxy is missing.')
  const stray = Object.keys(body).find(
    (field) => hasShape(name) && field !== 'owner' && !(field in entriesOf(SHAPES[name])),
  )
  for (const [field, value] of Object.entries(defaultsFor([name, body], authority))) {
    if (!isMissing(body[field])) continue
    if (stray !== undefined) throw unknownField(stray)
    if (field in body && NEVER_EMPTY.has(field)) throw new FailureError('invalid', `${field} is empty.`)
    body[field] = value
  }
  return [name, body]
}
