import type { Phrase } from './popup.ts'

/** What is drawn in a corner of a page. The page can cover or imitate it, so it holds only what that page knows. */
export interface Notice {
  /** What the request is. */
  about: Phrase
  /** The names of messages: how it stands, and the lines below that. */
  status: string
  lines: Phrase[]
  /** An `offer` has the button that signs the page's link. It stays until that is done, or the user dismisses it. */
  tone: 'waiting' | 'good' | 'plain' | 'bad' | 'offer'
  expiresAt?: number
  /** How many more of the page's requests wait behind it. */
  queued: number
  /** It has an outcome that needs reading, and so stays longer. */
  lingers?: boolean
}

/** What the content script does for the notice. */
export interface NoticeHost {
  isWaiting(): boolean
  openPopup(): void
  acceptOffer?(): void
}

/** The global object of the content script's world, which the page cannot see. */
export interface NoticeScope {
  /** Draws a notice, or with none removes it. */
  hiveauthNotice?(notice: Notice | undefined, host: NoticeHost): void
}
