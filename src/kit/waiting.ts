/** What one look at the chain gives: the result, or the error with which the wait would end now. */
export type Look<Result> = { found: Result } | { error: Error }

export interface WaitOptions {
  /** How long to keep asking. Defaults to a minute. With 0, the nodes are asked once. */
  waitMs?: number
  signal?: AbortSignal
}

/** Looks until there is a result. It ends on time even while a node hangs, with `unanswered` if no look has finished. */
export function keepLooking<Result>(
  look: () => Promise<Look<Result>>,
  { waitMs = 60_000, signal }: WaitOptions,
  pauseMs: (looks: number) => number,
  unanswered: () => Error,
): Promise<Result> {
  if (!(waitMs >= 0)) throw new TypeError('waitMs must be a number of milliseconds')
  signal?.throwIfAborted()
  return new Promise((resolve, reject) => {
    let [isOver, looks] = [false, 0]
    let latest: Error | undefined
    let pause: ReturnType<typeof setTimeout> | undefined
    const abort = () => end(() => reject(signal?.reason as Error))
    // A longer delay would make a timer ring at once.
    const deadline =
      waitMs > 0 && waitMs < 2 ** 31 ? setTimeout(() => end(() => reject(latest ?? unanswered())), waitMs) : undefined

    function end(settle: () => void): void {
      isOver = true
      clearTimeout(deadline)
      clearTimeout(pause)
      signal?.removeEventListener('abort', abort)
      settle()
    }

    function onLooked(result: Look<Result>): void {
      if (isOver) return
      if ('found' in result) return end(() => resolve(result.found))
      latest = result.error
      if (waitMs === 0) end(() => reject(result.error))
      else pause = setTimeout(next, pauseMs(++looks))
    }

    const next = () => void look().then(onLooked, (error: Error) => end(() => reject(error)))
    signal?.addEventListener('abort', abort)
    next()
  })
}
