import { randomInt } from 'node:crypto'
import { sha256 } from '@noble/hashes/sha2.js'
import { Memo, PrivateKey, Transaction, type TransactionType } from 'hive-tx'
import type { KeyType, Operation } from '../messages/provider.ts'
import { chainTime } from './chain.ts'
import { oneAtATime } from './turns.ts'

const keys = new Map<string, PrivateKey>()

/** Every account has keys here, made from its name. They are public knowledge and must never be used on the chain. */
function privateKeyOf(account: string, role: KeyType | 'owner'): PrivateKey {
  const seed = `hiveauth-bridge sandbox ${account} ${role}`
  const key = keys.get(seed) ?? PrivateKey.fromSeed(seed)
  keys.set(seed, key)
  return key
}

export const publicKeyOf = (account: string, role: KeyType | 'owner'): string =>
  privateKeyOf(account, role).createPublic().toString()

export const encryptMemo = (from: string, to: string, memo: string): string =>
  Memo.encode(privateKeyOf(from, 'memo'), publicKeyOf(to, 'memo'), memo)

/** What a wallet does with its keys. */
export interface Keyring {
  sign(account: string, role: KeyType, message: Uint8Array): { pubkey: string; challenge: string }
  decrypt(account: string, role: KeyType, memo: string): { pubkey: string; challenge: string }
  /** Resolves with the transaction's id, and rejects when the chain refuses it. */
  broadcast(account: string, role: KeyType, operations: Operation[]): Promise<string>
}

/** Marks a wallet's question for the head block. */
export const WALLET_HEADER = 'x-sandbox-wallet'

async function headOf(nodeUrl: string): Promise<number> {
  const body = JSON.stringify({
    jsonrpc: '2.0',
    id: 1,
    method: 'condenser_api.get_dynamic_global_properties',
    params: [],
  })
  const response = await fetch(nodeUrl, { method: 'POST', body, headers: { [WALLET_HEADER]: 'yes' } })
  return ((await response.json()) as { result?: { head_block_number: number } }).result?.head_block_number ?? 0
}

/** `clock` is the time from which a transaction gets its 60 s. */
export const createKeyring = (nodeUrl: string, clock = () => Date.now()): Keyring => ({
  sign: (account, role, message) => ({
    pubkey: publicKeyOf(account, role),
    challenge: privateKeyOf(account, role).sign(sha256(message)).customToString(),
  }),
  decrypt: (account, role, memo) => ({
    pubkey: publicKeyOf(account, role),
    challenge: Memo.decode(privateKeyOf(account, role), memo),
  }),
  broadcast: oneAtATime(async (account: string, role: KeyType, operations: Operation[]) => {
    const unsigned = {
      ref_block_num: (await headOf(nodeUrl)) & 0xffff,
      // Not that block's, so that duplicates which no person had to approve, one within a second of the other, both count.
      ref_block_prefix: randomInt(2 ** 32),
      expiration: chainTime(clock() + 60_000),
      operations,
      extensions: [],
      signatures: [],
    }
    const transaction = new Transaction({ transaction: unsigned as unknown as TransactionType })
    const params = [transaction.sign(privateKeyOf(account, role))]
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'condenser_api.broadcast_transaction', params })
    const { error } = (await (await fetch(nodeUrl, { method: 'POST', body })).json()) as { error?: { message: string } }
    if (error) throw new Error(error.message)
    return transaction.digest().txId
  }),
})
