// Too large for the background, which cannot load a module lazily. The popup loads it when it is needed.
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex } from '@noble/hashes/utils.js'
import { Transaction as Digester, type TransactionType } from 'hive-tx'
import type { Transaction } from '../../messages/provider.ts'
import { transactionBytes } from './binary.ts'
import { CHAIN_ID } from './chain-id.ts'

/** The chain id and the transaction. hive-tx gives only their hash, which must be ours, so a slip here can only refuse. */
export function signingBytes(transaction: Transaction): Uint8Array {
  const bytes = Uint8Array.from([...CHAIN_ID, ...transactionBytes({ ...transaction })])
  const { digest } = new Digester({ transaction: transaction as unknown as TransactionType }).digest()
  if (bytesToHex(sha256(bytes)) !== bytesToHex(digest)) throw new Error('The transaction could not be serialised')
  return bytes
}
