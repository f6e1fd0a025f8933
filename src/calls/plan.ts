import type { AccountFingerprint } from '../hive/fingerprints/account.ts'
import type { Nodes } from '../hive/nodes/client.ts'
import type { Failure } from '../messages/errors.ts'
import type { Approval, BroadcastTask, Submission } from '../messages/task.ts'

/** A page's call, read and checked: what to ask of the machine, and how to word the result. */
export interface Plan {
  submission: Submission
  /** Turns a draft into operations, once the account is known. `expected` is what our own updates have left it with. */
  prepare?(account: string, nodes: Nodes, expected?: AccountFingerprint): Promise<BroadcastTask>
  result(approval: Approval): unknown
}

/** How one of the two page APIs reads a call. */
export interface ParsedCall {
  isBroadcast: boolean
  /** Throws a FailureError for a call that must be refused. */
  plan(latestAccount?: string): Plan
  /** For an API that reports failures as results. */
  failure?(failure: Failure, account?: string): unknown
}
