// What the database holds, in the present format. The machine's own types may change freely; these may only gain
// optional fields, or else need a migration. So several fields keep an older name than the machine has for them.
import { invoiceHashesOf } from '../../hive/fingerprints/movements.ts'
import type { Broadcast, Meta, ReadBlock, Request, StoredSession } from '../../machine/view.ts'
import type { Failure } from '../../messages/errors.ts'
import type { ActivityEntry, Finding, Phrase } from '../../messages/popup.ts'
import type { Operation } from '../../messages/provider.ts'
import type { AccountState, Approval, Outcome, Submission, WalletName } from '../../messages/task.ts'

export interface SessionRecord {
  origin: string
  account: string
  key: string
  token?: string
  relay: string
  mode: 'qr' | 'service'
  wallet: WalletName
  expiresAt: number
  order: number
  memos?: 'trusted' | 'published'
}

type PhaseAfterAnswer = 'looking' | 'confirming' | 'verifying' | 'ended'

export interface RequestRecord {
  id: string
  origin: string
  order: number
  submission: Submission
  caller: 'popup' | 'page' | 'served'
  place: 'here' | 'login' | 'wallet' | 'dismissed'
  phase: 'queued' | 'naming' | 'asking' | 'preparing' | 'saving' | 'sent' | 'pending' | PhaseAfterAnswer
  gesture: string
  arrived: number
  started: number
  deadline?: number
  codes: number
  attempt?: {
    purpose: 'pair' | 'service' | 'probe' | 'task'
    relay: string
    key: string
    token?: string
    wallet?: WalletName
    nonce: number
    uuid?: string
    skew?: number
    accepted?: number
  }
  doubted?: number
  sleptMs?: number
  heldBy?: string
  topic?: string
  agreed?: Partial<Record<string, string>>
  concerns?: Phrase[]
  vetting?: { until: number; listed?: string[] | null; missing?: string[] | null; accounts?: AccountState[] | null }
  earlier?: string
  failure?: Failure
  unverified?: { holder: string; approval: Approval; session?: SessionRecord }
  transaction?: string
  outcome?: Outcome
  logged?: Pick<ActivityEntry, 'order' | 'summary' | 'movements' | 'isOnlySigned' | 'isHighStakes' | 'isOnRecord'>
  isResent?: boolean
}

export interface BroadcastRecord {
  id: string
  origin: string
  account: string
  actor: string
  intent: string
  marks: { first: string; all: string }
  isSealed?: boolean
  inClear?: boolean
  likeness?: { shape: string; values: string[] }
  movements?: { hash: string; from?: string }[]
  signedOnly?: string
  linkSites?: string
  arrived?: number
  gesture?: string
  leaves?: { active?: string; posting?: string; memo_key?: string; json_metadata?: string }
  role?: 'posting' | 'active'
  movesTokens?: boolean
  isResent?: boolean
  signer?: 'desktop'
  call?: string
  signers?: 'one' | 'several'
  sent: number
  clocks: number[]
  byNode?: number
  byNodeAwake?: number
  closes: number
  doubted: number
  assured?: number
  outcomeSeen?: number
  reuses?: number
  isForked?: boolean
  finding: 'open' | Finding
  uuid?: string
  transaction?: string
  block?: number
  seen: {
    id: string
    block: number
    time?: number
    all: string
    age?: number
    expiration?: number
    isFinal?: boolean
    inClear?: boolean
  }[]
  watch?: {
    blocksFrom?: number
    nextLookUp: number
    lead?: { id: string; time: number }
    until: number
    silent: number
  }
  hiveEngine?: {
    unanswered: string[]
    isAll: boolean
    succeeded: number
    errors: string[]
    tries: number
    next?: number
  }
  row?: ActivityEntry
  forgotten: number
}

/** `invoices` are the hashes by which the store's index finds a payment again. */
export type PaymentRecord = ActivityEntry & { invoices: string[] }

export interface BlockRecord {
  number: number
  id: string
  previous: string
  time: number
  read: number
  vouches: number
}

export interface MetaRecord {
  nonce: number
  order: number
  activityOrder: number
  hasNews?: boolean
  news?: number[]
  resendable?: { order: number; origin: string; account: string; operations: Operation[]; until: number }[]
  votesByHand?: number
  hasSeenValidityTip?: boolean
  accounts?: string[]
  paid?: string[]
  existing?: string[]
  beneficiaries?: string[]
  allowedLogins?: string[]
  sites?: string[]
  publicKeys?: { account: string; keys: string[]; at: number }[]
  rate?: { hive: string; vests: string; at: number }
  greeting?: { cmd: 'connected'; protocol: number; timeout: number; version: string }
  skew?: number
  refusals?: Record<string, { order: number; count: number }>
  holds: Record<string, number>
  allowances?: Record<string, number>
  backOffs?: Record<string, number>
  now: number
  nowAt: number
}

const pick = <Source, const Name extends keyof Source>(source: Source, ...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, source[name]])) as Pick<Source, Name>

// Each `to…` function lists what is stored, and gives a copy that later steps of the machine do not change.

export const toSessionRecord = (session: StoredSession): SessionRecord =>
  pick(session, 'origin', 'account', 'key', 'token', 'relay', 'mode', 'wallet', 'expiresAt', 'order', 'memos')

