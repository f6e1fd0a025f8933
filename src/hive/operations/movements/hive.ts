// What the chain's own operations do with money.
import { isZero, symbolOf } from '../amounts.ts'
import { CONVERSION_FEE, proposalFee } from '../fees.ts'
import type { BodyOf, OperationName } from '../shapes.ts'
import type { Part } from './part.ts'

/** Pays every proposal. */
const TREASURY = 'hive.fund'

/** Nothing for an amount of zero, which only stops something. */
const of = (amount: string, part: Part): Part[] =>
  isZero(amount) ? [] : [{ ...part, asset: symbolOf(amount), amount: amount.slice(0, amount.indexOf(' ')) }]

const payment = ({ to, amount, memo }: { to: string; amount: string; memo?: string }, part?: Partial<Part>) =>
  of(amount, { kind: 'paid', to, memo: memo || undefined, balance: 'liquid', ...part })

const fee = (amount: string, to?: string) => of(amount, { kind: 'fee', to, balance: 'liquid' })

const trade = (amount: string, refills?: true) => of(amount, { kind: 'traded', balance: 'liquid', refills })

const delegation = (amount: string, to: string) => of(amount, { kind: 'lent', to, balance: 'stake', replaces: true })

const inEscrow = (op: { hive_amount: string; hbd_amount: string }, part: Part) =>
  [op.hive_amount, op.hbd_amount].flatMap((amount) => of(amount, part))

/** The operation names an order or a withdrawal, and not how much that gives back. */
const refund = (): Part[] => [{ kind: 'own', refills: true }]

const TABLE: { [Name in OperationName]?: (op: BodyOf<Name>) => Part[] } = {
  transfer: (op) => payment(op, { via: 'transfer' }),
  transfer_to_savings: (op) => payment(op),
  transfer_from_savings: (op) => payment(op, { balance: 'savings' }),
  cancel_transfer_from_savings: refund,
  recurrent_transfer: (op) => payment(op, { kind: 'scheduled' }),
  transfer_to_vesting: ({ from, to, amount }) => payment({ to: to || from, amount }),
  withdraw_vesting: (op) => of(op.vesting_shares, { kind: 'own', to: op.account, balance: 'stake' }),
  delegate_vesting_shares: (op) => delegation(op.vesting_shares, op.delegatee),
  set_withdraw_vesting_route: ({ to_account: to, percent }) =>
    percent > 0 ? [{ kind: 'scheduled', to, percent: percent / 100, replaces: true }] : [],
  comment_options: (op) =>
    op.extensions
      .flatMap(([, { beneficiaries }]) => beneficiaries)
      .map(({ account, weight }) => ({ kind: 'scheduled', via: 'share', to: account, percent: weight / 100 })),
  claim_reward_balance: (op) =>
    [op.reward_hive, op.reward_hbd, op.reward_vests].flatMap((amount) =>
      of(amount, { kind: 'own', to: op.account, refills: true }),
    ),
  convert: (op) => trade(op.amount),
  collateralized_convert: (op) => [...trade(op.amount), { kind: 'fee', percent: CONVERSION_FEE / 100 }],
  limit_order_create: (op) => trade(op.amount_to_sell, true),
  limit_order_create2: (op) => trade(op.amount_to_sell, true),
  limit_order_cancel: refund,
  escrow_transfer: (op) => [
    ...inEscrow(op, { kind: 'scheduled', to: op.to, balance: 'liquid' }),
    ...fee(op.fee, op.agent),
  ],
  // The funds left their payer's balance when the escrow was made.
  escrow_release: (op) => inEscrow(op, { kind: 'paid', from: op.from, to: op.receiver }),
  create_proposal: (op) => [
    ...of(op.daily_pay, { kind: 'scheduled', from: TREASURY, to: op.receiver }),
    ...fee(proposalFee(op)),
  ],
  claim_account: (op) => fee(op.fee),
  account_create: (op) => fee(op.fee),
  account_create_with_delegation: (op) => [...fee(op.fee), ...of(op.delegation, { kind: 'lent', balance: 'stake' })],
}

export const onHive = <Name extends OperationName>(name: Name, body: BodyOf<Name>): Part[] => TABLE[name]?.(body) ?? []
