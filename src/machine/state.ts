import type { AnswerFrame, ConnectedFrame, Exchange } from '../has/frames.ts'
import type { NodeUsage } from '../hive/nodes/limiter.ts'
import type { Failure, PreflightWarning } from '../messages/errors.ts'
import type { Phrase } from '../messages/popup.ts'
import type { Settings } from '../messages/settings.ts'
import type { Approval, Facts, Outcome, Submission, WalletName } from '../messages/task.ts'
import type { Broadcast, Ledger } from './ledger/types.ts'

export type { Broadcast }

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
  /** Whether the user trusts its wallet to encrypt a memo, or the chain has shown that it does not. */
  memos?: 'trusted' | 'published'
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
  /** When the relay took it. */
  accepted?: number
}

export type Phase =
  | 'queued'
  /** The popup asks for the account. */
  | 'naming'
  /** The popup asks whether to send it. */
  | 'asking'
  /** A draft's operations are being built. */
  | 'preparing'
  /** Being written to storage. Found in this phase after a restart, it may have been sent. */
  | 'saving'
  /** Awaiting the relay's `*_wait`. */
  | 'sent'
  | 'pending'
  /** It is about to fail, unless the chain shows that it went through. */
  | 'looking'
  | 'confirming'
  /** Its signature is by a key that the wallet says is another account's, and a node is asked. */
  | 'verifying'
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

export type GuardName = 'retry' | 'receiver' | 'memo' | 'consent' | 'authority'

/** What is known of a request's receivers. It waits for both lists, but only `until` then. Null could not be had. */
export interface RecipientCheck {
  until: number
  /** Those among the bad actors. */
  listed?: string[] | null
  /** Those that are to get tokens and do not exist. */
  missing?: string[] | null
}

export interface Request extends Submission {
  id: string
  origin: string
  order: number
  caller: Caller
  place: Place
  gesture: string
  arrived: number
  /** Later than `arrived` if it had to pair first. */
  started: number
  phase: Phase
  deadline?: number
  attempt?: Attempt
  /** How many codes its pairing has used. */
  codes: number

  /** After a restart: when to stop waiting for its page to come back. */
  orphanDeadline?: number
  /** Since when its site has had reason to doubt it, besides the wait. */
  doubted?: number
  /** How long the computer has slept since it arrived. Machine time may not have counted that. */
  sleptMs?: number
  /** The guard that keeps it waiting, or whose question the popup asks. */
  heldBy?: GuardName
  /** What that question is about. The question may change while it is asked. */
  topic?: string
  /** For each guard, the topic to which the user has said yes. */
  agreed?: Partial<Record<GuardName, string>>
  /** What the user has been asked about its receivers. */
  concerns?: Phrase[]
  vetting?: RecipientCheck
  /** The id of the broadcast that this one is suspected to repeat. */
  earlier?: string
  /** What it fails with, if `looking` finds nothing. */
  failure?: Failure
  /** While `verifying`: what it succeeds with, and the session that its login then has. */
  unverified?: { holder: string; approval: Approval; session?: StoredSession }
  transaction?: string
  /** What the page is told. A request that the wallet still holds lives on after this is set. */
  outcome?: Outcome

  /** Its row in the activity list, which a late answer rewrites. */
  logged?: { order: number; summary: Phrase[] }
  /** The account that it updates, as nodes have it. Never stored. */
  current?: Facts['current']
  /** What nodes show to be in its way. Never stored. */
  obstacles?: PreflightWarning[]
  /** The guards passed it when they last ran. They run again before it is sent. Never stored. */
  isChecked?: boolean
  /** A later request has taken its place on a phone that has one screen. Never stored. */
  isReplaced?: boolean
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
  /** When the relay last sent anything. */
  heard?: number
  hello?: ConnectedFrame
  idleDeadline?: number
  /** It is wanted until then, though no request needs it. */
  keptUntil?: number
  /** `*_wait` names no request, so only one may await it. */
  awaiting?: { id: string; exchange: Exchange; account: string; sent: boolean; deadline: number }
  /** Answers that overtook their `*_wait`. */
  early: AnswerFrame[]
}

/** Written with every change. */
export interface Meta extends NodeUsage {
  nonce: number
  order: number
  activityOrder: number
  hasNews?: boolean
  /** The accounts that have logged in, latest first. */
  accounts?: string[]
  /** The accounts that the user has paid, latest first. */
  paid?: string[]
  /** The last that a node said of the price of VESTS, and when. */
  rate?: NonNullable<Facts['rate']> & { at: number }
  /** How the last relay introduced itself. */
  greeting?: ConnectedFrame
  /** How far that relay's clock was ahead of the computer's, if notably. */
  skew?: number
  /** The latest rows that stand for refusals, by origin and reason. */
  refusals?: Record<string, { order: number; count: number }>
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
  /** In the order in which they were sent. */
  broadcasts: Map<string, Broadcast>
  links: Map<string, Link>
  sockets: number
  ledger: Ledger
  /** Recent uuids, so that a repeated `*_wait` is not taken for the next request's. */
  seen: Set<string>
}
