// The transfers in one transaction, as enough nodes show them.
import * as v from 'valibot'
import { progressQuery, transactionQuery } from '../hive/nodes/chain-reads.ts'
import type { Query } from '../hive/nodes/client.ts'
import { engineCallsIn, engineCallSuffixes } from '../hive/operations/engine-calls.ts'
import { isRecord, tryJson } from '../messages/input.ts'
import type { Operation } from '../messages/provider.ts'
import { tokenNodeUrl } from '../messages/settings.ts'
import { agreed, areBusy, ask } from './nodes.ts'
import { type Payment, readAmount, type Servers } from './transfers.ts'

/** `place` tells the transfers of one transaction apart. */
export interface Placed {
  place: string
  payment: Payment
}

export type Unknown = 'not_yet' | 'node_error'

/** Null while it is not irreversible. How far that is gets read first, so that no fork can come between. */
async function finalTransaction(url: string, id: string) {
  const progress = await ask(url, progressQuery)
  const found = progress && (await ask(url, transactionQuery(id)))
  return found && progress && (found.block_num <= progress.irreversible ? found : null)
}

const coinsIn = (operations: Operation[], id: string, block: number) =>
  operations.flatMap(([name, { from, to, amount, memo }], at): Placed[] => {
    const payment = {
      id,
      block,
      from: String(from),
      to: String(to),
      amount: readAmount(amount) ?? '',
      memo: String(memo),
    }
    return name === 'transfer' ? [{ place: String(at), payment }] : []
  })

/** What Hive Engine appends to the id for each call that asks for a transfer. */
function tokenCallsIn(operations: Operation[]): string[] {
  const calls = operations.flatMap((operation) => engineCallsIn(operation)?.calls ?? [])
  const isTransfer = (call: unknown) =>
    isRecord(call) && call.contractName === 'tokens' && call.contractAction === 'transfer'
  return engineCallSuffixes(operations).filter((_, at) => isTransfer(calls[at]))
}

const json = <Entries extends v.ObjectEntries>(entries: Entries) =>
  v.pipe(v.string(), v.transform(tryJson), v.object(entries))

const moved = v.object({ from: v.string(), to: v.string(), symbol: v.string(), quantity: v.string() })

const tokenResult = v.pipe(
  v.object({
    refHiveBlockNumber: v.number(),
    payload: json({ memo: v.optional(v.unknown()) }),
    logs: json({
      errors: v.optional(v.array(v.unknown()), []),
      events: v.optional(v.array(v.object({ contract: v.string(), event: v.string(), data: v.unknown() })), []),
    }),
  }),
  v.transform(({ refHiveBlockNumber: block, payload: { memo }, logs: { errors, events } }) => {
    const data =
      errors.length > 0
        ? undefined
        : events.find(({ contract, event }) => contract === 'tokens' && event === 'transfer')?.data
    const amount = v.is(moved, data) && readAmount(`${data.quantity} ${data.symbol}`)
    return {
      block,
      transfer:
        amount && v.is(moved, data)
          ? { from: data.from, to: data.to, amount, memo: typeof memo === 'string' ? memo : '' }
          : undefined,
    }
  }),
)

const tokenResultQuery = (txid: string): Query<v.InferOutput<typeof tokenResult> | null> => ({
  method: 'getTransactionInfo',
  params: { txid },
  schema: v.nullable(tokenResult),
})

/** Hive accepts a token transfer that fails, so only Hive Engine's own result counts. It must be for the block that Hive has. */
async function tokensIn(suffixes: string[], id: string, block: number, nodes: string[]): Promise<Placed[] | Unknown> {
  const found: Placed[] = []
  for (const suffix of suffixes) {
    const read = (url: string) => ask(tokenNodeUrl(url, 'blockchain'), tokenResultQuery(id + suffix))
    const result = await agreed(nodes, read, (one) => (one?.block === block ? JSON.stringify(one) : null))
    if (!result?.isAgreed) return result ? 'not_yet' : 'node_error'
    const transfer = result.answers[0]?.transfer
    if (transfer) found.push({ place: `token${suffix}`, payment: { id, block, ...transfer } })
  }
  return found
}

export async function transfersIn(id: string, { hive, tokens }: Servers): Promise<Placed[] | Unknown> {
  const read = async (url: string) => {
    const transaction = await finalTransaction(url, id)
    const { block_num: block = 0, operations = [] } = transaction ?? {}
    return transaction && { block, coins: coinsIn(operations, id, block), calls: tokenCallsIn(operations) }
  }
  const result = await agreed(hive, read, (one) => one && JSON.stringify(one))
  const [transaction] = result?.isAgreed ? result.answers : []
  if (!transaction) return result || areBusy(hive) ? 'not_yet' : 'node_error'
  const inTokens = tokens ? await tokensIn(transaction.calls, id, transaction.block, tokens.nodes) : []
  return typeof inTokens === 'string' ? inTokens : [...transaction.coins, ...inTokens]
}
