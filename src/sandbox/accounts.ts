import { unitsOf } from '../hive/operations/amounts.ts'
import { actorOf } from '../hive/operations/index.ts'
import { paymentsIn } from '../hive/operations/movements/index.ts'
import { isOnHive } from '../messages/movement.ts'
import type { Operation } from '../messages/provider.ts'
import { publicKeyOf } from './keyring.ts'

export interface Authority {
  weight_threshold: number
  account_auths: [string, number][]
  key_auths: [string, number][]
}

/** What an operation costs in resource credits, as in the API's own example. */
export const COSTS = { vote: 81e6, custom_json: 131e6, transfer: 139e6, comment: 1468e6 }

/** The chain's time for what is not scheduled. */
export const NEVER = '1969-12-31T23:59:59'

/** Balances stay as they are set: no transaction changes them. */
export function newAccount(name: string) {
  const authority = (role: 'owner' | 'active' | 'posting'): Authority => ({
    weight_threshold: 1,
    account_auths: [],
    key_auths: [[publicKeyOf(name, role), 1]],
  })
  return {
    name,
    owner: authority('owner'),
    active: authority('active'),
    posting: authority('posting'),
    memo_key: publicKeyOf(name, 'memo'),
    json_metadata: '',
    posting_json_metadata: '',
    proxy: '',
    witness_votes: [] as string[],
    recovery_account: 'steem',
    balance: '1000.000 HIVE',
    hbd_balance: '1000.000 HBD',
    savings_balance: '1000.000 HIVE',
    savings_hbd_balance: '1000.000 HBD',
    vesting_shares: '10000000.000000 VESTS',
    delegated_vesting_shares: '0.000000 VESTS',
    vesting_withdraw_rate: '0.000000 VESTS',
    next_vesting_withdrawal: NEVER,
    to_withdraw: 0,
    withdrawn: 0,
    /** Resource credits, both its most and what it has. */
    credits: 1e13,
    /** Hive Engine balances by symbol. It has 1,000 of any other token. */
    tokens: {} as Record<string, string>,
  }
}

export type Account = ReturnType<typeof newAccount>

/** Throws as the chain does for a receiver that does not exist, and for too few funds or credits. */
export function checkMeans(operation: Operation, account: (name: string) => Account, missing: string[]): void {
  const [[name, { amount }], actor] = [operation, actorOf(operation)]
  const nobody = paymentsIn([operation]).find((payment) => isOnHive(payment) && missing.includes(payment.to))
  if (nobody) throw new Error(`Account ${nobody.to} does not exist`)
  if (!actor) return
  const payer = account(actor)
  if (payer.credits < (new Map(Object.entries(COSTS)).get(name) ?? 0))
    throw new Error(`Account ${actor} has not enough RC`)
  if (typeof amount !== 'string') return
  const held =
    payer[`${name === 'transfer_from_savings' ? 'savings_' : ''}${amount.endsWith('HBD') ? 'hbd_' : ''}balance`]
  if (unitsOf(amount) > unitsOf(held)) throw new Error('Account does not have sufficient funds')
}
