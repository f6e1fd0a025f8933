import type { Phrase } from './popup.ts'

/** What is drawn in a corner of a page. The page can cover or imitate it, so it holds only what that page knows. */
export interface Notice {
  /** What the request is. */
  about: Phrase
  /** The names of messages: how it stands, and the lines below that. */
  status: string
  lines: Phrase[]
  /** An `offer` has the button that signs the page's link. It stays until that is done, or the user dismisses it. */
  tone: 'waiting' | 'sent' | 'good' | 'plain' | 'bad' | 'offer'
  expiresAt?: number
  /** How many more of the page's requests wait behind it. */
  queued: number
  /** It has an outcome that needs reading, and so stays longer. */
  lingers?: boolean
  /** The id of a request that has ended, and whose row in Activity can still change. */
  follows?: string
  /** Lines that are not about that request, and stay when its row changes. */
  asides?: Phrase[]
}

/** What a notice says of how a request ended. */
export type Ending = Pick<Notice, 'status' | 'lines' | 'tone' | 'lingers' | 'follows'>

/** What the content script does for the notice. */
export interface NoticeHost {
  /** False once the extension has been updated or turned off. */
  isAlive(): boolean
  isWaiting(): boolean
  openPopup(): void
  acceptOffer?(): void
  /** Asks what is known of an ended request now. With nothing, its record is gone. */
  follow(id: string, done: (ending?: Ending) => void): void
}

/** The global object of the content script's world, which the page cannot see. */
export interface NoticeScope {
  /** Draws a notice, or with none removes it. */
  hiveauthNotice?(notice: Notice | undefined, host: NoticeHost): void
}
