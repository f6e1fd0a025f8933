// What the database holds, in the present format. The machine's own types may change freely; these may only gain
// optional fields, or else need a migration.
import type { Broadcast, Request } from '../../machine/view.ts'
import type { Failure } from '../../messages/errors.ts'
import type { Phrase } from '../../messages/popup.ts'
import type { Approval, Outcome, Submission, WalletName } from '../../messages/task.ts'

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

export interface RequestRecord {
  id: string
  origin: string
  order: number
  submission: Submission
  caller: 'popup' | 'page' | 'served'
  place: Request['place']
  phase: Request['phase']
  gesture: string
  arrived: number
  started: number
  deadline?: number
  codes: number
  attempt?: {
    purpose: 'pair' | 'service' | 'check' | 'task'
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
  heldBy?: Request['heldBy']
  topic?: string
  agreed?: Request['agreed']
  concerns?: Phrase[]
  vetting?: { until: number; listed?: string[] | null; missing?: string[] | null }
  earlier?: string
  failure?: Failure
  unverified?: { holder: string; approval: Approval; session?: SessionRecord }
  transaction?: string
  outcome?: Outcome
  logged?: Request['logged']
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
  leaves?: Broadcast['leaves']
  role?: 'posting' | 'active'
  movesTokens?: boolean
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
  finding: Broadcast['finding']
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
  row?: Broadcast['row']
  forgotten: number
}

export interface BlockRecord {
  number: number
  id: string
  previous: string
  time: number
  read: number
  vouches: number
}

const pick = <Source, const Name extends keyof Source>(source: Source, ...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, source[name]])) as Pick<Source, Name>

/** A copy that later steps of the machine do not change. It leaves out what only this background knows. */
export function toRecord(request: Request): RequestRecord {
  const { caller, attempt } = request
  return {
    ...pick(request, 'id', 'origin', 'order', 'place', 'phase', 'gesture', 'arrived', 'started', 'deadline', 'codes'),
    ...pick(request, 'doubted', 'sleptMs', 'heldBy', 'topic', 'agreed', 'concerns', 'vetting', 'earlier'),
    ...pick(request, 'failure', 'unverified', 'transaction', 'outcome', 'logged'),
    submission: {
      ...pick(request, 'kind', 'task', 'account', 'pairing', 'logsIn', 'app', 'note'),
      ...pick(request, 'patienceMs', 'signer', 'call'),
    },
    caller: caller === 'waiting' || caller === 'away' ? 'page' : caller,
    attempt: attempt && { ...attempt },
  }
}

export const toBroadcastRecord = (broadcast: Broadcast): BroadcastRecord => ({
  ...broadcast,
  watch: broadcast.watch && { ...broadcast.watch },
})

export const fromRecord = ({ submission, caller, ...rest }: RequestRecord): Request => ({
  ...submission,
  ...rest,
  caller: caller === 'page' ? 'away' : caller,
})
