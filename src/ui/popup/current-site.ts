import { useEffect, useState } from 'preact/hooks'
import browser from 'webextension-polyfill'
import { inContainer } from '../../messages/origins.ts'

/** The site in the tab under this popup or, from a window of its own, in the tab that was used last. */
async function currentSite(): Promise<string> {
  const normal = { active: true, windowType: 'normal' } as const
  const [[own], all] = await Promise.all([
    browser.tabs.query({ ...normal, currentWindow: true }),
    browser.tabs.query(normal),
  ])
  const tab = own ?? all.sort((a, b) => (b.lastAccessed ?? 0) - (a.lastAccessed ?? 0))[0]
  return tab?.url ? inContainer(new URL(tab.url).origin, tab.cookieStoreId) : ''
}

/** Undefined until it is known, and empty if there is none. */
export function useCurrentSite(): string | undefined {
  const [site, setSite] = useState<string>()
  useEffect(() => void currentSite().then(setSite, () => setSite('')), [])
  return site
}
