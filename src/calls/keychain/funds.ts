import * as v from 'valibot'
import { accountName } from '../../hive/account.ts'
import { hivePowerToVests, isZero, withDecimals } from '../../hive/operations/amounts.ts'
import { HIVE_ENGINE_ID } from '../../hive/operations/engine-calls.ts'
import { assertPublishableMemo } from '../../hive/operations/memo.ts'
import { queryNodes } from '../../hive/nodes/client.ts'
import { requestIdsQuery, type RequestList, vestingQuery } from '../../hive/nodes/queries.ts'
import { FailureError } from '../../messages/errors.ts'
import { text, word } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { SOMEONE } from '../../messages/task.ts'
import { method, type Recipe, single } from './method.ts'
import { amount, currency, decimal, integer, orElse, quantity, symbol, yesOrNo } from './values.ts'

const memo = orElse(text, '')

/** Keychain would encrypt this one. */
const sealedMemo = v.pipe(
  memo,
  v.transform((given) => (assertPublishableMemo(given), given)),
)

function exactly(value: string, decimals: number): string {
  const padded = withDecimals(value, decimals)
  if (!padded) throw new FailureError('invalid', `amount must have at most ${decimals} decimals.`)
  return padded
}

/** Zero is zero at any rate, so stopping a power-down or a delegation needs no node. */
function inVests(hivePower: string, operation: (account: string, vests: string) => Operation): Recipe {
  const build = (account: string) => [operation(account, '0.000000 VESTS')]
  if (isZero(hivePower)) return { build }
  return {
    build,
    sketch: { operations: [operation(SOMEONE, `${hivePower} HP`)] },
    async complete(account, nodes) {
      const rate = await queryNodes(nodes, vestingQuery)
      return { operations: [operation(account, hivePowerToVests(hivePower, rate.hive, rate.vests))], facts: { rate } }
    },
  }
}

const withNextId = (lists: RequestList[], operation: (account: string, id: number) => Operation): Recipe => ({
  serial: true,
  build: (account) => [operation(account, 0)],
  async complete(account, nodes) {
    const used = new Set(
      (await Promise.all(lists.map((list) => queryNodes(nodes, requestIdsQuery(list, account))))).flat(),
    )
    // Ids are 32 bits wide, and some apps use the top of that range.
    let id = (Math.max(0, ...used) + 1) >>> 0
    while (used.has(id)) id++
    return { operations: [operation(account, id)] }
  },
})

export const FUNDS_METHODS = {
  Transfer: method(
    'transfer',
    { to: accountName, amount, memo, currency, enforce: orElse(yesOrNo, false) },
    ({ to, amount, memo, currency }) =>
      single('transfer', (from) => ({ from, to, amount: `${amount} ${currency}`, memo })),
    { after: 'enforce rpc' },
  ),
  RecurrentTransfer: method(
    'recurrentTransfer',
    {
      to: accountName,
      amount,
      currency,
      memo: sealedMemo,
      recurrence: integer(0, 65535),
      executions: integer(0, 65535),
      pair_id: orElse(integer(0, 255), 0),
    },
    ({ to, amount, currency, memo, recurrence, executions, pair_id }) =>
      single('recurrent_transfer', (from) => ({
        from,
        to,
        amount: `${amount} ${currency}`,
        memo,
        recurrence,
        executions,
        // No extension means pair 0, and older wallets cannot serialise the extension.
        extensions: pair_id ? [{ type: 1, value: { pair_id } }] : [],
      })),
    { after: 'rpc pair_id' },
  ),
  SavingsOperation: method(
    'savings',
    { to: accountName, amount, currency, operation: word(['deposit', 'withdraw']), memo },
    ({ to, amount, currency, operation, memo }) => {
      const rest = { to, amount: `${amount} ${currency}`, memo }
      if (operation === 'deposit') return single('transfer_to_savings', (from) => ({ from, ...rest }))
      return withNextId(['get_savings_withdraw_from'], (from, request_id) => [
        'transfer_from_savings',
        { from, request_id, ...rest },
      ])
    },
  ),
  SendToken: method(
    'sendToken',
    {
      to: accountName,
      amount: v.pipe(quantity, v.regex(/[1-9]/, 'must be above zero')),
      memo: sealedMemo,
      currency: v.pipe(text, v.trim(), v.toUpperCase(), v.regex(/^[A-Z0-9.]{1,32}$/, 'must be a token symbol')),
    },
    ({ to, amount, memo, currency }) =>
      single('custom_json', (account) => ({
        required_auths: [account],
        required_posting_auths: [],
        id: HIVE_ENGINE_ID,
        json: JSON.stringify({
          contractName: 'tokens',
          contractAction: 'transfer',
          contractPayload: { symbol: currency, to, quantity: amount, memo },
        }),
      })),
    { result: (tx_id) => ({ broadcasted: true, confirmed: false, tx_id }) },
  ),
  Delegation: method(
    'delegation',
    { delegatee: accountName, amount: decimal, unit: symbol(['HP', 'TP', 'VESTS']) },
    ({ delegatee, amount, unit }) => {
      const delegate = (delegator: string, vesting_shares: string): Operation => [
        'delegate_vesting_shares',
        { delegator, delegatee, vesting_shares },
      ]
      if (unit !== 'VESTS') return inVests(exactly(amount, 3), delegate)
      const vests = `${exactly(amount, 6)} VESTS`
      return { build: (account) => [delegate(account, vests)] }
    },
  ),
  PowerUp: method('powerUp', { recipient: accountName, hive: amount }, ({ recipient, hive }) =>
    single('transfer_to_vesting', (from) => ({ from, to: recipient, amount: `${hive} HIVE` })),
  ),
  PowerDown: method('powerDown', { hive_power: amount }, ({ hive_power }) =>
    inVests(hive_power, (account, vesting_shares) => ['withdraw_vesting', { account, vesting_shares }]),
  ),
  // The misspelling is Keychain's.
  Conversion: method('convert', { amount, collaterized: yesOrNo }, ({ amount, collaterized }) =>
    withNextId(['get_conversion_requests', 'get_collateralized_conversion_requests'], (owner, requestid) => [
      collaterized ? 'collateralized_convert' : 'convert',
      { owner, requestid, amount: `${amount} ${collaterized ? 'HIVE' : 'HBD'}` },
    ]),
  ),
}
