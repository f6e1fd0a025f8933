// Whose login a text to sign may be. A site that gets another site's login text signed can log in there as the user.
import { grantedApp, readableText, readLoginChallenge } from './challenge.ts'

/** The sites of apps whose Hive account is not named after their host. */
const APP_HOSTS = new Map([
  ['ecency.app', 'ecency.com'],
  ['peakd.app', 'peakd.com'],
])

/** A word with a dot in it is often an account or a token. Without a scheme, it counts as a host only with such an ending. */
const USUAL_ENDINGS = new Set(
  'com org net io app blog co tv fm me xyz dev info online social games gg chat city market exchange finance'.split(
    ' ',
  ),
)

const LONGEST_HOST = 253

function hostsIn(text: string, account?: string): string[] {
  const words = text
    .toLowerCase()
    .replaceAll('\\', '')
    .matchAll(/(:\/\/|@)?([a-z0-9.-]+)/g)
  return [...words].flatMap(([, before, word = '']) => {
    const labels = word.length > LONGEST_HOST ? [] : word.split('.').filter(Boolean)
    const host = labels.join('.')
    const isHost = before === '://' || (!before && host !== account && USUAL_ENDINGS.has(labels.at(-1) ?? ''))
    return labels.length > 1 && isHost ? host : []
  })
}

/** One is the other, or lies under it. */
const isSameSite = (a: string, b: string) => `.${a}`.endsWith(`.${b}`) || `.${b}`.endsWith(`.${a}`)

export type ForeignLogin =
  /** It was made by a server that names its site exactly. */
  | { is: 'certain'; name: string }
  /** It gives an app access, and that app is not known to be this site. The name is empty if the text has none. */
  | { is: 'app'; name: string }
  /** It names other sites, and not this one. */
  | { is: 'possible'; name: string }

/** Undefined if nothing in the text points to another site than `origin`. */
export function foreignLoginIn(challenge: string, origin: string, account?: string): ForeignLogin | undefined {
  const { hostname } = new URL(origin)
  const site = readLoginChallenge(challenge)?.login
  if (site !== undefined) return site === origin ? undefined : { is: 'certain', name: site }
  const app = grantedApp(challenge)
  if (app !== undefined) {
    const host = APP_HOSTS.get(app) ?? app
    return hostname === host || hostname === `www.${host}` ? undefined : { is: 'app', name: app }
  }
  const hosts = hostsIn(readableText(challenge), account)
  const [name] = hosts
  return name && !hosts.some((host) => isSameSite(host, hostname)) ? { is: 'possible', name } : undefined
}
