import { shortestDecimal, vestsToHivePower } from '../hive/operations/amounts.ts'
import type { Argument, Phrase } from '../messages/popup.ts'
import type { Facts } from '../messages/task.ts'
import { abridged } from '../messages/text.ts'

/** A phrase, and whether it is for the card alone. Activity keeps no post's text. */
export type Line = Phrase & { fleeting?: true }

export const say = (key: string, ...args: Argument[]): Line => ({ key, args })
export const detail = (key: string, ...args: Argument[]): Line => ({ key, args, minor: true })
export const warn = (key: string, ...args: Argument[]): Line => ({ key, args, tone: 'warning' })
export const raw = (text: string): Line => ({ key: 'verbatim', args: [text], tone: 'raw' })
export const aside = (key: string, text?: string): Line[] => (text ? [{ ...detail(key, text), fleeting: true }] : [])
export const memoLine = (text?: string | null): Line[] => (text ? [detail('memo', text)] : [])

export const REPLACES_DELEGATION: Line = { ...detail('replacesDelegation'), fleeting: true }

export const count = (value: number | string, unit?: string): Argument => ({ number: String(value), unit })
export const time = (chainTime: string): Argument => ({ time: Date.parse(`${chainTime}Z`) })

/** From hundredths of a percent. */
export const percent = (basisPoints: number) => count(basisPoints / 100)

export function amount(asset: string): Argument {
  const [number = '', unit] = asset.split(' ')
  return { number, unit }
}

/** A line about VESTS in HP, with the VESTS beneath, since those are what the phone shows. */
export function inHivePower(vests: string, { rate }: Facts, line: (value: Argument) => Line): Line[] {
  const power = rate && shortestDecimal(vestsToHivePower(vests, rate.hive, rate.vests))
  return power && power !== '0' ? [line(count(power, 'HP')), detail('inVests', amount(vests))] : [line(amount(vests))]
}

/** Shortens a text for a place of fixed size. The popup spells a hidden character out in eight, so others count so. */
export function clip(text: string, room: number, keep: 'start' | 'end' = 'start'): string {
  const characters = [...(keep === 'start' ? text.slice(0, room + 1) : text.slice(-room - 1)).toWellFormed()]
  if (keep === 'end') characters.reverse()
  let used = 0
  const kept = characters.filter((one) => (used += /[\x20-\x7e\p{sc=Latin}]/u.test(one) ? 1 : 8) <= room)
  if (used <= room) return text
  return keep === 'start' ? abridged(text, kept.join('').length) : `…${kept.reverse().join('')}`
}
