import { grantedApp } from '../hive/challenge.ts'
import { CHECKSUM_HOST } from '../hive/images.ts'
import { actorOf, roleFor } from '../hive/operations.ts'
import { isRecord, tryJson } from '../messages/input.ts'
import type { Phrase } from '../messages/popup.ts'
import type { Operation } from '../messages/provider.ts'
import type { Task } from '../messages/task.ts'

const LONGEST_VALUE = 280

const ASSETS = new Map([
  ['@@000000013', 'HBD'],
  ['@@000000021', 'HIVE'],
  ['@@000000037', 'VESTS'],
])

function formatAsset({ amount, nai }: Record<string, unknown>): string | undefined {
  const symbol = ASSETS.get(String(nai))
  if (!symbol || typeof amount !== 'string' || !/^\d+$/.test(amount)) return undefined
  const decimals = symbol === 'VESTS' ? 6 : 3
  const digits = amount.padStart(decimals + 1, '0')
  return `${digits.slice(0, -decimals)}.${digits.slice(-decimals)} ${symbol}`
}

/** A page may put anything in any field. Whatever is not text is shown as its JSON. */
function show(value: unknown): string {
  const asset = isRecord(value) && typeof value.nai === 'string' ? formatAsset(value) : undefined
  const shown = typeof value === 'string' ? value : (asset ?? JSON.stringify(value) ?? '?')
  return shown.length > LONGEST_VALUE ? `${shown.slice(0, LONGEST_VALUE).toWellFormed()}…` : shown
}

export const say = (key: string, ...args: unknown[]): Phrase => ({ key, args: args.map(show) })
const detail = (key: string, value: unknown): Phrase[] => (value ? [{ ...say(key, value), minor: true }] : [])
const isNothing = (amount: unknown) => /^0\.0+ [A-Z]+$/.test(show(amount))

type Body = Operation[1]

function describeCustomJson({ id, json }: Body): Phrase[] {
  const call = typeof json === 'string' ? tryJson(json) : undefined
  if (id === 'ssc-mainnet-hive' && isRecord(call) && isRecord(call.contractPayload)) {
    const { quantity, symbol, to, memo } = call.contractPayload
    if (call.contractName === 'tokens' && call.contractAction === 'transfer') {
      return [say('opTransfer', `${show(quantity)} ${show(symbol)}`, to), ...detail('memo', memo)]
    }
  }
  return [say('opCustomJson', id), ...detail('verbatim', json)]
}

function describeVote({ weight, author, permlink }: Body): Phrase {
  const percent = typeof weight === 'number' ? weight / 100 : weight
  return weight === 0 ? say('opUnvote', author, permlink) : say('opVote', author, permlink, percent)
}

function describeOptions({ extensions }: Body): Phrase[] {
  const payloads = [extensions].flat(2).map((part) => (isRecord(part) && isRecord(part.value) ? part.value : part))
  const shares = payloads.flatMap((part) => (isRecord(part) ? [part.beneficiaries].flat().filter(isRecord) : []))
  const share = ({ account, weight }: Body) => `@${show(account)} ${typeof weight === 'number' ? weight / 100 : '?'}%`
  return [say('opCommentOptions'), ...detail('beneficiaries', shares.map(share).join(', '))]
}

const describeUpdate = (body: Body) => say(body.active || body.posting || body.memo_key ? 'opAuthorities' : 'opProfile')

