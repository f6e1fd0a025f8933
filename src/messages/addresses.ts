import * as v from 'valibot'
import { text } from './input.ts'
import { isOwnOrigin, withoutContainer } from './origins.ts'
import { type AddressKind, readAddress } from './typed-addresses.ts'

/** An exact origin in which the extension runs: https, or http on this computer. */
export function isSiteOrigin(origin: string): boolean {
  const url = URL.canParse(origin) ? new URL(origin) : undefined
  if (url?.origin !== origin || origin.includes('*') || origin.includes('%')) return false
  return (
    url.protocol === 'https:' || (url.protocol === 'http:' && /^((.+\.)?localhost|127\.0\.0\.1)$/.test(url.hostname))
  )
}

function address(kind: AddressKind) {
  const toUrl = (typed: string) => {
    const read = readAddress(typed, kind)
    return 'url' in read ? read.url : ''
  }
  return v.pipe(text, v.transform(toUrl), v.nonEmpty(`must be the address of a ${kind}`))
}

export const relayUrl = address('relay')
export const nodeUrl = address('node')
export const siteOrigin = address('site')

/** An origin as the background gave it to the popup. */
export const containedOrigin = v.pipe(
  text,
  v.check((origin) => isOwnOrigin(origin) || isSiteOrigin(withoutContainer(origin)), 'must be an origin'),
)
