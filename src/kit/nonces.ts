export interface IssuedChallenge {
  account: string
  challenge: string
}

/** Remembers the challenges that were issued and not yet used. Servers that share a login must share one store. */
export interface NonceStore {
  /** Keeps a key until `expiresAt`, in epoch milliseconds. Only `challengesFor` needs `issued`. */
  add(key: string, expiresAt: number, issued: IssuedChallenge): void | Promise<void>
  /** Removes a key and says whether it was there, as one atomic step. */
  take(key: string): boolean | Promise<boolean>
  /** An account's latest challenges, oldest first. It is needed for Aioha's result, which does not say what was signed. */
  challengesFor?(account: string): string[] | Promise<string[]>
}

/** For a single process. Anyone can ask for challenges, so beyond `capacity` the oldest are dropped. */
export function createMemoryNonceStore(capacity = 100_000): NonceStore {
  const entries = new Map<string, { expiresAt: number; issued: IssuedChallenge }>()
  return {
    add(key, expiresAt, issued) {
      for (const [oldest, entry] of entries) {
        if (entries.size < capacity && entry.expiresAt > Date.now()) break
        entries.delete(oldest)
      }
      entries.set(key, { expiresAt, issued })
    },
    take: (key) => entries.delete(key),
    challengesFor: (account) =>
      [...entries.values()].flatMap(({ issued }) => (issued.account === account ? [issued.challenge] : [])),
  }
}
