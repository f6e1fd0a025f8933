// A Bloom filter of account names, written as text. It can say that a name is surely not among them.
import { sha256 } from '@noble/hashes/sha2.js'

/** For a thousand names, about one other name in twenty then passes for one of them. */
const LENGTH = 1024
const HASHES = 4
/** Each character holds six bits, counted from '0'. */
const [BITS, ZERO] = [6, 48]

function placesOf(name: string) {
  const digest = new DataView(sha256(name).buffer)
  return Array.from({ length: HASHES }, (_, hash) => {
    const place = digest.getUint32(4 * hash) % (LENGTH * BITS)
    return { at: Math.floor(place / BITS), bit: 1 << (place % BITS) }
  })
}

export function filterOf(names: string[]): string {
  const sixes = new Uint8Array(LENGTH)
  for (const { at, bit } of names.flatMap(placesOf)) sixes[at] = (sixes[at] ?? 0) | bit
  return String.fromCharCode(...sixes.map((six) => six + ZERO))
}

export const mayHold = (filter: string, name: string) =>
  placesOf(name).every(({ at, bit }) => (filter.charCodeAt(at) - ZERO) & bit)
