import type { Failure } from './errors.ts'
import type { AppInfo, KeyType, Operation, Proof, RequestUpdate, Transaction } from './provider.ts'
import type { PhoneChoice } from './settings.ts'

/**
 * `tokenless` scanned a code and gave no token. `unchecked` is a phone that was paired before wallets were told apart,
 * and has not been asked since.
 */
export type WalletName = 'keychain' | 'hiveauth' | 'service' | 'tokenless' | 'unknown' | 'unchecked'

export interface Authority {
  weight_threshold: number
  account_auths: [string, number][]
  key_auths: [string, number][]
}

/** Who can sign for an account, short of its owner. */
export interface Authorities {
  name: string
  active: Authority
  posting: Authority
  memo_key: string
}

/** `percent` is in hundredths. */
export interface Route {
  from: string
  to: string
  percent: number
}

/** What a guard needs to know of an account. */
export interface AccountState extends Authorities {
  owner: Authority
  balance: string
  hbd_balance: string
  savings_balance: string
  savings_hbd_balance: string
  /** Read only for a power-down. */
  routes?: Route[]
}

/** What nodes have said that helps to put a request in words. */
export interface Facts {
  /** The chain's total Hive Power and total VESTS. */
  rate?: { hive: string; vests: string }
  current?: Authorities & { json_metadata: string }
  profile?: {
    name: string
    json_metadata: string
    posting_json_metadata: string
    proxy: string
    witness_votes: string[]
  }
}

export interface BroadcastTask {
  type: 'broadcast'
  operations: Operation[]
  keyType: 'posting' | 'active'
  confirm?: boolean
  /** Built on the account's present state, so the next such task must wait until this one is in a block. */
  serial?: boolean
  facts?: Facts
  /** The names of fields that the chain does not have. */
  strays?: string[]
  /** What a retry of it would share, where that is not its operations. */
  intent?: string
}

/** An image that a challenge stands for. Its upload is redirected when only its checksum is signed. */
export interface Image {
  bytes: number
  redirected: boolean
}

/** Stands for an account that is yet to be named. */
export const SOMEONE = 'not-yet.named'

/** What a call's arguments already say of a broadcast whose operations are not yet built. */
export type Sketch =
  /** Hive Power is still written in HP, and an id that a node must choose is 0. */
  { operations: Operation[] } | { role: 'posting' | 'active'; holder: string; isAdded: boolean }

/** What is asked of the wallet. Both page APIs reduce to this. */
export type Task =
  | { type: 'login' }
  | { type: 'probe' }
  | { type: 'challenge'; challenge: string; keyType: KeyType; bytesOnly?: boolean; image?: Image }
  /** `bytes` is its JSON Buffer, which the popup makes once the user agrees. */
  | { type: 'transaction'; transaction: Required<Transaction>; keyType: 'posting' | 'active'; bytes?: string }
  | { type: 'decrypt'; memo: string; keyType: KeyType }
  | BroadcastTask
  /** A broadcast whose operations wait for the account's name or for a node read. */
  | {
      type: 'draft'
      keyType: 'posting' | 'active'
      confirm?: boolean
      serial?: boolean
      intent?: string
      sketch?: Sketch
    }

export type TaskOf<Type extends Task['type']> = Extract<Task, { type: Type }>

/** What the card says of the link that a request came from. */
export interface LinkDetails {
  site?: string
  returnHost?: string
  isAccountFixed: boolean
  /** The user has pressed Send to phone. */
  isConfirmed?: boolean
}

export interface Submission {
  kind: RequestUpdate['kind']
  task: Task
  account?: string
  pairing: 'never' | 'ifNeeded' | 'always'
  /** It is how sites that use this API log in, though its `kind` is another. */
  logsIn?: boolean
  app?: AppInfo
  /** The site's own words about the request. */
  note?: string
  /** How long sites that use this API wait before they give up on a call. */
  patienceMs?: number
  /** It is for the desktop wallet, and is only checked here for being a retry. */
  signer?: 'desktop'
  /** A desktop wallet was there, and this choice of the user's gave the call to the phone. */
  routedBy?: PhoneChoice
  /** The digest of a Keychain call that names no account, by which it is known whichever account signs. */
  call?: string
  signingLink?: LinkDetails
  /** The row in Activity of the expired request that the user is sending again. */
  resends?: number
}

export interface Approval {
  account: string
  expiresAt?: number
  proof?: Proof
  plaintext?: string
  transaction?: string
  block?: number
  /** Nothing was signed: the page may now pass its call to the desktop wallet. */
  isForDesktop?: boolean
}

export type Outcome = { ok: true; approval: Approval } | { ok: false; failure: Failure; account?: string }

export const operationsOf = (task: Task): Operation[] =>
  task.type === 'broadcast' ? task.operations : task.type === 'transaction' ? task.transaction.operations : []

/** Also within texts, such as the JSON of an app action. */
export const withAccount = (operations: Operation[], account = SOMEONE) =>
  JSON.parse(JSON.stringify(operations).replaceAll(SOMEONE, account)) as Operation[]

const sketched = new WeakMap<Task, { account?: string; operations: Operation[] }>()

/** A request's operations or, for a draft, as much of them as is known before a node is read. */
export function plannedOperationsOf({ task, account }: Pick<Submission, 'task' | 'account'>): Operation[] {
  if (task.type !== 'draft' || !task.sketch || !('operations' in task.sketch)) return operationsOf(task)
  const known = sketched.get(task)
  if (known && known.account === account) return known.operations
  const operations = withAccount(task.sketch.operations, account)
  sketched.set(task, { account, operations })
  return operations
}

/** What a card can show under its details. Only a link's draft has all its ids. */
export const shownOperationsOf = (submission: Submission): Operation[] =>
  submission.signingLink ? plannedOperationsOf(submission) : operationsOf(submission.task)

/** Its call is to succeed only once a node shows it in a block, and is then told which. */
export const mustConfirm = (task: Task) => 'confirm' in task && task.confirm === true

export const isBroadcast = (call: { kind: Submission['kind'] }) => call.kind === 'broadcast'
