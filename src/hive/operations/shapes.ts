// Every operation that a posting or active key can sign, with the rules of the chain's own `validate()`.
import * as v from 'valibot'
import { text } from '../../messages/input.ts'
import { isZero, symbolOf, unitsOf } from './amounts.ts'
import { struct } from './struct.ts'
import {
  account,
  accountOrNone,
  asset,
  date,
  extension,
  filled,
  integer,
  jsonString,
  listOf,
  metadata,
  publicKey,
  read,
  setOf,
  sortedBy,
  unicode,
  upTo,
  yesOrNo,
} from './values.ts'

const MOST_HOLDERS = 40
const MOST_FEE = 1_000_000_000n
const LEAST_RECURRENCE = 24
const LEAST_EXECUTIONS = 2

const must = <Body>(schema: v.GenericSchema<unknown, Body>, test: (body: Body) => boolean, rule: string) =>
  v.pipe(schema, v.check(test, `must ${rule}`))

const optional = <Schema extends v.GenericSchema>(schema: Schema) =>
  read((value) => (value === '' ? undefined : value), v.optional(schema))

const [u16, id, percent] = [integer(0, 0xffff), integer(0, 0xffffffff), integer(0, 10000)]
const [hive, hbd, vests] = [asset('HIVE'), asset('HBD'), asset('VESTS')]
const coins = asset('HIVE or HBD', 1n)
const fee = asset('HIVE', 0n, MOST_FEE)
const permlink = upTo(255)
const extensions = v.pipe(v.array(v.unknown(), 'must be an array'), v.maxLength(0, 'must be empty'))
const signers = setOf(account, MOST_HOLDERS)

const holders = (holder: v.GenericSchema<unknown, string>) =>
  sortedBy(v.strictTuple([holder, u16], 'must be a [holder, weight] pair'), ([name]) => name, MOST_HOLDERS)

const authority = must(
  struct({ weight_threshold: id, account_auths: holders(account), key_auths: holders(publicKey) }),
  ({ account_auths, key_auths }) => account_auths.length + key_auths.length <= MOST_HOLDERS,
  `have at most ${MOST_HOLDERS} holders`,
)

const differ = (a: string, b: string) => symbolOf(a) !== symbolOf(b)
const price = must(
  struct({ base: coins, quote: coins }),
  ({ base, quote }) => differ(base, quote),
  'pair HIVE with HBD',
)

const shares = must(
  sortedBy(struct({ account, weight: percent }), (share) => share.account, 127),
  (list) => list.reduce((sum, { weight }) => sum + weight, 0) <= 10000,
  'add up to at most 10000',
)

const beneficiaries = v.pipe(
  listOf(extension(0, 'comment_payout_beneficiaries', struct({ beneficiaries: shares })), 1),
  // The chain refuses an empty list, by which sites mean none.
  v.transform((list) => list.filter((one) => one.beneficiaries.length > 0).map((one) => [0, one] as const)),
)

const pairId = v.pipe(
  listOf(extension(1, 'recurrent_transfer_pair_id', struct({ pair_id: integer(0, 255) })), 1),
  v.transform((list) => list.map((value) => ({ type: 1, value }))),
)

const endDate = v.pipe(
  listOf(extension(1, 'update_proposal_end_date', struct({ end_date: date })), 1),
  v.transform((list) => list.map((value) => [1, value] as const)),
)

const payment = { from: account, to: account, amount: coins, memo: upTo(2047) }
const escrow = { from: account, to: account, agent: account, escrow_id: id }
const funds = { hbd_amount: hbd, hive_amount: hive }
const order = { owner: account, orderid: id, amount_to_sell: coins, fill_or_kill: yesOrNo, expiration: date }
const proposal = { creator: account, daily_pay: hbd, subject: filled(upTo(80)), permlink: filled(permlink) }
const proposal_ids = v.pipe(setOf(integer(0, Number.MAX_SAFE_INTEGER), 5), v.nonEmpty('must not be empty'))
const keys = { owner: authority, active: authority, posting: authority, memo_key: publicKey, json_metadata: metadata }
const newAccount = { creator: account, new_account_name: account, ...keys }
const changes = { account, active: optional(authority), posting: optional(authority), json_metadata: metadata }

const anyOf = (...amounts: string[]) => !amounts.every(isZero)

const recurrentTransfer = v.pipe(
  struct({ ...payment, amount: asset('HIVE or HBD'), recurrence: u16, executions: u16, extensions: pairId }),
  // Sites stop one with zeros. The chain ignores both numbers then, but still wants them in range.
  v.transform((op) => {
    if (!isZero(op.amount)) return op
    op.recurrence = Math.max(op.recurrence, LEAST_RECURRENCE)
    op.executions = Math.max(op.executions, LEAST_EXECUTIONS)
    return op
  }),
  v.check((op) => op.recurrence >= LEAST_RECURRENCE, `must have a recurrence of at least ${LEAST_RECURRENCE} hours`),
  v.check((op) => op.executions >= LEAST_EXECUTIONS, `must have at least ${LEAST_EXECUTIONS} executions`),
  v.check((op) => op.from !== op.to, 'must be to another account'),
)

