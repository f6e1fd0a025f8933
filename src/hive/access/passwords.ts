// A master password that its owner made up looks like any text. Only the keys that it gives show what it is.
import { publicKeyFromSeed } from '../signing/signature.ts'

const ROLES = ['active', 'posting', 'owner', 'memo']
const SHORTEST = 8
const LONGEST = 200
/** Each takes about a millisecond to try. */
const MOST_TRIED = 100

const unwrapped = (word: string) => word.replace(/^[#"'“‘(]{1,3}/, '').replace(/["'”’).,;]{1,3}$/, '')

/** The whole memos first, and then their words. */
export function possiblePasswordsIn(memos: string[]): string[] {
  const whole = memos.map((memo) => memo.trim())
  const texts = [...whole, ...whole.flatMap((memo) => memo.split(/\s+/))].flatMap((text) => [
    text,
    unwrapped(text).trim(),
  ])
  return [...new Set(texts.filter(({ length }) => length >= SHORTEST && length <= LONGEST))].slice(0, MOST_TRIED)
}

export const isMasterPassword = (text: string, account: string, publicKeys: string[]) =>
  ROLES.some((role) => publicKeys.includes(publicKeyFromSeed(account + role + text)))
