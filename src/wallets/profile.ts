import type { WalletTask } from '../has/requests.ts'
import type { Failure } from '../messages/errors.ts'

/** Returns a refusal, the task in another form that means the same, or nothing when it can go as it is. */
export type Precaution = (task: WalletTask, account: string) => WalletTask | Failure | undefined

export interface Profile {
  /** What its `auth_ack` looks like. */
  signs?: { grant: string; pok: boolean }
  /** Which requests must take turns: those of all accounts, of one account, or none. */
  queue: 'shared' | 'account' | 'none'
  /** The wait after an approved login or challenge, an expiry or a withdrawal. */
  pauseMs: number
  precautions: Precaution[]
  /** What only its published source says will fail, by the name of the card's warning. These are still sent. */
  doubts: Record<string, (task: WalletTask) => boolean>
  /** Whether it might publish this task in the name of an account whose request is still on its screen. */
  mixesAccounts?: (task: WalletTask) => boolean
  /** Whether it encrypts a transfer's memo that starts with #. Any other wallet is never sent one. */
  encryptsMemos?: boolean
  /** Whether it signs for 24 hours when the account needs a second signer. */
  awaitsCosigners?: boolean
  /** The `error` by which it tells a refusal from a failure. */
  refusalText?: string
}

export const broadcastIn = (task: WalletTask) => (task.type === 'broadcast' ? task.operations : [])

export const refuse =
  (reason: Failure['reason'], applies: (task: WalletTask, account: string) => unknown): Precaution =>
  (task, account) =>
    applies(task, account) ? { reason } : undefined

export const hasLineBreak = (task: WalletTask) => task.type === 'challenge' && /[\n\r]/.test(task.challenge)
