/** A signature over bytes that start with these authorises a transaction. */
export const CHAIN_ID = [0xbe, 0xea, 0xb0, 0xde, ...Array<number>(28).fill(0)]
