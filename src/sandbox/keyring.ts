import { randomInt } from 'node:crypto'
import { sha256 } from '@noble/hashes/sha2.js'
import { Memo, PrivateKey, Transaction, type TransactionType } from 'hive-tx'
import type { KeyType, Operation } from '../messages/provider.ts'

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

export const createKeyring = (nodeUrl: string): Keyring => ({
  sign: (account, role, message) => ({
    pubkey: publicKeyOf(account, role),
    challenge: privateKeyOf(account, role).sign(sha256(message)).customToString(),
  }),
  decrypt: (account, role, memo) => ({
    pubkey: publicKeyOf(account, role),
    challenge: Memo.decode(privateKeyOf(account, role), memo),
  }),
  async broadcast(account, role, operations) {
    const unsigned = {
      ref_block_num: randomInt(2 ** 16),
      ref_block_prefix: randomInt(2 ** 32),
      expiration: new Date(Date.now() + 60_000).toISOString().slice(0, 19),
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
  },
})
