import { CHECK_ORIGIN, inContainer, withoutContainer } from '../../messages/origins.ts'
import type { Settings } from '../../messages/settings.ts'
import { browser } from '../browser.ts'

const KEYCHAIN_OFF = 'keychain-off'
const DESKTOP_KNOWN = 'desktop-known'

/** Tells a site's open pages to ask for their sessions again. The message itself says nothing. */
export async function nudgePages(origin: string): Promise<void> {
  if (origin === CHECK_ORIGIN) return
  // Firefox's match patterns cannot name a port.
  const { protocol, hostname } = new URL(withoutContainer(origin))
  for (const { id, url, cookieStoreId } of await browser.tabs.query({ url: `${protocol}//${hostname}/*` })) {
    if (id === undefined || !url || inContainer(new URL(url).origin, cookieStoreId) !== origin) continue
    // Only pages with a `sessions` listener are listening.
    browser.tabs.sendMessage(id, 'sessions').catch(() => undefined)
  }
}

/** Chrome puts the manifest's scripts only into pages that load afterwards. Running them twice does no harm. */
export async function serveOpenTabs(keychain: boolean): Promise<void> {
  const { content_scripts = [], host_permissions } = browser.runtime.getManifest()
  for (const { id: tabId } of await browser.tabs.query({ url: host_permissions, discarded: false })) {
    if (tabId === undefined) continue
    for (const { js = [], world = 'ISOLATED' } of content_scripts) {
      const files = world === 'MAIN' && !keychain ? [`${KEYCHAIN_OFF}.js`, ...js] : js
      // Not awaited: a frozen tab answers only when it thaws, and some pages are closed to extensions.
      browser.scripting
        .executeScript({ target: { tabId, allFrames: true }, files, world, injectImmediately: true })
        .catch(() => undefined)
    }
  }
}

async function setRegistered(id: string, on: boolean): Promise<void> {
  const ids = [id]
  const registered = (await browser.scripting.getRegisteredContentScripts({ ids })).length > 0
  if (!on && registered) await browser.scripting.unregisterContentScripts({ ids })
  if (!on || registered) return
  const matches = browser.runtime.getManifest().host_permissions
  await browser.scripting.registerContentScripts([
    {
      id,
      js: [`${id}.js`],
      matches,
      runAt: 'document_start',
      world: 'MAIN',
      allFrames: true,
      matchOriginAsFallback: true,
    },
  ])
}

let registering = Promise.resolve()

/**
 * The page script cannot read a setting before the page's first script runs. So for each of these two one more script
 * is registered, and its presence is the setting.
 */
export function applyPageSettings(settings: Settings): Promise<void> {
  const apply = async () => {
    await setRegistered(KEYCHAIN_OFF, !settings.keychain)
    await setRegistered(DESKTOP_KNOWN, settings.hasDesktopWallet)
  }
  return (registering = registering.then(apply, apply))
}
