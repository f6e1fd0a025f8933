// Whom operations pay, wherever in them that is written.
import { containersIn, isRecord, tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { isZero, symbolOf } from './amounts.ts'
import { engineCallsIn } from './engine-calls.ts'
import { actorOf } from './index.ts'

export interface Payment {
  to: string
  from?: string
  /** `token` is Hive Engine's, `game` Splinterlands', and `share` a part of a post's rewards. */
  by: 'transfer' | 'operation' | 'token' | 'game' | 'share'
  coin?: string
  memo?: string
}

/** The field that names the receiver, and the one that is zero when the operation only stops a payment. */
const FIELDS = new Map<string, [receiver: string, amount?: string]>([
  ['transfer', ['to']],
  ['transfer_to_savings', ['to']],
  ['transfer_from_savings', ['to']],
  ['transfer_to_vesting', ['to']],
  ['escrow_transfer', ['to']],
  ['create_proposal', ['receiver']],
  ['recurrent_transfer', ['to', 'amount']],
  ['delegate_vesting_shares', ['delegatee', 'vesting_shares']],
  ['set_withdraw_vesting_route', ['to_account', 'percent']],
])

/** The apps trim a name, and some take it in any letter case. */
const namesIn = (value: unknown, field: string) =>
  [...containersIn(value)].flatMap(([one]) =>
    isRecord(one) && typeof one[field] === 'string' && one.toType !== 'contract' ? one[field].trim().toLowerCase() : [],
  )

/** A stake names its receiver in `to_player`, and a transfer to many lists each by `name`. */
function inGame(id: string, json: string): Payment[] {
  const [action, fields] = [tryJson(json), ['to', 'to_player', ...(id === 'sm_token_transfer_multi' ? ['name'] : [])]]
  return fields.flatMap((field) => namesIn(action, field)).map((to) => ({ to, by: 'game' }))
}

function onChain([name, body]: Operation): Payment[] {
  if (name === 'comment_options') return namesIn(body.extensions, 'account').map((to) => ({ to, by: 'share' }))
  if (name === 'custom_json' && String(body.id).startsWith('sm_')) return inGame(String(body.id), String(body.json))
  const [receiver, amount] = FIELDS.get(name) ?? []
  if (!receiver || (amount && isZero(String(body[amount])))) return []
  const to = String(body[receiver])
  if (name !== 'transfer') return [{ to, by: 'operation' }]
  return [{ to, by: 'transfer', coin: symbolOf(String(body.amount)), memo: String(body.memo) }]
}

const inTokens = (operation: Operation) =>
  (engineCallsIn(operation)?.calls ?? [])
    .flatMap((call) =>
      isRecord(call) && call.contractAction !== 'transferToContract' ? namesIn(call.contractPayload, 'to') : [],
    )
    .map((to): Payment => ({ to, by: 'token' }))

const found = new WeakMap<Operation[], Payment[]>()

/** What an account moves to itself is left out. */
export function paymentsIn(operations: Operation[]): Payment[] {
  const payments =
    found.get(operations) ??
    operations.flatMap((operation) => {
      const all = [...onChain(operation), ...inTokens(operation)]
      const from = all[0] && actorOf(operation)
      return all.filter(({ to }) => to && to !== from).map((payment) => ({ ...payment, from }))
    })
  found.set(operations, payments)
  return payments
}

/** The Splinterlands actions that spend or destroy something without naming a receiver. */
const GAME_SPENDING = /^sm_(burn_cards|sell_cards|market_purchase|market_rent|purchase(_\w+)?)$/

/** Whether operations move tokens. A game can do that with the posting key. */
export const movesTokens = (operations: Operation[]) =>
  paymentsIn(operations).some(({ by }) => by !== 'share') ||
  operations.some(([name, { id }]) => name === 'custom_json' && GAME_SPENDING.test(String(id)))

export const receiversOf = (payments: Payment[]) => [...new Set(payments.map(({ to }) => to))]
