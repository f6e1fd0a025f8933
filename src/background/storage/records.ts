// What the database holds, in the present format. The machine's own types may change freely; these may only gain
// optional fields, or else need a migration.
import type { Broadcast, Request } from '../../machine/view.ts'
import type { Failure } from '../../messages/errors.ts'
import type { Outcome, Submission, WalletName } from '../../messages/task.ts'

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
  }
  consented?: boolean
  earlier?: string
  failure?: Failure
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
  sent: number
  clocks: number[]
  closes: number
  doubted: number
  assured?: number
  finding: Broadcast['finding']
  checked?: number
  anchor?: number
  uuid?: string
  transaction?: string
  block?: number
  look?: { next: number; last: number; until: number; silent: number }
  row?: Broadcast['row']
  forgotten: number
}

/** A copy that later steps of the machine do not change. It leaves out what only this background knows. */
export function toRecord(request: Request): RequestRecord {
  const { kind, task, account, pairing, app, note, patienceMs } = request
  const { id, origin, order, caller, place, phase, gesture, arrived, started, deadline, codes, attempt } = request
  const { agreed, earlier, failure, transaction, outcome, logged } = request
  return {
    ...{ id, origin, order, place, phase, gesture, arrived, started, deadline, codes },
    consented: agreed && true,
    ...{ earlier, failure, transaction, outcome, logged },
    submission: { kind, task, account, pairing, app, note, patienceMs },
    caller: caller === 'waiting' || caller === 'away' ? 'page' : caller,
    attempt: attempt && { ...attempt },
  }
}

export const toBroadcastRecord = (broadcast: Broadcast): BroadcastRecord => ({
  ...broadcast,
  look: broadcast.look && { ...broadcast.look },
})

export function fromRecord({ submission, caller, consented, ...rest }: RequestRecord): Request {
  const guard = submission.task.type === 'transaction' ? 'consent' : 'retry'
  return {
    ...submission,
    ...rest,
    caller: caller === 'page' ? 'away' : caller,
    heldBy: rest.phase === 'asking' ? guard : undefined,
    agreed: consented ? [guard] : undefined,
  }
}