const DESCRIPTIONS: Record<string, (body: Body) => Phrase | Phrase[]> = {
  transfer: (op) => say('opTransfer', op.amount, op.to),
  recurrent_transfer: (op) =>
    isNothing(op.amount)
      ? say('opStopRecurrent', op.to)
      : say('opRecurrent', op.amount, op.to, op.recurrence, op.executions),
  transfer_to_savings: (op) => say('opToSavings', op.amount, op.to),
  transfer_from_savings: (op) => say('opFromSavings', op.amount, op.to),
  transfer_to_vesting: (op) => say('opPowerUp', op.amount, op.to || op.from),
  withdraw_vesting: (op) =>
    isNothing(op.vesting_shares) ? say('opStopPowerDown') : say('opPowerDown', op.vesting_shares),
  delegate_vesting_shares: (op) =>
    isNothing(op.vesting_shares)
      ? say('opUndelegate', op.delegatee)
      : say('opDelegate', op.vesting_shares, op.delegatee),
  convert: (op) => say('opConvert', op.amount),
  collateralized_convert: (op) => say('opConvert', op.amount),
  limit_order_create: (op) => say('opOrder', op.amount_to_sell, op.min_to_receive),
  vote: describeVote,
  comment: (op) => (op.parent_author ? say('opReply', op.parent_author, op.parent_permlink) : say('opPost', op.title)),
  comment_options: describeOptions,
  delete_comment: (op) => say('opDelete', op.permlink),
  custom_json: describeCustomJson,
  claim_reward_balance: () => say('opClaimRewards'),
  account_witness_vote: (op) => say(op.approve ? 'opWitnessVote' : 'opWitnessUnvote', op.witness),
  account_witness_proxy: (op) => (op.proxy ? say('opProxy', op.proxy) : say('opClearProxy')),
  update_proposal_votes: (op) => say(op.approve ? 'opProposalVote' : 'opProposalUnvote', op.proposal_ids),
  create_proposal: (op) => say('opCreateProposal', op.subject, op.daily_pay, op.receiver),
  remove_proposal: (op) => say('opRemoveProposal', op.proposal_ids),
  create_claimed_account: (op) => say('opCreateAccount', op.new_account_name),
  account_update: describeUpdate,
  account_update2: describeUpdate,
}

function describeOperation(operation: Operation, account?: string): Phrase[] {
  const [name, body] = operation
  const actor = actorOf(operation)
  return [
    DESCRIPTIONS[name]?.(body) ?? [say('opOther', name.replaceAll('_', ' ')), ...detail('verbatim', body)],
    detail('memo', body.memo),
    detail('onBehalfOf', actor !== account && actor),
  ].flat()
}

interface Subject {
  task: Task
  account?: string
  /** Where the request has come to. At `login` it is also one. */
  place?: string
}

/** What a request asks, in plain words. The brief form is stored in the activity list, without memos or texts. */
export function summarise({ task, account, place }: Subject, length: 'full' | 'brief'): Phrase[] {
  if (task.type === 'challenge') {
    const { bytes = 0, redirected } = task.image ?? {}
    const size = bytes < 1e6 ? `${Math.ceil(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`
    const image = redirected
      ? say('task_imageTo', size, CHECKSUM_HOST)
      : bytes
        ? say('task_image', size)
        : say('task_imageUnsized')
    const app = grantedApp(task.challenge)
    return [
      ...(place === 'login' ? [say('task_login')] : []),
      task.image ? image : app ? say('task_access', app) : say('task_challenge'),
    ]
  }
  if (task.type === 'transaction') {
    const phrases = task.transaction.operations.flatMap((operation) => describeOperation(operation, account))
    return [say('task_transaction'), ...phrases.filter(({ minor }) => length === 'full' || !minor)]
  }
  if (task.type !== 'broadcast') return [say(`task_${task.type}`)]
  const most = length === 'full' ? 12 : 3
  const movesFunds = (operation: Operation) => Number(roleFor(operation) === 'active')
  // When not all fit, the ones that can move funds must not be the ones left out.
  const { operations } = task
  const shown = operations.length > most ? operations.toSorted((a, b) => movesFunds(b) - movesFunds(a)) : operations
  const phrases = shown.slice(0, most).flatMap((operation) => describeOperation(operation, account))
  if (operations.length > most) phrases.push(say('opMore', operations.length - most))
  return length === 'full' ? phrases : phrases.filter(({ minor }) => !minor)
}
