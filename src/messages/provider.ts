/** The contract with dApps. It may grow, but never change. */

export type KeyType = 'posting' | 'active' | 'memo'
export type Operation = [name: string, body: Record<string, unknown>]

/** An operation as libraries type it: a pair, which dhive writes as an object, or wax's `{ type, value }`. */
export type OperationInput = { readonly 0: string | number; readonly 1: object } | { type: string; value: object }

export interface Session {
  account: string
  /** Epoch milliseconds. */
  expiresAt: number
}

export interface Proof {
  challenge: string
  signature: string
  publicKey: string
  keyType: KeyType
}

export interface Call {
  /** Defaults to the site's latest login. */
  account?: string
  signal?: AbortSignal
}

export interface AppInfo {
  name?: string
  description?: string
  icon?: string
}

export interface LoginOptions extends Call {
  app?: AppInfo
  /** Text to sign in the same approval. */
  challenge?: string
  /** Defaults to 'posting'. */
  keyType?: KeyType
  /** Pair again although a session is live. */
  fresh?: boolean
}

export interface BroadcastOptions extends Call {
  operations: readonly OperationInput[]
  /** Defaults to the key that the operations need. */
  keyType?: 'posting' | 'active'
  /** Resolve only once a Hive node reports the transaction in a block. */
  confirm?: boolean
}

export interface Transaction {
  ref_block_num: number
  ref_block_prefix: number
  /** In UTC, as in 2030-01-31T00:00:00. */
  expiration: string
  operations: Operation[]
  extensions?: []
  signatures?: string[]
}

export interface SignTransactionOptions extends Call {
  transaction: Transaction
  /** Defaults to the key that the operations need. */
  keyType?: 'posting' | 'active'
}

export interface SignedTransaction {
  account: string
  /** As it was signed, with the new signature after any that it had. */
  transaction: Required<Transaction>
  signature: string
  publicKey: string
}

export interface RequestUpdate {
  id: string
  kind: 'login' | 'challenge' | 'decrypt' | 'broadcast' | 'transaction'
  account?: string
  status: 'queued' | 'scanning' | 'pending' | 'approved' | 'rejected' | 'expired' | 'cancelled' | 'failed'
  expiresAt?: number
}

export interface HiveAuth {
  readonly version: string
  login(options?: string | LoginOptions): Promise<Session & { proof?: Proof }>
  /** With no account, ends all of this site's sessions. */
  logout(account?: string): Promise<void>
  /** This site's live sessions, latest login first. */
  getSessions(): Promise<Session[]>
  signChallenge(options: Call & { challenge: string; keyType?: KeyType }): Promise<Proof & { account: string }>
  decryptMemo(options: Call & { memo: string; keyType?: KeyType }): Promise<{ account: string; plaintext: string }>
  broadcast(options: BroadcastOptions): Promise<{ account: string; id: string; block?: number }>
  /** Signs without broadcasting. Only Keychain Mobile can, and the user must first agree in the popup. */
  signTransaction(options: SignTransactionOptions): Promise<SignedTransaction>
  on(event: 'sessions', listener: (sessions: Session[]) => void): () => void
  on(event: 'request', listener: (update: RequestUpdate) => void): () => void
}

export type ErrorCode =
  | 'rejected'
  | 'cancelled'
  | 'expired'
  | 'not_logged_in'
  | 'invalid_input'
  | 'too_large'
  | 'rate_limited'
  | 'blocked'
  | 'unsupported'
  | 'relay_unreachable'
  | 'relay_error'
  | 'wallet_error'
  | 'bad_reply'
  | 'node_error'
  | 'disconnected'

export interface HiveAuthError extends Error {
  name: 'HiveAuthError'
  code: ErrorCode
  /** Set on a failed broadcast. False only when a retry cannot spend twice. */
  mayHaveBroadcast?: boolean
}
