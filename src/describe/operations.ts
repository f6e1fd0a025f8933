import { isZero } from '../hive/operations/amounts.ts'
import { isEngineDeposit } from '../hive/operations/engine-calls.ts'
import { CONVERSION_FEE, proposalFee } from '../hive/operations/fees.ts'
import type { BodyOf, OperationName } from '../hive/operations/shapes.ts'
import type { Facts } from '../messages/task.ts'
import { abridged } from '../messages/text.ts'
import { describeUpdate, holdersLine } from './authorities.ts'
import { describeCustomJson } from './custom-json.ts'
import {
  amount,
  aside,
  count,
  detail,
  inHivePower,
  type Line,
  memoLine,
  percent,
  raw,
  REPLACES_DELEGATION,
  say,
  time,
  warn,
} from './phrases.ts'

type Lines = Line | (Line | Line[] | false)[]

const memo = (op: { memo: string }) => memoLine(op.memo)

const EXCERPT_LENGTH = 140

const excerptOf = (body: string) => abridged(body.replace(/\s+/g, ' '), EXCERPT_LENGTH)

function describeOptions(op: BodyOf<'comment_options'>): Lines {
  const shares = op.extensions.flatMap(([, { beneficiaries }]) => beneficiaries)
  const total = shares.reduce((sum, { weight }) => sum + weight, 0)
  const limit = op.max_accepted_payout
  return [
    say('opRewardOptions', op.author, op.permlink),
    isZero(limit) ? detail('payoutDeclined') : !limit.startsWith('1000000.000') && detail('payoutLimit', amount(limit)),
    op.percent_hbd < 10000 && detail('payoutInHbd', percent(op.percent_hbd / 2)),
    !op.allow_votes && detail('noVotes'),
    !op.allow_curation_rewards && detail('noCuration'),
    shares.map(({ account, weight }) => detail('beneficiary', account, percent(weight))),
    total > 5000 && warn('warnBeneficiaries', percent(total)),
  ]
}

const orderTerms = (op: { fill_or_kill: boolean; expiration: string }) =>
  op.fill_or_kill ? detail('fillOrKill') : op.expiration >= '1970' && detail('expires', time(op.expiration))

const newAccount = (op: BodyOf<'account_create'> | BodyOf<'create_claimed_account'>): Line[] => [
  say('opCreateAccount', op.new_account_name),
  ...('fee' in op ? [detail('fee', amount(op.fee))] : []),
  ...holdersLine('ownerHolders', op.owner),
  ...holdersLine('activeHolders', op.active),
  ...holdersLine('postingHolders', op.posting),
]

const escrowParties = (op: { from: string; to: string; agent: string }) =>
  detail('escrowParties', op.from, op.to, op.agent)

