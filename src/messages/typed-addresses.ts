// Addresses as people type and paste them. What is clear is taken, and anything else is refused with its cause.

export type AddressKind = 'relay' | 'node' | 'site'

/** Each has its message. */
export type AddressFault = 'missing' | 'several' | 'unreadable' | 'password' | 'wildcard' | 'insecure' | 'scheme'

export interface BadAddress {
  fault: AddressFault
  typed: string
  /** Counted from 1. */
  line: number
}

const LONGEST = 500

/** The manifest lets the background reach the first two without TLS, and lets pages run on the third as well. */
const isLocal = (host: string, kind: AddressKind) =>
  host === 'localhost' || host === '127.0.0.1' || (kind === 'site' && host.endsWith('.localhost'))

const HOST = /^(?:[a-z0-9_-]+\.)*[a-z0-9_-]+\.?$|^\[[0-9a-f:]+\]$/

/** Gives one spelling for each address, so that a server is never counted or connected twice. A site is its origin. */
export function readAddress(typed: string, kind: AddressKind): { url: string } | { fault: AddressFault } {
  // Pasting after a prefix that was already there doubles it.
  const [, scheme, rest = ''] = /^(?:([a-z]+):\/\/)*(.*)$/is.exec(typed.trim()) ?? []
  const [secure, plain] = kind === 'relay' ? ['wss', 'ws'] : ['https', 'http']
  const given = kind === 'relay' ? scheme?.toLowerCase().replace(/^http/, 'ws') : scheme?.toLowerCase()
  if (given && given !== secure && given !== plain) return { fault: 'scheme' }
  if (/^[^/?#]*\*/.test(rest)) return { fault: 'wildcard' }
  if (/\s|^\/|^(https?|wss?)(:?\/|:\D)/i.test(rest) || !URL.canParse(`https://${rest}`)) return { fault: 'unreadable' }
  const { hostname, username, password } = new URL(`https://${rest}`)
  if (username || password) return { fault: 'password' }
  const local = isLocal(hostname, kind)
  // A lone word is more likely a slip than a server's name.
  if (!HOST.test(hostname) || (!given && !local && !/[.:]/.test(hostname))) return { fault: 'unreadable' }
  // A browser reads a bare number as an IP address.
  if (/^[\d.]+$/.test(hostname) && !rest.startsWith(hostname)) return { fault: 'unreadable' }
  if (given === plain && !local) return { fault: 'insecure' }
  const url = new URL(`${given ?? (local ? plain : secure)}://${rest}`)
  url.hash = ''
  if (kind === 'site' || url.href === `${url.origin}/`) return { url: url.origin }
  return url.href.length > LONGEST ? { fault: 'unreadable' } : { url: url.href }
}

/** The number or letter of a list's item, such as `1.` or `(a)`. */
const LIST_MARK = /^[(#]?(?:\d{1,3}|[a-z])(?:[.):]?$|[).](?=[a-z]{2,5}:\/\/)|\))/i

/** Spaces, commas, semicolons and bars separate addresses, except that a path may hold the last three before anything but a host. */
const piecesOf = (line: string) =>
  line
    .split(/[\s"'“”<>`]+|[,;|](?=[a-z]{2,5}:\/\/|localhost|[a-z\d-]{1,63}\.[a-z\d])/i)
    .flatMap((piece) => (/^(?:[a-z]+:\/\/)*[^/]+$/i.test(piece) ? piece.split(/[,;|]/) : piece))
    .map((piece) => piece.replace(/(?<![,;.])[,;.]+$/, '').replace(LIST_MARK, ''))
    .filter((piece) => /[^[\]*•|-]/.test(piece))

/** Reads a field that holds from one address to `most`. */
export function readAddresses(text: string, kind: AddressKind, most = Infinity): string[] | BadAddress {
  const urls = new Set<string>()
  for (const [at, line] of text.split('\n').entries()) {
    for (const typed of piecesOf(line)) {
      const read = readAddress(typed, kind)
      if ('fault' in read) return { ...read, typed, line: at + 1 }
      if (urls.add(read.url).size > most) return { fault: 'several', typed, line: at + 1 }
    }
  }
  return urls.size > 0 ? [...urls] : { fault: text.includes('*') ? 'wildcard' : 'missing', typed: text.trim(), line: 1 }
}
