// The ledger keeps a record of each broadcast, and searches the chain to learn what became of it.
// Times are machine time, which is the background's own clock and only moves forward, unless they are said to be the chain's.
import type { AccountFingerprint } from '../../hive/fingerprints/account.ts'
import type { ActionFingerprint } from '../../hive/fingerprints/duplicates.ts'
import type { Fingerprint } from '../../hive/fingerprints/operations.ts'
import type { ChainRead, Progress } from '../../hive/nodes/chain-reads.ts'
import type { ActivityEntry, Finding } from '../../messages/popup.ts'

/** A transaction on the chain that may be a broadcast's: it has the same operations, or the id that the wallet reported. */
export interface Sighting {
  id: string
  block: number
  /** When its block was made, in the chain's time. A look-up by id does not give this. */
  time?: number
  /** The hash of all its operations. */
  all: string
  /** A transaction names a recent block, and so was signed after it. This is how many blocks before its own that is. */
  age?: number
  /** In the chain's time. */
  expiration?: number
  /** A look-up by id has shown it, and nodes answer those only from irreversible blocks. */
  isFinal?: boolean
  /** Its memo was meant to be private, and is not encrypted. */
  inClear?: boolean
}

/** The state of the search for one broadcast. */
export interface Watch {
  /** When to start reading blocks for it. Absent once no more blocks are needed. */
  blocksFrom?: number
  /** When to next look it up by id, or in the account's history. */
  nextLookUp: number
  /** A transaction in the history whose first operation matches. It must be fetched to compare the others. */
  lead?: { id: string; time: number }
  /** The search goes on at least until then. */
  until: number
  /** How many times in a row every node has failed to answer. */
  silent: number
}

/** A broadcast's calls to Hive Engine, and what that has said of them. */
export interface HiveEngineCalls {
  /** What it appends to the transaction's id to name each call that it has yet to show. */
  unanswered: string[]
  /** The broadcast does nothing but make these calls. */
  isAll: boolean
  succeeded: number
  errors: string[]
  /** How many reads in a row have brought nothing, and when to make the next. */
  tries: number
  next?: number
}

/** The record of a broadcast that may have reached a wallet. It outlives its request, and holds hashes of the operations. */
export interface Broadcast {
  /** The id of its request. */
  id: string
  origin: string
  account: string
  /** The account that its first operation acts for, and whose history would show it. */
  actor: string
  /** A hash that its duplicates share. It leaves out what sites change at each try, such as an id from the clock. */
  intent: string
  fingerprint: Fingerprint
  /** The wallet will encrypt a memo, and we cannot know the result, so the fingerprint leaves such memos out. */
  hasPrivateMemo?: boolean
  /** It was found with that memo readable. */
  inClear?: boolean
  actionFingerprint?: ActionFingerprint
  /** A hash of each movement that would cost a second time, with its payer if that is known. */
  movements?: { hash: string; from?: string }[]
  /** What the actor's keys and metadata are once it has landed, if it changes them. */
  accountAfter?: AccountFingerprint
  role?: 'posting' | 'active'
  movesTokens?: boolean
  /** Its request was sent once before, at a time for which no block is searched. So it is never called absent. */
  isResent?: boolean
  /** It was handed to a desktop wallet. The chain is not searched for it, and it has no row in Activity. */
  signer?: 'desktop'
  /** The hash of a transaction that was only signed. Its site sends it, so the chain is not searched for it either. */
  signedOnly?: string
  /** For a link: the sites that may learn its transaction's id. */
  linkSites?: string
  /** When its call was made, and after which click or key press. */
  arrived?: number
  gesture?: string
  /** The hash of the arguments of a Keychain call that named no account. */
  call?: string
  /** Whether the account needs a second signer, who would have 24 hours. Absent until a node has said. */
  signers?: 'one' | 'several'
  sent: number
  /** What to add to machine time to get the time of day: by the computer's clock, and then by the relay's. */
  clockOffsets: number[]
  /** The same by the newest block that a node has shown. A node can be behind, but not ahead. */
  nodeOffset?: number
  /** The same by the first answer of a node, assuming that the computer has not slept since the broadcast was sent. */
  nodeOffsetIfAwake?: number
  /** When the user can no longer approve it. A refusal or an error does not bring this forward, as either can be forged. */
  approvalDeadline: number
  /** From when the site had reason to think that it had failed. */
  doubtedSince: number
  /** When its site was told, in time, that it succeeded. A duplicate that this site makes later is no retry. */
  successTold?: number
  /** When the user was shown that it went through. */
  outcomeSeen?: number
  /** How many later calls were answered with its transaction. */
  reuses?: number
  /** It was seen in a block that the chain then dropped, and has not been seen since. */
  isForked?: boolean
  /** `open` while its request awaits the wallet. */
  finding: 'open' | Finding
  /** The relay's id for the request, by which a late answer is recognised. */
  uuid?: string
  /** Its transaction's id, as the wallet reported it or as it was found. */
  transaction?: string
  block?: number
  sightings: Sighting[]
  hiveEngine?: HiveEngineCalls
  /** Present while the chain is searched for it. */
  watch?: Watch
  /** Its row in Activity, which is rewritten as more is learnt. */
  row?: ActivityEntry
  keepUntil: number
}

/** The header of a block that has been searched for all broadcasts. A later broadcast cannot be in it, so it is read once. */
export interface ReadBlock {
  number: number
  id: string
  previous: string
  /** In the chain's time. */
  time: number
  /** When we read it. */
  read: number
  /** Up to this number its ancestors are irreversible, even if this copy came from a node's cache. */
  irreversible: number
}

/** A public node runs these as separate services. Each can lag or fail alone, so each chooses its node by itself. */
export type ServiceName = 'blocks' | 'accounts' | 'history'

export interface NodeService {
  /** The index of the node to use. It wraps round the list. */
  node: number
  /** The kind of read that has been failing, and how many times in a row. */
  failing?: { what: ChainRead['what']; times: number }
  /** After every node has failed, nothing is read until then. */
  restsUntil: number
  /** The one read that is under way. */
  awaiting?: { ticket: number; url: string; read: ChainRead; started: number }
}

export type NodeHead = Progress & { url: string; received: number; isLagging?: boolean }

/** Of this, only the blocks are stored. */
export interface Ledger {
  blocks: Map<number, ReadBlock>
  /** The newest blocks that nodes have lately reported, latest last. */
  heads: NodeHead[]
  services: Record<ServiceName, NodeService>
  /** When Hive Engine is next to be asked, and until when a read that is under way keeps another from starting. */
  hiveEngine: { next: number; busyUntil: number }
  /** When a node last had no next block to give. */
  lastMiss: number
  /** When a block was last read from a node that keeps up with the chain. */
  lastBlockRead: number
  /** Numbers the reads, so that an answer that comes too late is ignored. */
  tickets: number
  /** The broadcasts that a call was waiting on at the last step. */
  awaited: Set<Broadcast>
  /** When it next has something to do. */
  next: number
  lastJudged: number
  /** When it took over a search from an earlier run of the background. */
  resumed?: number
}

/** It is not stored. Its sets may hold more than they say, so each is filtered as it is read. */
export interface RecordIndex {
  byKey: Map<string, Set<Broadcast>>
  /** Those that can change by themselves, and those that have changed in this step. */
  active: Set<Broadcast>
  /** Those that the chain has not shown for good. */
  unproven: Set<Broadcast>
  /** No record outside `active` may be forgotten before this. */
  forgetFrom: number
}
