import { isSiteOrigin } from '../messages/addresses.ts'
import { inContainer } from '../messages/origins.ts'

/** The parts of runtime.MessageSender that both browsers fill in. */
export interface Sender {
  id?: string
  origin?: string
  frameId?: number
  tab?: { id?: number; incognito: boolean; windowId?: number; url?: string; cookieStoreId?: string }
}

export interface Extension {
  id: string
  origin: string
}

/** Handlers take one of these, never a raw sender, so none can be called unchecked. */
export interface PageCaller {
  role: 'page'
  origin: string
  tabId?: number
  frameId?: number
}

export interface PopupCaller {
  role: 'popup'
  /** Undefined for the toolbar popup, which is in no tab. */
  windowId?: number
}

/** The one gate. It reads only what the browser vouches for: `url` looks normal even when the origin is opaque. */
export function identify(sender: Sender | undefined, extension: Extension): PageCaller | PopupCaller | undefined {
  if (sender?.id !== extension.id || !sender.origin || sender.tab?.incognito) return undefined
  if (sender.origin === extension.origin) return { role: 'popup', windowId: sender.tab?.windowId }
  const { origin, tab, frameId } = sender
  // The browser names only the top page. The content script has checked the frames in between.
  const isInOwnSite = frameId === 0 || (frameId !== undefined && tab?.url?.startsWith(`${origin}/`))
  if (!tab || !isInOwnSite || !isSiteOrigin(origin)) return undefined
  return { role: 'page', origin: inContainer(origin, tab.cookieStoreId), tabId: tab.id, frameId }
}
