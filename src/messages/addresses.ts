import * as v from 'valibot'
import { text } from './input.ts'
import { CHECK_ORIGIN, withoutContainer } from './origins.ts'

function parseUrl(address: string): URL | undefined {
  return URL.canParse(address) ? new URL(address) : undefined
}

/** The names that the manifest's CSP lets the background reach without TLS. */
const isLoopback = ({ hostname }: URL) => hostname === 'localhost' || hostname === '127.0.0.1'

function isServer(address: string, secure: string, plain: string): boolean {
  const url = parseUrl(address)
  if (!url || url.username || url.password || address.includes('#')) return false
  return url.protocol === secure || (url.protocol === plain && isLoopback(url))
}

/** An exact origin in which the extension runs: https, or http on this computer. */
export function isSiteOrigin(origin: string): boolean {
  const url = parseUrl(origin)
  if (url?.origin !== origin || origin.includes('*') || origin.includes('%')) return false
  return (
    url.protocol === 'https:' || (url.protocol === 'http:' && (isLoopback(url) || url.hostname.endsWith('.localhost')))
  )
}

/** One spelling for each address, so that a server is never counted or connected twice. */
function canonical(address: string): string {
  const url = parseUrl(address)
  if (!url) return address
  return url.href === `${url.origin}/` ? url.origin : url.href
}

const address = v.pipe(text, v.trim(), v.maxLength(500, 'is too long'), v.transform(canonical))

export const relayUrl = v.pipe(
  address,
  v.check((url) => isServer(url, 'wss:', 'ws:'), 'must start with wss://, or ws:// on localhost'),
)

export const nodeUrl = v.pipe(
  address,
  v.check((url) => isServer(url, 'https:', 'http:'), 'must start with https://, or http:// on localhost'),
)

/** An origin as the background gave it to the popup. */
export const containedOrigin = v.pipe(
  text,
  v.check((origin) => origin === CHECK_ORIGIN || isSiteOrigin(withoutContainer(origin)), 'must be an origin'),
)

export const siteOrigin = v.pipe(address, v.check(isSiteOrigin, 'must be an exact origin, such as https://example.com'))
