/** Remembers the payments that have been claimed. It must outlive the server, and all its instances must share it. */
export interface ClaimStore {
  /** Keeps a key for good and says whether it is new, as one atomic step. */
  add(key: string): boolean | Promise<boolean>
}

/** For tests. After a restart it would let every payment be claimed again. */
export function createMemoryClaimStore(): ClaimStore {
  const claimed = new Set<string>()
  return { add: (key) => !claimed.has(key) && claimed.add(key).has(key) }
}
