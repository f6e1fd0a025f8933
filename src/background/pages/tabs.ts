import { inContainer, isOwnOrigin, matchPatternOf } from '../../messages/origins.ts'
import type { Nudge } from '../../messages/page.ts'
import type { Settings } from '../../messages/settings.ts'
import { browser } from '../browser.ts'

const KEYCHAIN_OFF = 'keychain-off'
const DESKTOP_KNOWN = 'desktop-known'
const PHONE_CHOSEN = 'phone-chosen'

export async function nudgePages(origin: string, nudge: Nudge): Promise<void> {
  if (isOwnOrigin(origin)) return
  // One tab at most can show a request's notice.
  const tabs = await browser.tabs.query({
    url: matchPatternOf(origin),
    ...(typeof nudge === 'object' && { active: true }),
  })
  for (const { id, url, cookieStoreId } of tabs) {
    if (id === undefined || !url || inContainer(new URL(url).origin, cookieStoreId) !== origin) continue
    // A page may have been loaded before the extension was.
    browser.tabs.sendMessage(id, nudge).catch(() => undefined)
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

/** With no `matches` it is removed. Says whether anything changed. */
async function register(id: string, matches: string[], excludeMatches: string[] = []): Promise<boolean> {
  const [known] = await browser.scripting.getRegisteredContentScripts({ ids: [id] })
  const patternsOf = (...lists: string[][]) => JSON.stringify(lists.map((list) => list.toSorted()))
  if (patternsOf(known?.matches ?? [], known?.excludeMatches ?? []) === patternsOf(matches, excludeMatches))
    return false
  if (known) await browser.scripting.unregisterContentScripts({ ids: [id] })
  if (matches.length === 0) return true
  await browser.scripting.registerContentScripts([
    {
      id,
      js: [`${id}.js`],
      matches,
      ...(excludeMatches.length > 0 && { excludeMatches }),
      runAt: 'document_start',
      world: 'MAIN',
      allFrames: true,
      matchOriginAsFallback: true,
    },
  ])
  return true
}

/** Open tabs are marked too, as a choice needs no reload. A mark that is left over only makes a call wait for its answer. */
async function markPhoneSites({ choices, newSites }: Settings, everywhere: string[]): Promise<void> {
  const patternsWhere = (isPhone: boolean) => [
    ...new Set(
      choices.filter(({ signer }) => (signer === 'phone') === isPhone).map(({ origin }) => matchPatternOf(origin)),
    ),
  ]
  const chosen = patternsWhere(true)
  const others = patternsWhere(false).filter((pattern) => !chosen.includes(pattern))
  const [matches, excluded] = newSites === 'phone' ? [everywhere, others] : [chosen, []]
  if (!(await register(PHONE_CHOSEN, matches, excluded)) || matches.length === 0) return
  for (const { id: tabId, url } of await browser.tabs.query({ url: matches, discarded: false })) {
    if (tabId === undefined || !url || excluded.includes(matchPatternOf(url))) continue
    browser.scripting
      .executeScript({ target: { tabId, allFrames: true }, files: [`${PHONE_CHOSEN}.js`], world: 'MAIN' })
      .catch(() => undefined)
  }
}

let registering = Promise.resolve()

/**
 * The page script cannot read a setting before the page's first script runs. So for each of these one more script is
 * registered, and its presence is the setting.
 */
export function applyPageSettings(settings: Settings): Promise<void> {
  const everywhere = browser.runtime.getManifest().host_permissions ?? []
  const apply = async () => {
    await register(KEYCHAIN_OFF, settings.keychain ? [] : everywhere)
    await register(DESKTOP_KNOWN, settings.hasDesktopWallet ? everywhere : [])
    await markPhoneSites(settings, everywhere)
  }
  return (registering = registering.then(apply, apply))
}
