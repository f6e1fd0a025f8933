// JSON that two readers can read differently must not be put in words.
import { tryJson } from '../messages/input.ts'

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g
const KEY_OR_BRACE = new RegExp(`(${STRING.source})\\s*(:?)|[{}]`, 'g')

/** The chain takes the first value of a repeated key, and most apps the last. */
export function hasRepeatedKey(json: string): boolean {
  const open: Set<unknown>[] = []
  for (const [token, quoted = '', colon] of json.matchAll(KEY_OR_BRACE)) {
    if (token === '{') open.push(new Set())
    else if (token === '}') open.pop()
    else if (colon) {
      const key = tryJson(quoted)
      if (open.at(-1)?.has(key)) return true
      open.at(-1)?.add(key)
    }
  }
  return false
}

/** The chain's own parser reads `\u0061` as `u0061`, and has its own ways with fractions and exponents. */
export const isOddToChain = (json: string) => json.includes('\\') || /\d[.e]/i.test(json.replace(STRING, ''))
