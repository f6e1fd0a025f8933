/** A public node allows an address 600, and the user's own tabs share those. */
const MOST_PER_MINUTE = 100
const MINUTE_MS = 60_000

/** How long a node is left alone after status 429. */
export const BACK_OFF_MS = 30_000

export interface Limiter {
  /** Counts a request if it may be made. */
  admits(url: string): boolean
  backOff(url: string): void
}

/** With `within`, a small share of that one, which it then counts against too. */
export function createLimiter(now: () => number, most = MOST_PER_MINUTE, within?: Limiter): Limiter {
  const asked = new Map<string, number[]>()
  const resting = new Map<string, number>()
  return {
    admits(url) {
      const recent = (asked.get(url) ?? []).filter((time) => time >= now() - MINUTE_MS)
      if (recent.length >= most || now() < (resting.get(url) ?? -Infinity) || within?.admits(url) === false)
        return false
      asked.set(url, [...recent, now()])
      return true
    },
    backOff(url) {
      resting.set(url, now() + BACK_OFF_MS)
      within?.backOff(url)
    },
  }
}
