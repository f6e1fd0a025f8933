import { randomBytes } from 'node:crypto'
import { Signature, Transaction, type TransactionType } from 'hive-tx'
import { isAccountName } from '../hive/account-name.ts'
import { actorOf, roleFor } from '../hive/operations/index.ts'
import { assertWithinActionLimits, BLOCK_HEADER_BYTES, leastBytesOf } from '../hive/operations/limits.ts'
import type { Operation } from '../messages/provider.ts'
import { type Account, type Authority, checkMeans, COSTS, newAccount } from './accounts.ts'
import { chainTime, createChain, type Entry, expiryOf, type Recorded } from './chain.ts'
import { createGateway, type GatewayOptions, RpcError } from './gateway.ts'
import { tokenBalanceOf, tokenHistory, transactionInfo } from './hive-engine.ts'
import { listen, messageOf, readBody, sendJson } from './http.ts'
import { WALLET_HEADER } from './keyring.ts'
import { createLastingAccess } from './lasting-access.ts'

export interface NodeOptions extends Partial<GatewayOptions> {
  port?: number
  /** The time from a broadcast to its block. Defaults to 1,000. */
  blockMs?: number
}

export interface HiveNode extends GatewayOptions {
  url: string
  /** Every transaction that it accepted, oldest first. */
  transactions: Recorded[]
  /** For faults: how far behind the chain it answers, and whether it leaves every read unanswered. */
  lagMs: number
  silent: boolean
  /** How much further behind its history is, which a separate service keeps. A healthy one may be 60 s behind. */
  historyLagMs: number
  /** How long a block stays reversible. */
  finalityMs: number
  /** How long it holds a transaction before it passes it on. One that has expired by then is lost. */
  deliveryMs: number
  /** Puts operations into a block as if made elsewhere, `agoMs` ago, and gives the id. Add the oldest first. Below zero, the block is yet to come. */
  record(operations: Operation[], agoMs?: number): string
  /** The name of each method called. */
  calls: string[]
  /** The live record of an account, which a test may edit. */
  account(name: string): Account
  /** The accounts that do not exist. Every other valid name does. */
  missing: string[]
  close(): Promise<void>
}

const LONGEST_LIFE_MS = 86_400_000
const BLOCK_BYTES = 65_536

