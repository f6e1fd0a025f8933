// A Firefox container is a site of its own. As in Firefox itself, its name follows the origin, after a caret:
// `https://example.com^firefox-container-1`. Sessions, requests and events are kept by that whole string.

export const inContainer = (origin: string, cookieStoreId = 'firefox-default') =>
  cookieStoreId === 'firefox-default' ? origin : `${origin}^${cookieStoreId}`

export const withoutContainer = (origin: string) => origin.replace(/\^.*/, '')

/** The pattern for a site's pages. Firefox's patterns cannot name a port, so it covers all of that host's. */
export function matchPatternOf(origin: string): string {
  const { protocol, hostname } = new URL(withoutContainer(origin))
  return `${protocol}//${hostname}/*`
}

/** The container's number, or undefined for the default one. */
export const containerOf = (origin: string) => /\^(?:firefox-container-)?(.*)/.exec(origin)?.[1]

/** The site that the guided check acts as. No page can have this origin, and a wallet shows its host. */
export const CHECK_ORIGIN = 'check://hiveauth-bridge'

/** The site that all signing links act as, so that they share one session for each account. */
export const LINK_ORIGIN = 'link://hiveauth-bridge-links'

export const isOwnOrigin = (origin: string) => origin === CHECK_ORIGIN || origin === LINK_ORIGIN

export const HIVESIGNER = 'https://hivesigner.com'
