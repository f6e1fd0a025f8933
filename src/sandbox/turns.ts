/** Has each call wait for the one before it to end. */
export function oneAtATime<Args extends unknown[], Result>(work: (...args: Args) => Promise<Result>) {
  let last: Promise<unknown> = Promise.resolve()
  return (...args: Args): Promise<Result> => {
    const result = last.then(() => work(...args))
    last = result.catch(() => undefined)
    return result
  }
}