/** A Hive node in miniature. It serialises each transaction and checks its signature against the account's authority. */
export async function startNode(options: NodeOptions = {}): Promise<HiveNode> {
  const { port, blockMs = 1000, cache = false, rateLimit = Infinity, failing = [] } = options
  const accounts = new Map<string, Account>()
  const chain = createChain()
  const gateway = createGateway(() => node)
  const transactions: Recorded[] = []
  const head = () => chain.headAt(Date.now() - node.lagMs)
  const irreversible = (lagMs = 0) => chain.headAt(Date.now() - node.lagMs - node.finalityMs - lagMs)
  const calls: string[] = []

  function account(name: string): Account {
    const record = accounts.get(name) ?? newAccount(name)
    accounts.set(name, record)
    return record
  }

  const access = createLastingAccess(account)

  function include(entry: Entry, agoMs = 0): void {
    chain.include(entry, agoMs)
    entry.record.operations.forEach(access.apply)
  }

  function check(operation: Operation, signers: string[]): void {
    const [actor, role] = [actorOf(operation), roleFor(operation)]
    const hasKey = ({ key_auths, weight_threshold }: Authority) =>
      key_auths.some(([key, weight]) => signers.includes(key) && weight >= weight_threshold)
    const hasHolder = ({ account_auths, weight_threshold }: Authority) =>
      account_auths.some(([name, weight]) => weight >= weight_threshold && hasKey(account(name)[role]))
    const authority = actor && account(actor)[role]
    if (authority && !hasKey(authority) && !hasHolder(authority))
      throw new Error(`Missing ${role} authority of ${actor}`)
    checkMeans(operation, account, node.missing)
    access.check(operation)
  }

  function broadcast(signed: TransactionType): object {
    const { digest, txId } = new Transaction({ transaction: signed }).digest()
    const signers = signed.signatures.map((signature) => Signature.from(signature).getPublicKey(digest).toString())
    const record: Recorded = {
      id: txId,
      operations: signed.operations as unknown as Operation[],
    }
    for (const operation of record.operations) check(operation, signers)
    assertWithinActionLimits(record.operations)
    if (leastBytesOf(record.operations) > BLOCK_BYTES - BLOCK_HEADER_BYTES) throw new Error('Transaction too large')
    const { ref_block_num, ref_block_prefix, expiration, signatures } = signed
    const entry = { record, header: { ref_block_num, ref_block_prefix, expiration, signatures } }
    if (expiryOf(entry) <= Date.now()) throw new Error('The transaction has expired')
    if (expiryOf(entry) > Date.now() + LONGEST_LIFE_MS) throw new Error('The transaction expires too late')
    transactions.push(record)
    setTimeout(() => {
      if (expiryOf(entry) <= chain.timeOf(chain.headAt(Date.now()))) return
      include(entry)
    }, node.deliveryMs + blockMs).unref()
    return {}
  }

  const requestsOf = (name: string, params: unknown) =>
    transactions
      .flatMap(({ operations, block }) => (block ? operations : []))
      .filter((operation) => operation[0] === name && actorOf(operation) === (params as string[])[0])
      .map(([, body]) => body)

  const progress = (number: number) => ({
    head_block_number: number,
    head_block_id: chain.idOf(number),
    time: chainTime(chain.timeOf(number)),
  })

  const methods: Record<string, (params: never) => unknown> = {
    get_accounts: ([names]: [string[]]) =>
      names.filter((name) => isAccountName(name) && !node.missing.includes(name)).map(account),
    ...access.methods,
    find_rc_accounts: ({ accounts: names }: { accounts: string[] }) => ({
      rc_accounts: names.map(account).map(({ name, credits }) => ({
        account: name,
        max_rc: String(credits),
        rc_manabar: { current_mana: credits, last_update_time: Math.floor(Date.now() / 1000) },
      })),
    }),
    get_rc_stats: () => ({
      rc_stats: {
        ops: Object.fromEntries(Object.entries(COSTS).map(([name, avg_cost]) => [`${name}_operation`, { avg_cost }])),
      },
    }),
    // It stands in for a Hive Engine node too.
    findOne({ table, query }: { table: string; query: { account: string; symbol: string } }) {
      if (table === 'tokens') return query
      const balance = tokenBalanceOf(account(query.account), query.symbol)
      return { ...query, balance, stake: balance }
    },
    getTransactionInfo({ txid }: { txid: string }) {
      const found = transactions.findLast(({ id, block = Infinity }) => txid.startsWith(id) && block <= head())
      return transactionInfo(txid, found, account)
    },
    get_key_references: ({ keys }: { keys: string[] }) => ({
      accounts: keys.map((key) =>
        [...accounts.keys()].filter((name) => JSON.stringify(account(name)).includes(`"${key}"`)),
      ),
    }),
    get_dynamic_global_properties: () => ({
      ...progress(head()),
      last_irreversible_block_num: irreversible(),
      maximum_block_size: BLOCK_BYTES,
      total_vesting_fund_hive: '187654321.987 HIVE',
      total_vesting_shares: '310123456789.123456 VESTS',
    }),
    get_conversion_requests: (params) => requestsOf('convert', params),
    get_collateralized_conversion_requests: (params) => requestsOf('collateralized_convert', params),
    broadcast_transaction: ([signed]: [TransactionType]) => broadcast(signed),
    get_account_history: (params: [string, number, number]) => chain.history(params, irreversible(node.historyLagMs)),
    get_block: ([number]: [number]) => (number <= head() ? chain.block(number) : null),
    get_block_header: ({ block_num }: { block_num: number }) =>
      block_num <= irreversible(node.historyLagMs)
        ? { header: { previous: chain.idOf(block_num - 1), timestamp: chainTime(chain.timeOf(block_num)) } }
        : {},
    get_transaction([wanted]: [string]) {
      const { block = Infinity } = transactions.findLast(({ id }) => id === wanted) ?? {}
      if (block > irreversible(node.historyLagMs)) throw new RpcError(`Unknown Transaction ${wanted}`, -32003)
      return chain.transactionsIn(block).find(({ transaction_id }) => transaction_id === wanted)
    },
    find_transaction({ transaction_id }: { transaction_id: string }) {
      const found = transactions.find(({ id }) => id === transaction_id)
      if (found?.block) return { status: 'within_reversible_block', block_num: found.block }
      return { status: found ? 'within_mempool' : 'unknown' }
    },
  }

  const http = await listen(async (request, response) => {
    response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*')
    const { pathname, searchParams } = new URL(request.url ?? '/', url)
    if (pathname === '/accountHistory') {
      calls.push('accountHistory')
      const made = transactions.flatMap((one) =>
        one.block && one.block <= head() ? { ...one, time: chain.timeOf(one.block) } : [],
      )
      return node.silent || sendJson(response, tokenHistory(searchParams, made, account))
    }
    if (request.method !== 'POST') return void response.end()
    const { id, method, params } = await readBody(request)
    const name = String(method).replace(/^\w+_api\./, '')
    // A wallet has a node of its own, which has none of this one's faults.
    if (request.headers[WALLET_HEADER]) return sendJson(response, { id, result: progress(chain.headAt(Date.now())) })
    calls.push(name)
    const isRead = name !== 'broadcast_transaction'
    if (node.silent && isRead) return
    try {
      if (!Object.hasOwn(methods, name)) throw new Error(`The sandbox node has no method ${String(method)}`)
      const answer = () => methods[name]?.(params as never)
      sendJson(response, { jsonrpc: '2.0', id, result: isRead ? gateway(name, params, answer) : answer() })
    } catch (error) {
      const { code = -32000, status = 200 } = error instanceof RpcError ? error : {}
      sendJson(response, { jsonrpc: '2.0', id, error: { code, message: messageOf(error) } }, status)
    }
  }, port)

  function record(operations: Operation[], agoMs = 0): string {
    const [recorded, signed] = [{ id: randomBytes(20).toString('hex'), operations }, Date.now() - Math.max(agoMs, 0)]
    const header = { ref_block_num: chain.headAt(signed) & 0xffff, ref_block_prefix: 0, signatures: [] }
    transactions.push(recorded)
    const entry = { record: recorded, header: { ...header, expiration: chainTime(signed + 60_000) } }
    if (agoMs < 0) setTimeout(() => include(entry), -agoMs).unref()
    else include(entry, agoMs)
    return recorded.id
  }

  const faults = { lagMs: 0, historyLagMs: 0, finalityMs: 0, deliveryMs: 0, silent: false, cache, rateLimit, failing }
  const url: string = `http://127.0.0.1:${http.port}`
  const node: HiveNode = { url, transactions, calls, ...faults, record, account, missing: [], close: http.close }
  return node
}
