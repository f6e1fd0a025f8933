const SEGMENT = /^[a-z][a-z0-9-]+[a-z0-9]$/

export const isAccountName = (name: string) => name.length <= 16 && name.split('.').every((part) => SEGMENT.test(part))

/** Takes a name as people type it: ' @Alice ' is alice. */
export const normaliseAccount = (typed: string) => typed.trim().replace(/^@/, '').toLowerCase()

/** One character added, dropped or replaced, or two neighbours swapped. */
export function isOneEditApart(a: string, b: string): boolean {
  if (a === b || Math.abs(a.length - b.length) > 1) return false
  let at = 0
  while (a[at] === b[at]) at++
  const agreeFrom = (inA: number, inB: number) => a.slice(at + inA) === b.slice(at + inB)
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agreeFrom(2, 2)
  return isSwap || agreeFrom(1, 1) || agreeFrom(1, 0) || agreeFrom(0, 1)
}
