import type { AccountFingerprint } from '../hive/fingerprints/account.ts'
import type { ChainAnswer, ChainRead } from '../hive/nodes/chain-reads.ts'
import type { CallResult } from '../hive/nodes/engine-results.ts'
import type { NodeReply } from '../hive/nodes/client.ts'
import type { Failure, PreflightWarning } from '../messages/errors.ts'
import type { PaidBefore } from '../messages/popup.ts'
import type { Proof, RequestUpdate } from '../messages/provider.ts'
import type { Settings } from '../messages/settings.ts'
import type { AccountState, BroadcastTask, Facts, Outcome, Submission } from '../messages/task.ts'
import type { LookupsWanted } from './guards/guard.ts'
import { noteChanged } from './ledger/records.ts'
import type { Broadcast } from './ledger/types.ts'
import type { Lookups } from './request.ts'
import type { Request, State } from './state.ts'
import type { Changes } from './stored.ts'

export interface SubmitEvent {
  type: 'submit'
  id: string
  origin: string
  submission: Submission
  fromPage: boolean
  gesture?: string
  resumed?: boolean
  aborted?: boolean
  /** When the page made the call, if the background knew of it before it was submitted. */
  made?: number
}

export interface DecideEvent {
  type: 'decide'
  id: string
  /** `reuse` sends nothing: the call gets the earlier transaction if that answers it, and is cancelled if not. */
  choice: 'send' | 'reuse'
  /** What the question was about when the user saw it. */
  topic?: string
  /** A transaction's signing bytes, as a JSON Buffer. */
  bytes?: string
}

export interface LogoutEvent {
  type: 'logout'
  origin: string
  /** With none, all of the site's sessions end. */
  account?: string
  fromPage?: boolean
}

export type Event =
  | SubmitEvent
  /** From the page: its signal fired, it has the outcome, or its port closed. */
  | { type: 'abort' | 'received' | 'left'; id: string }
  /** From the user. */
  | { type: 'cancel' | 'pairingAgain'; id: string }
  /** The account that a site's calls are to use when they name none. */
  | { type: 'accountChosen'; origin: string; account: string }
  | { type: 'named'; id: string; account: string }
  /** A page of this origin may be about to call. */
  | { type: 'ready'; origin: string }
  | DecideEvent
  /** A call that was refused before it became a request. */
  | { type: 'refused'; origin: string; method: string; failure: Failure }
  | { type: 'activitySeen' | 'activityCleared' }
  /** The user has had this row of Activity in view. */
  | { type: 'rowSeen'; order: number }
  | { type: 'desktopAnswered'; id: string; answer: 'succeeded' | 'refused' }
  | LogoutEvent
  | { type: 'settings'; settings: Settings }
  | { type: 'frame'; socket: number; data: unknown }
  | { type: 'closed'; socket: number }
  | { type: 'saved'; id: string; nonce: number; ok: boolean }
  | { type: 'prepared'; id: string; result: BroadcastTask | Failure }
  | { type: 'verified'; id: string; isTheirs?: boolean }
  /** What nodes have said that helps to put a request in words. */
  | { type: 'learnt'; id: string; facts: Facts }
  | { type: 'preflight'; id: string; preflight: PreflightWarning[] }
  | { type: 'paidBefore'; id: string; paidBefore: PaidBefore }
  /** One of the answers to `lookUp`. */
  | { type: 'lookedUp'; id: string; found: Omit<Lookups, 'until'> }
  | { type: 'accountRead'; account: AccountState }
  | { type: 'read'; ticket: number; reply: NodeReply<ChainAnswer> }
  | { type: 'hiveEngineRead'; broadcast: string; url: string; reply: NodeReply<CallResult[]> }
  | { type: 'restored' | 'storageEmptied' | 'tick' }

export type SocketEffect =
  | { type: 'connect'; socket: number; url: string }
  | { type: 'send'; socket: number; text: string }
  | { type: 'close'; socket: number }

export type HostEffect =
  | { type: 'reply'; id: string; outcome: Outcome }
  | { type: 'update'; id: string; update: Omit<RequestUpdate, 'id'> }
  | { type: 'prepare'; id: string; account: string; expected?: AccountFingerprint }
  | { type: 'read'; ticket: number; url: string; read: ChainRead }
  | { type: 'readHiveEngine'; broadcast: string; url: string; txid: string }
  | ({ type: 'lookUp'; id: string } & LookupsWanted)
  | { type: 'verify'; id: string; holder: string; proof: Proof }
  | { type: 'sessionsChanged'; origin: string }
  /** The wallet approved something for this site. */
  | { type: 'approved'; origin: string }

/** `save` asks for a `saved` event once every change so far is in storage, or has failed to get there. */
export type Effect = SocketEffect | HostEffect | { type: 'save'; id: string; nonce: number }

/** All that one step takes from the world. */
export interface Inputs {
  now: number
  nowAt: number
  random(): number
  newKey(): string
}

/** One step of the machine: the state that it changes, and what it gathers on the way. */
export interface Step extends Inputs {
  state: State
  effects: Effect[]
  /** The broadcasts that a call is waiting on. */
  awaited: Set<Broadcast>
  /** The broadcasts of which the ledger has something new to say. */
  reported: Set<Broadcast>
  changes: Changes
}

export function storeRequest(step: Step, request: Request): void {
  step.changes.requests.set(request.id, request)
}

export function storeBroadcast(step: Step, broadcast: Broadcast): void {
  step.changes.broadcasts.set(broadcast.id, broadcast)
  noteChanged(step.state, broadcast)
}

/** Stores a broadcast, and has its row in Activity rewritten at the end of this step. */
export function reportFinding(step: Step, broadcast: Broadcast): void {
  storeBroadcast(step, broadcast)
  step.reported.add(broadcast)
}
