// One call of a page, or one action of the user's, from its arrival until its outcome has been delivered.
// Times are machine time, which is the background's own clock and only moves forward.
import type { Failure, PreflightWarning } from '../messages/errors.ts'
import type { ActivityEntry, PaidBefore, Phrase } from '../messages/popup.ts'
import type { AccountState, Approval, Facts, Outcome, Submission, WalletName } from '../messages/task.ts'
import type { StoredSession } from './session.ts'

/** One frame's trip to the wallet. A request makes several only if it must first pair, or learn which wallet it has. */
export interface Attempt {
  purpose: 'pair' | 'service' | 'probe' | 'task'
  relay: string
  key: string
  token?: string
  /** Absent for a pairing, since any wallet may scan the code. */
  wallet?: WalletName
  nonce: number
  /** The relay's id for it. */
  uuid?: string
  /** How far the relay's clock is ahead of the computer's. */
  skew?: number
  /** When the relay took it. */
  accepted?: number
}

/** A signature by a key of `holder`, an account that may sign for this one. `session` is stored if the key is theirs. */
export interface Unverified {
  holder: string
  approval: Approval
  session?: StoredSession
}

type PhaseField = 'deadline' | 'attempt' | 'topic' | 'failure' | 'unverified'

/** A phase with its own fields. Those of the other phases are absent. Only `requests/phases.ts` changes any of them. */
type In<Name, Fields> = Readonly<
  { phase: Name } & Fields & { [Other in Exclude<PhaseField, keyof Fields>]?: undefined }
>

export type Phase =
  /** It has a deadline only while the relay cannot be reached. */
  | In<'queued', { deadline?: number }>
  /** The popup asks which account to use. */
  | In<'naming', { deadline: number }>
  /** The popup asks a guard's question. `topic` stands for what the question shows, which can change while it is open. */
  | In<'asking', { deadline: number; topic: string }>
  /** Its operations are being built, which takes the account's name or a node's answer. */
  | In<'preparing', { deadline: number }>
  /** It is being written to storage. If a restart finds it in this phase, its frame may have been sent. */
  | In<'saving', { attempt: Attempt }>
  /** Its frame is sent, and the relay has yet to accept it. */
  | In<'sent', { attempt: Attempt }>
  /** The relay has it, and the wallet has yet to answer. */
  | In<'pending', { attempt: Attempt; deadline: number }>
  /** It ends with `failure`, unless the chain shows by the deadline that it went through. */
  | In<'searching', { deadline: number; failure: Failure }>
  /** It has a transaction's id, and waits to see that in a block. */
  | In<'confirming', { deadline: number }>
  /** A node is asked whose key made its signature. */
  | In<'verifying', { deadline: number; unverified: Unverified }>
  /** Its outcome is kept until the deadline, for a page that has yet to take it. */
  | In<'ended', { deadline: number }>

export type GuardName = 'loginText' | 'retry' | 'receiver' | 'memo' | 'publicMemo' | 'consent' | 'authority'

/** What has been looked up for its guards. A list is undefined while it is awaited, and null if it could not be had. */
export interface Lookups {
  /** The request waits for the lists no longer than this. */
  until: number
  /** Those on the list of bad actors. */
  listed?: string[] | null
  /** Those that are to get tokens and have no account. */
  missing?: string[] | null
  /** The accounts that it would change or empty, as they are now. */
  accounts?: AccountState[] | null
}

/** What the guards have found, and what the user has answered. */
export interface Vetting {
  /** The guard that keeps it waiting, or whose question is open. */
  heldBy?: GuardName
  /** The id of the broadcast that it may be a retry of. */
  earlier?: string
  /** For each guard, the topic of the question to which the user has said yes. */
  agreed?: Partial<Record<GuardName, string>>
  /** The warnings about mistakes that the user has been shown. */
  concerns?: Phrase[]
  lookups?: Lookups
}

/** What a restart may lose. */
interface Unstored {
  /** The guards passed it when they last ran. They run again before it is sent. */
  hasPassed?: boolean
  /** After a restart: when to stop waiting for its page to reconnect. */
  orphanDeadline?: number
  /** The account that it updates, as nodes have it now. */
  current?: Facts['current']
  profile?: Facts['profile']
  preflight?: PreflightWarning[]
  paidBefore?: PaidBefore
  /** A later request has taken its place on a phone that has one screen. */
  isReplaced?: boolean
  /** Since when its call has waited to see its transaction in a block. */
  confirmingSince?: number
  /** The last status that its page was told. */
  announced?: string
}

interface InEveryPhase extends Submission {
  id: string
  origin: string
  order: number
  /** Who is to get the outcome: nobody, a page that is connected, one that may come back, or one that already has it. */
  caller: 'popup' | 'waiting' | 'away' | 'served'
  /**
   * How far it has come. At `login` it has its site's one QR code on screen. From `wallet` on, its task may have reached
   * the wallet. `dismissed` is the same, after the user has removed its card.
   */
  place: 'here' | 'login' | 'wallet' | 'dismissed'
  /** Tells one click or key press in the page from the next. */
  gesture: string
  arrived: number
  /** Later than `arrived` if it had to pair first. */
  started: number
  /** How many QR codes its pairing has used. */
  codes: number
  vetting: Vetting
  unstored: Unstored
  /** From when its site had reason to think that it had failed, apart from a long wait. */
  doubtedSince?: number
  /** How long the computer has slept since it arrived. Machine time may not have counted that. */
  sleptMs?: number
  /** It was sent once before the user paired again, and that first frame may still be approved. */
  isResent?: boolean
  transaction?: string
  /** What the page is told. A cancelled request that the wallet still shows lives on after this is set. */
  outcome?: Outcome
  /** Its row in Activity, which a late answer rewrites. */
  logged?: Pick<ActivityEntry, 'order' | 'summary' | 'movements' | 'isOnlySigned' | 'isHighStakes' | 'isOnRecord'>
}

export type Request = InEveryPhase & Phase
