// Hive's legacy binary form, for operations that have been parsed.
import { hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import base58 from 'bs58'
import type { Operation } from '../../messages/provider.ts'
import { unitsOf } from '../operations/amounts.ts'
import type { OperationName } from '../operations/shapes.ts'

type Writer = (value: never) => number[]

const write = (writer: Writer, value: unknown) => writer(value as never)

/** Little-endian, in two's complement. */
const integer = (bytes: number) => (value: number | bigint) =>
  Array.from({ length: bytes }, (_, at) => Number((BigInt(value) >> BigInt(8 * at)) & 0xffn))

const [u8, u16, u32, u64] = [integer(1), integer(2), integer(4), integer(8)]
const varint = (value: number): number[] => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)])
const sized = (bytes: Uint8Array) => [...varint(bytes.length), ...bytes]
const text = (value: string) => sized(utf8ToBytes(value))
const flag = (value: boolean) => [Number(value)]
const time = (value: string) => u32(Date.parse(`${value}Z`) / 1000)
const key = (value: string) => [...base58.decode(value.slice(3)).subarray(0, 33)]

/** The two coins are still signed under Steem's names. */
function asset(value: string): number[] {
  const [number = '', symbol = ''] = value.split(' ')
  const name = symbol === 'HIVE' ? 'STEEM' : symbol === 'HBD' ? 'SBD' : symbol
  return [...u64(unitsOf(number)), number.split('.')[1]?.length ?? 0, ...utf8ToBytes(name.padEnd(7, '\0'))]
}

const list = (item: Writer) => (values: unknown[]) => [
  ...varint(values.length),
  ...values.flatMap((one) => write(item, one)),
]
const pair =
  (first: Writer, second: Writer) =>
  ([a, b]: [unknown, unknown]) => [...write(first, a), ...write(second, b)]
const optional = (writer: Writer) => (value: unknown) => (value == null ? [0] : [1, ...write(writer, value)])
const struct = (fields: Record<string, Writer>) => (value: Record<string, unknown>) =>
  Object.entries(fields).flatMap(([name, writer]) => write(writer, value[name]))

const texts = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, text]))

const authority = struct({
  weight_threshold: u32,
  account_auths: list(pair(text, u16)),
  key_auths: list(pair(key, u16)),
})
const price = struct({ base: asset, quote: asset })
const extensions = list(() => [])
const payment = { ...texts('from to'), amount: asset, memo: text }
const newAccount = {
  ...texts('creator new_account_name'),
  owner: authority,
  active: authority,
  posting: authority,
  memo_key: key,
  json_metadata: text,
}
const changes = { account: text, owner: optional(authority), active: optional(authority), posting: optional(authority) }
const order = { owner: text, orderid: u32, amount_to_sell: asset }
const orderTerms = { fill_or_kill: flag, expiration: time }
const conversion = { owner: text, requestid: u32, amount: asset }
const escrowed = { hbd_amount: asset, hive_amount: asset }
const beneficiaries = list(pair(varint, struct({ beneficiaries: list(struct({ account: text, weight: u16 })) })))
const pairId = list(({ value }: { value: { pair_id: number } }) => [1, ...u8(value.pair_id)])

