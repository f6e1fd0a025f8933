// hive-tx exports a transaction's digest but not its bytes. scripts/hive-tx-serialiser.js makes this module from it.
declare module 'virtual:hive-tx-serialiser' {
  export class ByteBuffer {
    static DEFAULT_CAPACITY: number
    static LITTLE_ENDIAN: boolean
    constructor(capacity: number, littleEndian: boolean)
    flip(): void
    toBuffer(): ArrayBuffer
  }
  export const Serializer: { Transaction(buffer: ByteBuffer, transaction: object): void }
}
