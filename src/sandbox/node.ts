import { randomBytes } from 'node:crypto'
import { Signature, Transaction, type TransactionType } from 'hive-tx'
import { isAccountName } from '../hive/account.ts'
import { actorOf, roleFor } from '../hive/operations.ts'
import type { Operation } from '../messages/provider.ts'
import { createChain, type Recorded } from './chain.ts'
import { listen, messageOf, readBody, sendJson } from './http.ts'
import { publicKeyOf } from './keyring.ts'

export interface NodeOptions {
  port?: number
  /** The time from a broadcast to its block. Defaults to 1,000. */
  blockMs?: number
}

interface Authority {
  weight_threshold: number
  account_auths: [string, number][]
  key_auths: [string, number][]
}

type Account = Record<'owner' | 'active' | 'posting', Authority> & Record<'name' | 'memo_key' | 'json_metadata', string>

export interface HiveNode {
  url: string
  /** Every transaction that it accepted, oldest first. */
  transactions: Recorded[]
  /** For faults: how far behind the chain it answers, and whether it leaves every read unanswered. */
  lagMs: number
  silent: boolean
  /** Puts operations into a block as if made elsewhere, `agoMs` ago, and gives the id. Add the oldest first. */
  record(operations: Operation[], agoMs?: number): string
  /** The name of each method called. */
  calls: string[]
  /** The live record of an account, which a test may edit. Every valid name exists. */
  account(name: string): Account
  close(): Promise<void>
}

/** Balances are not kept: a transfer of more than this fails, and any other succeeds. */
const BALANCE = 1000

/** A Hive node in miniature. It serialises each transaction and checks its signature against the account's authority. */
export async function startNode({ port, blockMs = 1000 }: NodeOptions = {}): Promise<HiveNode> {
  const accounts = new Map<string, Account>()
  const chain = createChain(blockMs, () => node.lagMs)
  const { transactions } = chain
  const calls: string[] = []

  function account(name: string): Account {
    const authority = (role: 'owner' | 'active' | 'posting'): Authority => ({
      weight_threshold: 1,
      account_auths: [],
      key_auths: [[publicKeyOf(name, role), 1]],
    })
    const record = accounts.get(name) ?? {
      name,
      owner: authority('owner'),
      active: authority('active'),
      posting: authority('posting'),
      memo_key: publicKeyOf(name, 'memo'),
      json_metadata: '',
    }
    accounts.set(name, record)
    return record
  }

  function check(operation: Operation, signers: string[]): void {
    const [actor, role] = [actorOf(operation), roleFor(operation)]
    const authority = actor && account(actor)[role]
    if (
      authority &&
      !authority.key_auths.some(([key, weight]) => signers.includes(key) && weight >= authority.weight_threshold)
    ) {
      throw new Error(`Missing ${role} authority of ${actor}`)
    }
    if (parseFloat(String(operation[1].amount)) > BALANCE) throw new Error('Account does not have sufficient funds')
  }

  function broadcast(signed: TransactionType): object {
    const { digest, txId } = new Transaction({ transaction: signed }).digest()
    const signers = signed.signatures.map((signature) => Signature.from(signature).getPublicKey(digest).toString())
    const record: Recorded = {
      id: txId,
      operations: signed.operations as unknown as Operation[],
    }
    for (const operation of record.operations) check(operation, signers)
    transactions.push(record)
    setTimeout(() => {
      chain.include(record)
      for (const [name, { account: owner, ...changes }] of record.operations) {
        if (name === 'account_update') Object.assign(account(String(owner)), changes)
      }
    }, blockMs).unref()
    return {}
  }

  const requestsOf = (name: string, params: unknown) =>
    transactions
      .flatMap(({ operations, block }) => (block ? operations : []))
      .filter((operation) => operation[0] === name && actorOf(operation) === (params as string[])[0])
      .map(([, body]) => body)

  const methods: Record<string, (params: never) => unknown> = {
    get_accounts: ([names]: [string[]]) => names.filter(isAccountName).map(account),
    get_key_references: ({ keys }: { keys: string[] }) => ({
      accounts: keys.map((key) =>
        [...accounts.keys()].filter((name) => JSON.stringify(account(name)).includes(`"${key}"`)),
      ),
    }),
    get_dynamic_global_properties: () => ({
      ...chain.progress(),
      total_vesting_fund_hive: '187654321.987 HIVE',
      total_vesting_shares: '310123456789.123456 VESTS',
    }),
    get_savings_withdraw_from: (params) => requestsOf('transfer_from_savings', params),
    get_conversion_requests: (params) => requestsOf('convert', params),
    get_collateralized_conversion_requests: (params) => requestsOf('collateralized_convert', params),
    broadcast_transaction: ([signed]: [TransactionType]) => broadcast(signed),
    get_account_history: (params: [string, number, number]) => chain.history(...params),
    get_transaction([wanted]: [string]) {
      const found = transactions.findLast(({ id }) => id === wanted)
      if (!found || !chain.isSeen(found)) throw new Error(`Unknown Transaction ${wanted}`)
      return { transaction_id: wanted, operations: found.operations, block_num: found.block }
    },
    find_transaction({ transaction_id }: { transaction_id: string }) {
      const found = transactions.find(({ id }) => id === transaction_id)
      if (found?.block) return { status: 'within_reversible_block', block_num: found.block }
      return { status: found ? 'within_mempool' : 'unknown' }
    },
  }

  const http = await listen(async (request, response) => {
    response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*')
    if (request.method !== 'POST') return void response.end()
    const { id, method, params } = await readBody(request)
    const name = String(method).replace(/^\w+_api\./, '')
    calls.push(name)
    if (node.silent && name !== 'broadcast_transaction') return
    try {
      if (!Object.hasOwn(methods, name)) throw new Error(`The sandbox node has no method ${String(method)}`)
      sendJson(response, { jsonrpc: '2.0', id, result: methods[name]?.(params as never) })
    } catch (error) {
      sendJson(response, { jsonrpc: '2.0', id, error: { code: -32000, message: messageOf(error) } })
    }
  }, port)

  function record(operations: Operation[], agoMs = 0): string {
    const recorded = { id: randomBytes(20).toString('hex'), operations }
    transactions.push(recorded)
    chain.include(recorded, Date.now() - agoMs)
    return recorded.id
  }

  const url = `http://127.0.0.1:${http.port}`
  const node: HiveNode = { url, transactions, calls, lagMs: 0, silent: false, record, account, close: http.close }
  return node
}
