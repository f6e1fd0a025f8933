import type { AnswerFrame, ConnectedFrame, Exchange } from '../has/frames.ts'
import type { NodeUsage } from '../hive/nodes/limiter.ts'
import type { Operation } from '../messages/provider.ts'
import type { Settings } from '../messages/settings.ts'
import type { Facts } from '../messages/task.ts'
import type { Broadcast, Ledger, RecordIndex } from './ledger/types.ts'
import type { Request } from './request.ts'
import type { StoredSession } from './session.ts'

export type { Broadcast, Request, StoredSession }

// Deadlines are in machine time: the background's own clock, which only moves forward and is carried across restarts.
// Fields named `…At` are on the computer's clock, which the user can set.

/** The connection to one relay. Never stored. */
export interface Connection {
  url: string
  status: 'down' | 'connecting' | 'open'
  /** Events from any other socket are stale. */
  socket: number
  /** When to reconnect, give up connecting or check that the socket lives, by status. */
  deadline: number
  /** We have sent a frame that the relay must answer, to learn whether the socket still works. */
  probing: boolean
  failures: number
  /** When the relay last sent anything. */
  heard?: number
  hello?: ConnectedFrame
  idleDeadline?: number
  /** It is wanted until then, though no request needs it. */
  keptUntil?: number
  /** The relay accepts a request with a `*_wait` frame that does not say which request. So only one may await that. */
  awaiting?: { id: string; exchange: Exchange; account: string; sent: boolean; deadline: number }
  /** Answers of the wallet that arrived before that frame. */
  early: AnswerFrame[]
}

/** An expired vote, follow or reblog that the user can send again. `order` is that of its row in Activity. */
export interface Resendable {
  order: number
  origin: string
  account: string
  operations: Operation[]
  until: number
}

/** Counters and small lists, stored with every change. */
export interface Meta extends NodeUsage {
  nonce: number
  order: number
  activityOrder: number
  /** Activity has something that the user should see, so the badge shows "!". */
  hasNews?: boolean
  /** The rows that the "!" is about, by their order. */
  news?: number[]
  resendable?: Resendable[]
  /** How many votes the user has approved in Keychain Mobile, counted until its tip has been shown. */
  votesByHand?: number
  hasSeenValidityTip?: boolean
  /** The accounts that have logged in, latest first. */
  accounts?: string[]
  /** The accounts that the user has paid, latest first. */
  paid?: string[]
  /** Those of them that are known to be Hive accounts. */
  existing?: string[]
  /** The accounts that have been given a delegation, a route or a share of a post's rewards. */
  beneficiaries?: string[]
  /** Each is a site, and another site or app whose login text the user has let it have signed. Latest first. */
  allowedLogins?: string[]
  /** The sites that have logged in, latest first. */
  sites?: string[]
  /** The public keys of the accounts that have paid, and when they were read. A master password is known by them. */
  publicKeys?: { account: string; keys: string[]; at: number }[]
  /** The last that a node said of the price of VESTS, and when. */
  rate?: NonNullable<Facts['rate']> & { at: number }
  /** How the last relay introduced itself. */
  greeting?: ConnectedFrame
  /** How far that relay's clock was ahead of the computer's, if notably. */
  skew?: number
  /** The latest rows that stand for refusals, by origin and reason. */
  refusals?: Record<string, { order: number; count: number }>
  /** When each pause ends. The key names a phone's queue, a site's logins, or an account whose request the phone shows. */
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
  index: RecordIndex
  connections: Map<string, Connection>
  /** How many sockets have been opened, which numbers them. */
  sockets: number
  ledger: Ledger
  /** Recent uuids, so that a repeated `*_wait` is not taken for the next request's. */
  recentUuids: Set<string>
}