/** Each operation's number, and its fields in the chain's order. */
const LAYOUTS: Record<OperationName, [number, Record<string, Writer>]> = {
  vote: [0, { ...texts('voter author permlink'), weight: u16 }],
  comment: [1, texts('parent_author parent_permlink author permlink title body json_metadata')],
  transfer: [2, payment],
  transfer_to_vesting: [3, { ...texts('from to'), amount: asset }],
  withdraw_vesting: [4, { account: text, vesting_shares: asset }],
  limit_order_create: [5, { ...order, min_to_receive: asset, ...orderTerms }],
  limit_order_cancel: [6, { owner: text, orderid: u32 }],
  feed_publish: [7, { publisher: text, exchange_rate: price }],
  convert: [8, conversion],
  account_create: [9, { fee: asset, ...newAccount }],
  account_update: [10, { ...changes, memo_key: key, json_metadata: text }],
  witness_update: [
    11,
    {
      ...texts('owner url'),
      block_signing_key: key,
      props: struct({ account_creation_fee: asset, maximum_block_size: u32, hbd_interest_rate: u16 }),
      fee: asset,
    },
  ],
  account_witness_vote: [12, { ...texts('account witness'), approve: flag }],
  account_witness_proxy: [13, texts('account proxy')],
  custom: [15, { required_auths: list(text), id: u16, data: (hex: string) => sized(hexToBytes(hex)) }],
  delete_comment: [17, texts('author permlink')],
  custom_json: [18, { required_auths: list(text), required_posting_auths: list(text), ...texts('id json') }],
  comment_options: [
    19,
    {
      ...texts('author permlink'),
      max_accepted_payout: asset,
      percent_hbd: u16,
      allow_votes: flag,
      allow_curation_rewards: flag,
      extensions: beneficiaries,
    },
  ],
  set_withdraw_vesting_route: [20, { ...texts('from_account to_account'), percent: u16, auto_vest: flag }],
  limit_order_create2: [21, { ...order, exchange_rate: price, ...orderTerms }],
  claim_account: [22, { creator: text, fee: asset, extensions }],
  create_claimed_account: [23, { ...newAccount, extensions }],
  request_account_recovery: [
    24,
    { ...texts('recovery_account account_to_recover'), new_owner_authority: authority, extensions },
  ],
  escrow_transfer: [
    27,
    {
      ...texts('from to'),
      ...escrowed,
      escrow_id: u32,
      agent: text,
      fee: asset,
      json_meta: text,
      ratification_deadline: time,
      escrow_expiration: time,
    },
  ],
  escrow_dispute: [28, { ...texts('from to agent who'), escrow_id: u32 }],
  escrow_release: [29, { ...texts('from to agent who receiver'), escrow_id: u32, ...escrowed }],
  escrow_approve: [31, { ...texts('from to agent who'), escrow_id: u32, approve: flag }],
  transfer_to_savings: [32, payment],
  transfer_from_savings: [33, { from: text, request_id: u32, to: text, amount: asset, memo: text }],
  cancel_transfer_from_savings: [34, { from: text, request_id: u32 }],
  claim_reward_balance: [39, { account: text, reward_hive: asset, reward_hbd: asset, reward_vests: asset }],
  delegate_vesting_shares: [40, { ...texts('delegator delegatee'), vesting_shares: asset }],
  account_create_with_delegation: [41, { fee: asset, delegation: asset, ...newAccount, extensions }],
  account_update2: [
    43,
    { ...changes, memo_key: optional(key), ...texts('json_metadata posting_json_metadata'), extensions },
  ],
  create_proposal: [
    44,
    {
      ...texts('creator receiver'),
      start_date: time,
      end_date: time,
      daily_pay: asset,
      ...texts('subject permlink'),
      extensions,
    },
  ],
  update_proposal_votes: [45, { voter: text, proposal_ids: list(u64), approve: flag, extensions }],
  remove_proposal: [46, { proposal_owner: text, proposal_ids: list(u64), extensions }],
  update_proposal: [
    47,
    {
      proposal_id: u64,
      creator: text,
      daily_pay: asset,
      ...texts('subject permlink'),
      extensions: list(pair(varint, struct({ end_date: time }))),
    },
  ],
  collateralized_convert: [48, conversion],
  recurrent_transfer: [49, { ...payment, recurrence: u16, executions: u16, extensions: pairId }],
}

function operation([name, body]: Operation): number[] {
  const [number, fields] = LAYOUTS[name as OperationName]
  return [...varint(number), ...struct(fields)(body)]
}

export const transactionBytes = struct({
  ref_block_num: u16,
  ref_block_prefix: u32,
  expiration: time,
  operations: list(operation),
  extensions,
})
