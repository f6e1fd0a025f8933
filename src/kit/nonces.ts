/** Remembers the challenges that were issued and not yet used. Servers that share a login must share one store. */
export interface NonceStore {
  /** Keeps a key until `expiresAt`, in epoch milliseconds. */
  add(key: string, expiresAt: number): void | Promise<void>
  /** Removes a key and says whether it was there, as one atomic step. */
  take(key: string): boolean | Promise<boolean>
}

/** For a single process. Anyone can ask for challenges, so beyond `capacity` the oldest are dropped. */
export function createMemoryNonceStore(capacity = 100_000): NonceStore {
  const expiries = new Map<string, number>()
  return {
    add(key, expiresAt) {
      for (const [oldest, expiry] of expiries) {
        if (expiries.size < capacity && expiry > Date.now()) break
        expiries.delete(oldest)
      }
      expiries.set(key, expiresAt)
    },
    take: (key) => expiries.delete(key),
  }
}
