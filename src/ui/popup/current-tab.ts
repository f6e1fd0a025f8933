import { useEffect, useState } from 'preact/hooks'
import browser from 'webextension-polyfill'
import { isSiteOrigin } from '../../messages/addresses.ts'
import { inContainer } from '../../messages/origins.ts'

export interface CurrentTab {
  id?: number
  /** Empty where the extension does not run, or may not see the address. */
  origin: string
}

/** The tab under this popup or, from a window of its own, the tab that was used last. */
async function currentTab(): Promise<CurrentTab> {
  const normal = { active: true, windowType: 'normal' } as const
  const [[own], all] = await Promise.all([
    browser.tabs.query({ ...normal, currentWindow: true }),
    browser.tabs.query(normal),
  ])
  const tab = own ?? all.sort((a, b) => (b.lastAccessed ?? 0) - (a.lastAccessed ?? 0))[0]
  const origin = tab?.url ? new URL(tab.url).origin : ''
  return { id: tab?.id, origin: isSiteOrigin(origin) ? inContainer(origin, tab?.cookieStoreId) : '' }
}

/** Undefined until it is known. */
export function useCurrentTab(): CurrentTab | undefined {
  const [tab, setTab] = useState<CurrentTab>()
  useEffect(() => void currentTab().then(setTab, () => setTab({ origin: '' })), [])
  return tab
}
