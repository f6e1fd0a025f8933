// Too large for the background, which cannot load a module lazily. The popup loads it when it is needed.
import { ByteBuffer, Serializer } from 'virtual:hive-tx-serialiser'
import type { Transaction } from '../../messages/provider.ts'
import { CHAIN_ID } from './chain-id.ts'

/** The chain id and the transaction. Their SHA-256 is its digest. */
export function signingBytes(transaction: Transaction): Uint8Array {
  const buffer = new ByteBuffer(ByteBuffer.DEFAULT_CAPACITY, ByteBuffer.LITTLE_ENDIAN)
  Serializer.Transaction(buffer, transaction)
  buffer.flip()
  return Uint8Array.from([...CHAIN_ID, ...new Uint8Array(buffer.toBuffer())])
}
