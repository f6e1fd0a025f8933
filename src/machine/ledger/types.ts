// Times are machine time, unless they are said to be the chain's.
import type { AccountFingerprint } from '../../hive/fingerprints/account.ts'
import type { ChainRead, Progress } from '../../hive/nodes/chain-reads.ts'
import type { Fingerprint } from '../../hive/fingerprints/operations.ts'
import type { ActionFingerprint } from '../../hive/fingerprints/duplicates.ts'
import type { ActivityEntry, Finding } from '../../messages/popup.ts'

/** A transaction on the chain that has a broadcast's operations, or the id that its wallet reported. */
export interface Sighting {
  id: string
  block: number
  /** Its block's, in the chain's time. A look-up by id does not give it. */
  time?: number
  /** The mark of all its operations. */
  all: string
  /** How many blocks before its own is the one that it refers to, and so was signed after. */
  age?: number
  /** In the chain's time. */
  expiration?: number
  /** A look-up by id has shown it, and that shows only what is irreversible. */
  isFinal?: boolean
  /** It has a private memo that is not encrypted. */
  inClear?: boolean
}

/** Present for as long as the chain is watched for a broadcast. */
export interface Watch {
  /** When blocks start to be read for it. Absent once they have all been. */
  blocksFrom?: number
  /** When the history service is next asked about it. */
  nextLookUp: number
  /** A transaction in the history that starts as this one does. It has yet to be fetched. */
  lead?: { id: string; time: number }
  /** The search goes on at least until then. */
  until: number
  /** How many times in a row no node has answered. */
  silent: number
}

/** What is remembered of a broadcast that may have reached a wallet. It holds no operation, only their marks. */
export interface Broadcast {
  /** The id of its request. */
  id: string
  origin: string
  account: string
  /** Whose history would show it. */
  actor: string
  /** What a retry of it would share. */
  intent: string
  marks: Fingerprint
  /** Its wallet is to encrypt a memo, so `marks` leave such memos out. */
  isSealed?: boolean
  /** It was found with that memo readable. */
  inClear?: boolean
  likeness?: ActionFingerprint
  /** What it leaves the actor's account with, if it updates that. */
  leaves?: AccountFingerprint
  role?: 'posting' | 'active'
  movesTokens?: boolean
  /** It was handed to a desktop wallet. The chain is not searched for it, and it has no row in Activity. */
  signer?: 'desktop'
  /** The digest of a Keychain call that named no account. */
  call?: string
  /** Absent until a node has shown whether the account needs a second signer. */
  signers?: 'one' | 'several'
  sent: number
  /** What to add to machine time to get the time of day: by the computer's clock, and by the relay's. */
  clocks: number[]
  /** The same by the newest block that a node has shown, which can only be behind. */
  byNode?: number
  /** What the first node's answer makes it if the computer has not slept. */
  byNodeAwake?: number
  /** From then on it can no longer be approved. No answer brings this forward, since none is proof. */
  closes: number
  /** A twin that is made from `doubted` on, and before `assured`, is a suspected retry. */
  doubted: number
  assured?: number
  /** When the user was shown that it went through. */
  outcomeSeen?: number
  /** How many later calls were answered with its transaction. */
  reuses?: number
  /** It was seen in a block that the chain then dropped, and has not been seen since. */
  isForked?: boolean
  /** `open` while its request awaits the wallet. */
  finding: 'open' | Finding
  uuid?: string
  /** As the wallet reported it, or as it was found. */
  transaction?: string
  block?: number
  seen: Sighting[]
  watch?: Watch
  row?: ActivityEntry
  /** It is remembered at least until then. */
  forgotten: number
}

/**
 * A block that has been searched for every broadcast of that moment. A later broadcast cannot be in it, so it is never
 * read again. Neighbours that are both kept are linked.
 */
export interface ReadBlock {
  number: number
  id: string
  previous: string
  /** In the chain's time. */
  time: number
  read: number
  /** Its ancestors up to this number are irreversible: they were before any cache could have stored this copy. */
  vouches: number
}

/** A node's parts lag and fail each by itself, so each is asked by itself. */
export type ServiceName = 'blocks' | 'accounts' | 'history'

export interface NodeService {
  /** Counts through the list of nodes. */
  node: number
  /** The kind of read that has been failing, and how often. */
  failing?: { what: ChainRead['what']; times: number }
  restsUntil: number
  awaiting?: { ticket: number; url: string; read: ChainRead; asked: number }
}

export type NodeHead = Progress & { url: string; heard: number }

/** Only the blocks are stored. */
export interface Ledger {
  blocks: Map<number, ReadBlock>
  /** What nodes have lately said of their heads, latest last. */
  tips: NodeHead[]
  services: Record<ServiceName, NodeService>
  tickets: number
  /** The broadcasts that a call was waiting on at the last step. */
  hurried: Set<Broadcast>
  /** When it next has something to do. */
  next: number
  /** When it last did. */
  tended: number
  /** When it took over a search from an earlier background. */
  resumed?: number
}
