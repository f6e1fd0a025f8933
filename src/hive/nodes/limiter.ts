// The one limit on how often a Hive node is asked. A public node allows an address 600 requests a minute, and the
// user's own tabs share those. We ask each node once a second after a first burst, so at most 100 times in any minute.

const EACH_MS = 1000

/** How many reads may be made at once. Less urgent reads stop sooner, which leaves room for the others. */
const BURSTS = {
  /** Searching the chain, which can use up its share for minutes on end. */
  routine: 10,
  /** A search that a call is waiting on, just after a restart. The last background may have made reads that it never stored. */
  resumed: 12,
  /** The warnings on a card, which must not be crowded out by a routine search. */
  warning: 15,
  /** A search that a call is waiting on, and the facts without which a card is not plain. */
  awaited: 20,
  /** What a call cannot be sent or answered without. */
  essential: 40,
}

export type Urgency = keyof typeof BURSTS

/** How long a node is left alone after status 429. */
const BACK_OFF_MS = 30_000

/** Times, by node. They are plain data, so that they can be stored and outlive the background. */
export interface NodeUsage {
  /** When the node's whole burst will be available again. */
  allowances?: Record<string, number>
  backOffs?: Record<string, number>
}

const stillRunning = (times: Record<string, number> = {}, now: number) =>
  Object.fromEntries(Object.entries(times).filter(([, time]) => time > now))

export function createLimiter(usage: NodeUsage, now: () => number, urgency: Urgency) {
  const refillTime = (url: string) => usage.allowances?.[url] ?? -Infinity
  const burstMs = (BURSTS[urgency] - 1) * EACH_MS
  const nextFree = (url: string) => Math.max(refillTime(url) - burstMs, usage.backOffs?.[url] ?? -Infinity)

  function setRefillTime(url: string, time: number): void {
    usage.allowances = { ...stillRunning(usage.allowances, now()), [url]: time }
  }

  return {
    /** When the node may next be asked. */
    nextFree,
    /** Counts a read, if it may be made now. */
    admits(url: string): boolean {
      if (nextFree(url) > now()) return false
      setRefillTime(url, Math.max(refillTime(url), now()) + EACH_MS)
      return true
    },
    /** Leaves one read of this urgency's burst. */
    spendBurst: (url: string) => setRefillTime(url, Math.max(refillTime(url), now() + burstMs)),
    backOff(url: string): void {
      usage.backOffs = { ...stillRunning(usage.backOffs, now()), [url]: now() + BACK_OFF_MS }
    },
  }
}

export type Limiter = ReturnType<typeof createLimiter>
