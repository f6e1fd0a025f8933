// What the database holds, in the present format. The machine's own types may change freely; these may only gain
// optional fields, or else need a migration.
import type { Request } from '../../machine/state.ts'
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
  transaction?: string
  outcome?: Outcome
  logged?: Request['logged']
}

/** A copy that later steps of the machine do not change. It leaves out what only this background knows. */
export function toRecord(request: Request): RequestRecord {
  const { kind, task, account, pairing, app, note } = request
  const { id, origin, order, caller, place, phase, gesture, started, deadline, codes, attempt } = request
  const { transaction, outcome, logged } = request
  return {
    ...{ id, origin, order, place, phase, gesture, started, deadline, codes, transaction, outcome, logged },
    submission: { kind, task, account, pairing, app, note },
    caller: caller === 'waiting' || caller === 'away' ? 'page' : caller,
    attempt: attempt && { ...attempt },
  }
}

export const fromRecord = ({ submission, caller, ...rest }: RequestRecord): Request => ({
  ...submission,
  ...rest,
  caller: caller === 'page' ? 'away' : caller,
})