export const SHAPES = {
  vote: struct({ voter: account, author: account, permlink, weight: integer(-10000, 10000) }),
  comment: struct({
    parent_author: accountOrNone,
    parent_permlink: permlink,
    author: account,
    permlink,
    title: upTo(255),
    body: filled(unicode),
    json_metadata: metadata,
  }),
  comment_options: struct({
    author: account,
    permlink,
    max_accepted_payout: hbd,
    percent_hbd: percent,
    allow_votes: yesOrNo,
    allow_curation_rewards: yesOrNo,
    extensions: beneficiaries,
  }),
  delete_comment: struct({ author: account, permlink }),
  claim_reward_balance: must(
    struct({ account, reward_hive: hive, reward_hbd: hbd, reward_vests: vests }),
    (op) => anyOf(op.reward_hive, op.reward_hbd, op.reward_vests),
    'claim something',
  ),
  custom_json: must(
    struct({ required_auths: signers, required_posting_auths: signers, id: upTo(32), json: jsonString }),
    (op) => op.required_auths.length + op.required_posting_auths.length > 0,
    'name an account in required_auths or required_posting_auths',
  ),
  custom: struct({
    required_auths: v.pipe(signers, v.nonEmpty('must not be empty')),
    id: u16,
    data: v.pipe(text, v.toLowerCase(), v.regex(/^([0-9a-f]{2})*$/, 'must be hexadecimal')),
  }),
  transfer: struct(payment),
  transfer_to_savings: struct(payment),
  transfer_from_savings: struct({ ...payment, request_id: id }),
  cancel_transfer_from_savings: struct({ from: account, request_id: id }),
  recurrent_transfer: recurrentTransfer,
  transfer_to_vesting: struct({ from: account, to: accountOrNone, amount: asset('HIVE', 1n) }),
  withdraw_vesting: struct({ account, vesting_shares: vests }),
  delegate_vesting_shares: must(
    struct({ delegator: account, delegatee: account, vesting_shares: vests }),
    (op) => op.delegator !== op.delegatee,
    'be to another account',
  ),
  set_withdraw_vesting_route: struct({ from_account: account, to_account: account, percent, auto_vest: yesOrNo }),
  convert: struct({ owner: account, requestid: id, amount: asset('HBD', 1n) }),
  collateralized_convert: struct({ owner: account, requestid: id, amount: asset('HIVE', 1n) }),
  limit_order_create: must(
    struct({ ...order, min_to_receive: coins }),
    (op) => differ(op.amount_to_sell, op.min_to_receive),
    'trade HIVE against HBD',
  ),
  limit_order_create2: must(
    struct({ ...order, exchange_rate: price }),
    ({ amount_to_sell: sold, exchange_rate: { base, quote } }) =>
      !differ(sold, base) && unitsOf(sold) * unitsOf(quote) >= unitsOf(base),
    'sell the base of its exchange_rate, for more than nothing',
  ),
  limit_order_cancel: struct({ owner: account, orderid: id }),
  escrow_transfer: must(
    struct({
      ...escrow,
      ...funds,
      fee: asset('HIVE or HBD'),
      json_meta: metadata,
      ratification_deadline: date,
      escrow_expiration: date,
    }),
    (op) =>
      anyOf(op.hbd_amount, op.hive_amount) &&
      ![op.from, op.to].includes(op.agent) &&
      op.ratification_deadline < op.escrow_expiration,
    'hold some funds, with a third party as agent, and be ratified before it expires',
  ),
  escrow_approve: must(
    struct({ ...escrow, who: account, approve: yesOrNo }),
    (op) => [op.to, op.agent].includes(op.who),
    'be by the receiver or the agent',
  ),
  escrow_dispute: must(
    struct({ ...escrow, who: account }),
    (op) => [op.from, op.to].includes(op.who),
    'be by the sender or the receiver',
  ),
  escrow_release: must(
    struct({ ...escrow, who: account, receiver: account, ...funds }),
    (op) =>
      anyOf(op.hbd_amount, op.hive_amount) &&
      [op.from, op.to, op.agent].includes(op.who) &&
      [op.from, op.to].includes(op.receiver),
    'release some funds, by one of its parties, to the sender or the receiver',
  ),
  account_witness_vote: struct({ account, witness: account, approve: yesOrNo }),
  account_witness_proxy: must(
    struct({ account, proxy: accountOrNone }),
    (op) => op.proxy !== op.account,
    'name another account as proxy',
  ),
  feed_publish: struct({ publisher: account, exchange_rate: price }),
  witness_update: struct({
    owner: account,
    url: filled(upTo(2048)),
    block_signing_key: publicKey,
    props: struct({
      account_creation_fee: asset('HIVE', 1n, MOST_FEE),
      maximum_block_size: integer(65536, 2 * 1024 * 1024),
      hbd_interest_rate: percent,
    }),
    fee: hive,
  }),
  create_proposal: must(
    struct({ ...proposal, receiver: account, start_date: date, end_date: date, extensions }),
    (op) => op.start_date < op.end_date,
    'end after it starts',
  ),
  update_proposal: struct({ proposal_id: integer(0, Number.MAX_SAFE_INTEGER), ...proposal, extensions: endDate }),
  update_proposal_votes: struct({ voter: account, proposal_ids, approve: yesOrNo, extensions }),
  remove_proposal: struct({ proposal_owner: account, proposal_ids, extensions }),
  claim_account: struct({ creator: account, fee, extensions }),
  account_create: struct({ fee, ...newAccount }),
  account_create_with_delegation: struct({ fee, delegation: vests, ...newAccount, extensions }),
  create_claimed_account: struct({ ...newAccount, extensions }),
  account_update: struct({ ...changes, memo_key: publicKey }),
  account_update2: struct({ ...changes, memo_key: optional(publicKey), posting_json_metadata: metadata, extensions }),
  request_account_recovery: struct({
    recovery_account: account,
    account_to_recover: account,
    new_owner_authority: authority,
    extensions,
  }),
}

export type OperationName = keyof typeof SHAPES
export type BodyOf<Name extends OperationName> = v.InferOutput<(typeof SHAPES)[Name]>

export const hasShape = (name: string): name is OperationName => Object.hasOwn(SHAPES, name)
