import type { PageError } from './errors.ts'
import type { Notice } from './notice.ts'
import type { RequestUpdate, Session } from './provider.ts'

/**
 * The page script and the content script talk through DOM events whose detail is a string, the one kind of value that
 * crosses between the two worlds alike in both browsers. The content script cancels each event that it takes, so the
 * page knows at once when nobody is there. They are sent on `performance`: both worlds share it, and unlike the window
 * it keeps its listeners through `document.open()`.
 */
export const TO_CONTENT = 'hiveauth-bridge:call'
export const TO_PAGE = 'hiveauth-bridge:reply'

/** Asks the page script whether the page has a desktop wallet. It cancels the event if so. */
export const WALLET_PROBE = 'hiveauth-bridge:probe'

/** `<call number> <verb> <JSON>`, where the verb is a method's name or one of these. The last two ask for that event. */
export type ControlVerb = 'abort' | 'ping' | 'handshake' | 'sessions' | 'request'

/** Marks our Keychain object, and on `window` says that the user has turned it off. */
export const KEYCHAIN_MARK = 'hiveauth-bridge:keychain'

/** On `window`, says that this browser is known to have a desktop wallet. */
export const DESKTOP_MARK = 'hiveauth-bridge:desktop'

/** On `window`, says that the user has chosen the phone for everything on this site. */
export const PHONE_MARK = 'hiveauth-bridge:phone'

/** On `window`, says that the page had a desktop wallet before it had us, and so may be calling that directly. */
export const LATE_MARK = 'hiveauth-bridge:late'

/** On `window`, gives the desktop wallet to frames in which that does not run. */
export const WALLET_MARK = 'hiveauth-bridge:wallet'

/** Stands in a call's JSON for a value that JSON cannot hold, so that the refusal comes from the background. */
export const NOT_JSON = 'hiveauth-bridge:not-json'

/** "ImageSigningChallenge", with which the bytes to sign for an upload start, as they are written in a JSON Buffer. */
export const IMAGE_PREFIX = '73,109,97,103,101,83,105,103,110,105,110,103,67,104,97,108,108,101,110,103,101,'

/** Calls that the content script makes about a signing link. A page cannot make them, as its verbs have no colon. */
export const OFFER_LINK = 'link:offer'
export const OPEN_LINK = 'link:open'

/** The same for the notice, which asks what has become of the request that it shows. */
export const FOLLOW_NOTICE = 'notice:follow'
/** Has the notice show a request that the user has sent again from the popup, and answers when that ends. */
export const WATCH_RESENT = 'notice:resent'

/** What the background tells open tabs. They then ask, so it says nothing of a request but its id. */
export type Nudge = 'sessions' | 'links' | { resent: string }

export interface LinkResult {
  /** The click is not for the phone, and is to do what it would have done without us. */
  isPassedOn?: boolean
  returnUrl?: string
}

export interface CallMessage {
  type: 'call'
  id: string
  method: string
  /** JSON text, unread until the background checks its size. */
  args: string
  /** The size of an image in `args` that the content script has replaced with its checksum. */
  imageBytes?: number
  /** For a link: no desktop wallet is there to take a click on it. */
  hasNoWallet?: boolean
  /** Changes with each real click or key press in the page; empty before the first. */
  gesture: string
  /** The call was already posted to a background that has since stopped. */
  resumed: boolean
  aborted: boolean
}

/**
 * The answer to `whoSigns`. `payment` also means the desktop wallet, and is the id under which to report its answer.
 * Any other object is the call's final reply: it repeated a payment, and the user did not send it again.
 */
export type Route = 'phone' | 'desktop' | { payment?: string }

export type ToBackground =
  | CallMessage
  | { type: 'abort' | 'received'; id: string }
  /** The page has a `request` listener. Without one, each update would be a wasted message. */
  | { type: 'listen' }
  /** A port can close without any event, as in a frozen tab. */
  | { type: 'ping' }
  /** The user's hand is moving in a page that uses the provider, so a call may follow. */
  | { type: 'ready' }
  /** The user has clicked the notice. */
  | { type: 'openPopup' }

export type Reply<Id> = { type: 'result'; id: Id; value?: unknown } | { type: 'error'; id: Id; error: PageError }
export type RequestEvent = { type: 'request'; value: RequestUpdate }

export type Disconnected<Id> = { type: 'disconnected'; id: Id; wasPosted: boolean }

export type ToContent = Reply<string> | RequestEvent | { type: 'pong' } | { type: 'notice'; notice?: Notice }

export type ToPage =
  | Reply<number>
  | RequestEvent
  | { type: 'sessions'; value: Session[] }
  | Disconnected<number>
  /** A new content script has started, and knows nothing of the page's listeners. */
  | { type: 'hello' }

/** Whether every ancestor of this frame has its origin. A frame cannot see the element of any other parent. */
export function isServedFrame(): boolean {
  let frame: Window | null | undefined = window
  while (frame && frame !== top) frame = frame.frameElement?.ownerDocument.defaultView
  return frame === top
}