export const toMetaRecord = (meta: Meta): MetaRecord => ({
  ...pick(meta, 'nonce', 'order', 'activityOrder', 'hasNews', 'accounts', 'paid', 'rate', 'greeting', 'skew'),
  ...pick(meta, 'refusals', 'allowances', 'backOffs', 'now', 'nowAt'),
  ...pick(
    meta,
    'news',
    'resendable',
    'votesByHand',
    'hasSeenValidityTip',
    'existing',
    'beneficiaries',
    'allowedLogins',
    'sites',
    'publicKeys',
  ),
  holds: { ...meta.holds },
})

const SUBMITTED = [
  'kind',
  'task',
  'account',
  'pairing',
  'logsIn',
  'app',
  'note',
  'patienceMs',
  'signer',
  'routedBy',
  'call',
  'signingLink',
  'resends',
] as const

export function toRequestRecord(request: Request): RequestRecord {
  const { phase, caller, attempt, vetting } = request
  return {
    ...pick(request, 'id', 'origin', 'order', 'place', 'gesture', 'arrived', 'started', 'deadline', 'codes', 'sleptMs'),
    ...pick(request, 'topic', 'failure', 'unverified', 'transaction', 'outcome', 'logged', 'isResent'),
    ...pick(vetting, 'heldBy', 'agreed', 'concerns', 'earlier'),
    submission: pick(request, ...SUBMITTED),
    phase: phase === 'searching' ? 'looking' : phase,
    caller: caller === 'waiting' || caller === 'away' ? 'page' : caller,
    attempt:
      attempt && pick(attempt, 'purpose', 'relay', 'key', 'token', 'wallet', 'nonce', 'uuid', 'skew', 'accepted'),
    doubted: request.doubtedSince,
    vetting: vetting.lookups,
  }
}

export function fromRequestRecord(record: RequestRecord): Request {
  const { submission, phase, caller, doubted, heldBy, agreed, concerns, earlier, vetting: lookups, ...rest } = record
  // It was stored with the fields of its phase.
  return {
    ...{ ...submission, ...rest, doubtedSince: doubted, unstored: {} },
    phase: phase === 'looking' ? 'searching' : phase,
    caller: caller === 'page' ? 'away' : caller,
    vetting: { heldBy, agreed, concerns, earlier, lookups },
  } as Request
}

export const toBroadcastRecord = (broadcast: Broadcast): BroadcastRecord => ({
  ...pick(broadcast, 'id', 'origin', 'account', 'actor', 'intent', 'inClear', 'role', 'movesTokens', 'signer', 'call'),
  ...pick(broadcast, 'signers', 'sent', 'outcomeSeen', 'reuses', 'isForked', 'finding', 'uuid', 'transaction', 'block'),
  ...{ marks: broadcast.fingerprint, likeness: broadcast.actionFingerprint, leaves: broadcast.accountAfter },
  ...{ clocks: broadcast.clockOffsets, byNode: broadcast.nodeOffset, byNodeAwake: broadcast.nodeOffsetIfAwake },
  ...{ closes: broadcast.approvalDeadline, doubted: broadcast.doubtedSince, assured: broadcast.successTold },
  ...{ isSealed: broadcast.hasPrivateMemo, forgotten: broadcast.keepUntil, row: broadcast.row },
  ...pick(broadcast, 'isResent', 'movements', 'signedOnly', 'linkSites', 'arrived', 'gesture'),
  hiveEngine: broadcast.hiveEngine && { ...broadcast.hiveEngine },
  seen: broadcast.sightings.map((one) =>
    pick(one, 'id', 'block', 'time', 'all', 'age', 'expiration', 'isFinal', 'inClear'),
  ),
  watch: broadcast.watch && pick(broadcast.watch, 'blocksFrom', 'nextLookUp', 'lead', 'until', 'silent'),
})

export function fromBroadcastRecord(record: BroadcastRecord): Broadcast {
  const { marks, likeness, leaves, clocks, byNode, byNodeAwake, ...others } = record
  const { closes, doubted, assured, isSealed, forgotten, seen, ...rest } = others
  return {
    ...{ ...rest, fingerprint: marks, actionFingerprint: likeness, accountAfter: leaves },
    ...{ clockOffsets: clocks, nodeOffset: byNode, nodeOffsetIfAwake: byNodeAwake },
    ...{ approvalDeadline: closes, doubtedSince: doubted, successTold: assured },
    ...{ hasPrivateMemo: isSealed, keepUntil: forgotten, sightings: seen },
  }
}

export const toPaymentRecord = (row: ActivityEntry): PaymentRecord => ({
  ...row,
  invoices: invoiceHashesOf(row.movements),
})

export const fromPaymentRecord = ({ invoices: _, ...row }: PaymentRecord): ActivityEntry => row

export const toBlockRecord = (block: ReadBlock): BlockRecord => ({
  ...pick(block, 'number', 'id', 'previous', 'time', 'read'),
  vouches: block.irreversible,
})

export const fromBlockRecord = ({ vouches, ...rest }: BlockRecord): ReadBlock => ({ ...rest, irreversible: vouches })
