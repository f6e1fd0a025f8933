import browser from 'webextension-polyfill'

const KEYCHAIN_OFF = 'keychain-off'

/** Tells a site's open pages to ask for their sessions again. The message itself says nothing. */
export async function nudgePages(origin: string): Promise<void> {
  // Firefox's match patterns cannot name a port.
  const { protocol, hostname } = new URL(origin)
  for (const { id, url } of await browser.tabs.query({ url: `${protocol}//${hostname}/*` })) {
    if (id === undefined || !url?.startsWith(`${origin}/`)) continue
    // Only pages with a `sessions` listener are listening.
    browser.tabs.sendMessage(id, 'sessions', { frameId: 0 }).catch(() => undefined)
  }
}

/**
 * The page script cannot read a setting before the page's first script runs. So, while Keychain support is off, one
 * more script is registered, and its presence is the setting.
 */
export async function applyKeychainSetting(on: boolean): Promise<void> {
  const ids = [KEYCHAIN_OFF]
  const registered = (await browser.scripting.getRegisteredContentScripts({ ids })).length > 0
  if (on && registered) await browser.scripting.unregisterContentScripts({ ids })
  if (on || registered) return
  const matches = browser.runtime.getManifest().host_permissions
  await browser.scripting.registerContentScripts([
    { id: KEYCHAIN_OFF, js: [`${KEYCHAIN_OFF}.js`], matches, runAt: 'document_start', world: 'MAIN' },
  ])
}
