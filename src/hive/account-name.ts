const SEGMENT = /^[a-z][a-z0-9-]+[a-z0-9]$/

export const isAccountName = (name: string) => name.length <= 16 && name.split('.').every((part) => SEGMENT.test(part))

/** Takes a name as people type it: ' @Alice ' is alice. */
export const normaliseAccount = (typed: string) => typed.trim().replace(/^@/, '').toLowerCase()

/** One character added, dropped or replaced, or two neighbours swapped. */
export function isOneEditApart(a: string, b: string): boolean {
  if (a === b || Math.abs(a.length - b.length) > 1) return false
  let at = 0
  while (a[at] === b[at]) at++
  // Most names differ at both ends, and a long batch compares each with hundreds.
  if (at + 2 < Math.min(a.length, b.length) && a[a.length - 1] !== b[b.length - 1]) return false
  const agreeFrom = (inA: number, inB: number) => a.slice(at + inA) === b.slice(at + inB)
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agreeFrom(2, 2)
  return isSwap || agreeFrom(1, 1) || agreeFrom(1, 0) || agreeFrom(0, 1)
}

/** A name in three parts: what it starts with like the other, what differs, and what it ends with like the other. */
export function differenceFrom(name: string, other: string): [before: string, different: string, after: string] {
  const shortest = Math.min(name.length, other.length)
  let [start, end] = [0, 0]
  while (start < shortest && name[start] === other[start]) start++
  while (start + end < shortest && name.at(-1 - end) === other.at(-1 - end)) end++
  return [name.slice(0, start), name.slice(start, name.length - end), name.slice(name.length - end)]
}