/** The compiler holds this to one row for each operation that can be signed. */
const DESCRIPTIONS: { [Name in OperationName]: (op: BodyOf<Name>, facts: Facts) => Lines } = {
  vote: ({ author, permlink, weight }) =>
    weight === 0
      ? say('opUnvote', author, permlink)
      : say(weight > 0 ? 'opVote' : 'opDownvote', author, permlink, percent(Math.abs(weight))),
  comment: (op) => [
    op.parent_author ? say('opReply', op.parent_author, op.parent_permlink) : say('opPost', op.title || op.permlink),
    aside('verbatim', excerptOf(op.body)),
  ],
  comment_options: describeOptions,
  delete_comment: (op) => say('opDelete', op.permlink),
  claim_reward_balance: (op, facts) => [
    say('opClaimRewards'),
    [op.reward_hive, op.reward_hbd].filter((one) => !isZero(one)).map((one) => detail('verbatim', amount(one))),
    !isZero(op.reward_vests) && inHivePower(op.reward_vests, facts, (power) => detail('verbatim', power)),
  ],
  custom_json: describeCustomJson,
  custom: (op) => [say('opCustom', String(op.id)), raw(op.data)],
  transfer: (op) => [
    say('opTransfer', amount(op.amount), op.to),
    isEngineDeposit(['transfer', op]) ? detail('engineDeposit') : memo(op),
  ],
  transfer_to_savings: (op) => [say('opToSavings', amount(op.amount), op.to), memo(op)],
  transfer_from_savings: (op) => [say('opFromSavings', amount(op.amount), op.to), memo(op)],
  cancel_transfer_from_savings: (op) => say('opCancelWithdrawal', String(op.request_id)),
  recurrent_transfer: (op) => [
    isZero(op.amount)
      ? say('opStopRecurrent', op.to)
      : say('opRecurrent', amount(op.amount), op.to, count(op.recurrence), count(op.executions)),
    op.extensions.map(({ value }) => detail('pairId', String(value.pair_id))),
    memo(op),
  ],
  transfer_to_vesting: (op) => say('opPowerUp', amount(op.amount), op.to || op.from),
  withdraw_vesting: ({ vesting_shares: vests }, facts) =>
    isZero(vests) ? say('opStopPowerDown') : inHivePower(vests, facts, (power) => say('opPowerDown', power)),
  delegate_vesting_shares: ({ vesting_shares: vests, delegatee }, facts) =>
    isZero(vests)
      ? say('opUndelegate', delegatee)
      : [inHivePower(vests, facts, (power) => say('opDelegate', power, delegatee)), REPLACES_DELEGATION],
  set_withdraw_vesting_route: (op) =>
    op.percent === 0
      ? say('opStopRoute', op.to_account)
      : [say(op.auto_vest ? 'opRouteVested' : 'opRoute', percent(op.percent), op.to_account), detail('warnRoute')],
  convert: (op) => say('opConvertTo', amount(op.amount), 'HIVE'),
  collateralized_convert: (op) => [
    say('opConvertTo', amount(op.amount), 'HBD'),
    detail('feeShare', percent(CONVERSION_FEE)),
  ],
  limit_order_create: (op) => [say('opOrder', amount(op.amount_to_sell), amount(op.min_to_receive)), orderTerms(op)],
  limit_order_create2: ({ amount_to_sell, exchange_rate: { base, quote }, ...op }) => [
    say('opOrderAtRate', amount(amount_to_sell), amount(quote), amount(base)),
    orderTerms(op),
  ],
  limit_order_cancel: (op) => say('opCancelOrder', String(op.orderid)),
  escrow_transfer: (op) => [
    say('opEscrow', amount(op.hive_amount), amount(op.hbd_amount), op.to),
    detail('escrowTerms', op.agent, amount(op.fee), time(op.ratification_deadline), time(op.escrow_expiration)),
    aside('verbatim', op.json_meta),
  ],
  escrow_approve: (op) => [
    say(op.approve ? 'opEscrowApprove' : 'opEscrowDecline', String(op.escrow_id)),
    escrowParties(op),
  ],
  escrow_dispute: (op) => [say('opEscrowDispute', String(op.escrow_id)), escrowParties(op)],
  escrow_release: (op) => [
    say('opEscrowRelease', amount(op.hive_amount), amount(op.hbd_amount), op.receiver, String(op.escrow_id)),
    escrowParties(op),
  ],
  account_witness_vote: (op) => say(op.approve ? 'opWitnessVote' : 'opWitnessUnvote', op.witness),
  account_witness_proxy: (op) => (op.proxy ? [say('opProxy', op.proxy), warn('warnProxy')] : say('opClearProxy')),
  feed_publish: ({ exchange_rate: { base, quote } }) => say('opFeed', amount(base), amount(quote)),
  witness_update: ({ url, block_signing_key, props }) => [
    say('opWitnessUpdate', url),
    detail('signingKey', block_signing_key),
    detail(
      'witnessProps',
      amount(props.account_creation_fee),
      count(props.maximum_block_size),
      percent(props.hbd_interest_rate),
    ),
  ],
  create_proposal: (op) => [
    say('opCreateProposal', op.subject, amount(op.daily_pay), op.receiver),
    detail('period', time(op.start_date), time(op.end_date)),
    warn('warnProposalFee', amount(proposalFee(op))),
  ],
  update_proposal: (op) => [
    say('opUpdateProposal', String(op.proposal_id), op.subject, amount(op.daily_pay)),
    op.extensions.map(([, { end_date }]) => detail('expires', time(end_date))),
  ],
  update_proposal_votes: (op) => say(op.approve ? 'opProposalVote' : 'opProposalUnvote', op.proposal_ids.join(', ')),
  remove_proposal: (op) => say('opRemoveProposal', op.proposal_ids.join(', ')),
  claim_account: (op) => [
    say('opClaimAccount'),
    isZero(op.fee) ? detail('paidInCredits') : detail('fee', amount(op.fee)),
  ],
  account_create: newAccount,
  account_create_with_delegation: (op, facts) => [
    newAccount(op),
    inHivePower(op.delegation, facts, (power) => say('opDelegate', power, op.new_account_name)),
  ],
  create_claimed_account: newAccount,
  account_update: describeUpdate,
  account_update2: describeUpdate,
  request_account_recovery: (op) => [
    say('opRequestRecovery', op.account_to_recover),
    holdersLine('ownerHolders', op.new_owner_authority),
    warn('warnRecovery'),
  ],
}

export const describeBody = <Name extends OperationName>(name: Name, body: BodyOf<Name>, facts: Facts): Line[] =>
  [DESCRIPTIONS[name](body, facts)].flat(2).filter((line) => line !== false)
