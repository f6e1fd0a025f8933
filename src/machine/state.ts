import type { AnswerFrame, ConnectedFrame, Exchange } from '../has/frames.ts'
import type { ActivityEntry, Phrase } from '../messages/popup.ts'
import type { Settings } from '../messages/settings.ts'
import type { Outcome, Submission, WalletName } from '../messages/task.ts'

// Deadlines are in machine time, which only moves forward. Fields named `…At` are on the computer's clock.

export interface StoredSession {
  origin: string
  account: string
  key: string
  token?: string
  relay: string
  mode: 'qr' | 'service'
  wallet: WalletName
  expiresAt: number
  /** Ranks logins without trusting the clock. */
  order: number
}

/** One frame's trip to the wallet. A request makes several only if it must first pair or ask which wallet it is. */
export interface Attempt {
  purpose: 'pair' | 'service' | 'check' | 'task'
  relay: string
  key: string
  token?: string
  /** Whom it is for. A pairing does not know yet. */
  wallet?: WalletName
  nonce: number
  uuid?: string
  /** How far the relay's clock is ahead of the computer's. */
  skew?: number
}

export type Phase =
  | 'queued'
  /** The popup asks for the account. */
  | 'naming'
  /** A draft's operations are being built. */
  | 'preparing'
  /** Being written to storage. Found in this phase after a restart, it may have been sent. */
  | 'saving'
  /** Awaiting the relay's `*_wait`. */
  | 'sent'
  | 'pending'
  | 'confirming'
  | 'ended'

/** Who is to get the outcome. */
export type Caller =
  /** Nobody: the user started it. */
  | 'popup'
  /** A page that is connected. */
  | 'waiting'
  /** A page that has left or has yet to reconnect. It may come back. */
  | 'away'
  /** A page that has it. */
  | 'served'

/** The furthest that a request has come. */
export type Place =
  | 'here'
  /** It holds its site's one place for a login on screen. */
  | 'login'
  /** Its task may have reached the wallet. */
  | 'wallet'
  /** Likewise, and the user has waved it away. */
  | 'dismissed'

export interface Request extends Submission {
  id: string
  origin: string
  order: number
  caller: Caller
  place: Place
  gesture: string
  started: number
  phase: Phase
  deadline?: number
  attempt?: Attempt
  /** How many codes its pairing has used. */
  codes: number

  /** After a restart: when to stop waiting for its page to come back. */
  orphanDeadline?: number
  transaction?: string
  /** What the page is told. A request that the wallet still holds lives on after this is set. */
  outcome?: Outcome

  /** Its row in the activity list, which a late answer rewrites. */
  logged?: { order: number; summary: Phrase[] }
  /** The last status that the page was told. */
  announced?: string
}

/** The connection to one relay. Never stored. */
export interface Link {
  url: string
  status: 'down' | 'connecting' | 'open'
  /** Events from any other socket are stale. */
  socket: number
  /** When to reconnect, give up connecting or check that the socket lives, by status. */
  deadline: number
  probing: boolean
  failures: number
  hello?: ConnectedFrame
  idleDeadline?: number
  /** `*_wait` names no request, so only one may await it. */
  awaiting?: { id: string; exchange: Exchange; account: string; sent: boolean; deadline: number }
  /** Answers that overtook their `*_wait`. */
  early: AnswerFrame[]
}

/** Written with every change. */
export interface Meta {
  nonce: number
  order: number
  activityOrder: number
  /** Pauses for a phone or for a site's logins, with their deadlines. */
  holds: Record<string, number>
  /** Machine time and the computer's clock at the last event. */
  now: number
  nowAt: number
}

export interface State {
  meta: Meta
  settings: Settings
  /** By origin, then by account. */
  sessions: Map<string, Map<string, StoredSession>>
  /** No session expires before this. */
  sweepAt: number
  /** In order of arrival. */
  requests: Map<string, Request>
  links: Map<string, Link>
  sockets: number
  /** Recent uuids, so that a repeated `*_wait` is not taken for the next request's. */
  seen: Set<string>
}

export interface Snapshot {
  meta?: Meta
  settings?: Settings
  sessions: StoredSession[]
  requests: Request[]
}

/** What storage has yet to learn. A request id that maps to undefined is to be deleted. */
export interface Changes {
  requests: Map<string, Request | undefined>
  sessions: Map<string, { origin: string; account: string; session?: StoredSession }>
  activity: Map<number, ActivityEntry>
  settings?: Settings
}

export const noChanges = (): Changes => ({ requests: new Map(), sessions: new Map(), activity: new Map() })

export const isEmpty = ({ requests, sessions, activity, settings }: Changes) =>
  requests.size + sessions.size + activity.size === 0 && !settings

export const isOnWire = ({ phase }: Request) => phase === 'saving' || phase === 'sent' || phase === 'pending'

export const isPairing = ({ attempt }: Request) => attempt?.purpose === 'pair' || attempt?.purpose === 'service'

export const isFromPage = ({ caller }: Request) => caller !== 'popup'

export const isAwaited = ({ caller }: Request) => caller === 'popup' || caller === 'waiting'

export const isLoggingIn = ({ place }: Request) => place === 'login'

export const isExposed = ({ place }: Request) => place === 'wallet' || place === 'dismissed'

export const isUnsettled = (request: Request) => isLive(request) && !request.outcome

export const isLive = ({ phase }: Request) => phase !== 'ended'

export const requestsWhere = (state: State, test: (request: Request) => unknown) =>
  [...state.requests.values()].filter(test)
