// Hive Engine in miniature: what it would say of each call in a transaction. No call changes a balance.
import { engineCallsIn, engineCallSuffixes } from '../hive/operations/engine-calls.ts'
import { actorOf } from '../hive/operations/index.ts'
import { onHiveEngine } from '../hive/operations/movements/hive-engine.ts'
import { isRecord } from '../messages/input.ts'
import type { Account } from './accounts.ts'
import type { Recorded } from './chain.ts'

export const tokenBalanceOf = ({ tokens }: Account, symbol = '') => tokens[symbol] ?? '1000'

/** Every pool trades one token for one. */
function errorOf(call: Record<string, unknown>, isActive: boolean, sender: Account): string | undefined {
  const taken = onHiveEngine({ source: '', calls: [call], isActive: true }).filter(({ balance }) => balance)
  if (taken.length > 0 && !isActive) return 'you must use a custom_json signed with your active key'
  if (taken.some(({ asset, amount }) => Number(amount) > Number(tokenBalanceOf(sender, asset))))
    return 'overdrawn balance'
  const { tokenAmount, minAmountOut, maxAmountIn } = isRecord(call.contractPayload) ? call.contractPayload : {}
  const isUnmet = Number(minAmountOut) > Number(tokenAmount) || Number(maxAmountIn) < Number(tokenAmount)
  return isUnmet ? 'exceeded max slippage for swap' : undefined
}

function resultsOf({ id, block, operations }: Recorded, account: (name: string) => Account) {
  const suffixes = engineCallSuffixes(operations)
  const all = operations.flatMap((operation) => {
    const { calls = [], isActive = false } = engineCallsIn(operation) ?? {}
    return calls.map((call) => ({ call, isActive, sender: actorOf(operation) ?? '' }))
  })
  return all.flatMap(({ call, isActive, sender }, at) => {
    if (!isRecord(call) || !isRecord(call.contractPayload)) return []
    const { contractName: contract, contractAction: action, contractPayload } = call
    const { to, symbol, quantity } = contractPayload
    const error = errorOf(call, isActive, account(sender))
    const events = [{ contract, event: action, data: { from: sender, to, symbol, quantity } }]
    return {
      ...{ transactionId: id + suffixes[at], refHiveBlockNumber: block, sender, contract, action },
      payload: JSON.stringify(contractPayload),
      logs: JSON.stringify(error ? { errors: [error] } : { events }),
    }
  })
}

/** The answer to `getTransactionInfo`. */
export function transactionInfo(txid: string, transaction: Recorded | undefined, account: (name: string) => Account) {
  const results = new Map((transaction ? resultsOf(transaction, account) : []).map((one) => [one.transactionId, one]))
  const siblings = []
  for (let next; (next = results.get(`${txid}-${siblings.length}`));) siblings.push(next)
  return results.get(txid) ?? (siblings.length > 0 ? siblings : null)
}

const MOST_PER_PAGE = 500

/** The answer of the history service to `/accountHistory`, newest first. It lists only transfers that were carried out. */
export function tokenHistory(
  query: URLSearchParams,
  transactions: (Recorded & { time: number })[],
  account: (name: string) => Account,
) {
  const [name, offset, end] = [
    query.get('account'),
    Number(query.get('offset')),
    Number(query.get('timestampEnd') ?? Infinity),
  ]
  const rows = transactions.flatMap((transaction) =>
    resultsOf(transaction, account).flatMap(({ transactionId, sender: from, contract, action, payload, logs }) => {
      const { to, symbol, quantity, memo = null } = JSON.parse(payload) as Record<string, unknown>
      const timestamp = Math.floor(transaction.time / 1000)
      const isListed =
        contract === 'tokens' &&
        action === 'transfer' &&
        !logs.startsWith('{"errors"') &&
        (from === name || to === name)
      return isListed && timestamp <= end
        ? [{ transactionId, timestamp, operation: 'tokens_transfer', from, to, symbol, quantity, memo }]
        : []
    }),
  )
  return rows.reverse().slice(offset, offset + Math.min(Number(query.get('limit') ?? MOST_PER_PAGE), MOST_PER_PAGE))
}
