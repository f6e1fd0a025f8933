import type { WalletName } from '../messages/task.ts'

export interface StoredSession {
  origin: string
  account: string
  key: string
  token?: string
  relay: string
  mode: 'qr' | 'service'
  wallet: WalletName
  expiresAt: number
  /** Higher for a later login. A counter, since the clock can be set back. */
  order: number
  /** Whether the user trusts its wallet to encrypt a memo, or the chain has shown that it does not. */
  memos?: 'trusted' | 'published'
}
