// One run of the check: what it has found, and how it talks to the user.
import type { ShownSettings } from '../../messages/commands.ts'
import type { Phrase } from '../../messages/popup.ts'
import type { WalletName } from '../../messages/task.ts'
import type { NodeHealth } from '../shared/node-health.ts'
import type { MessageName } from '../shared/text.ts'
import type { Called } from './calls.ts'

export const STEP_NAMES = [
  'relay',
  'nodes',
  'pair',
  'wallet',
  'sign',
  'refuse',
  'reconnect',
  'lines',
  'image',
  'transaction',
  'broadcast',
  'active',
] as const
export type StepName = (typeof STEP_NAMES)[number]

/** Each has its advice. */
export type Problem =
  | 'noRelay'
  | 'newerRelay'
  | 'relayFault'
  | 'weakNodes'
  | 'noNodes'
  | 'notPaired'
  | 'otherWallet'
  | 'silent'
  | 'refused'
  | 'walletFailed'
  | 'badReply'
  | 'wrongKey'
  | 'noPostingKey'
  | 'noActiveKey'
  | 'wrongActiveKey'
  | 'approvedInstead'
  | 'refusalUnclear'
  | 'refusalSilent'
  | 'tooQuick'
  | 'lostOnReconnect'
  | 'signsText'
  | 'notBroadcast'
  | 'notInBlock'
  | 'extension'

export interface Result {
  /** `cannot` is for what this wallet is never sent. */
  is: 'passed' | 'failed' | 'skipped' | 'cannot'
  problem?: Problem
  /** The code of the error that a site would have had. */
  code?: string
  notes?: Phrase[]
  /** The signature was good, and by an account that holds this one's authority. */
  isBorrowed?: boolean
  ms?: number
}

export const APPS = ['keychain', 'hiveauth', 'other'] as const

export interface Run {
  account: string
  mayBroadcast: boolean
  isStopped?: boolean
  settings: ShownSettings
  results: Partial<Record<StepName, Result>>
  relay?: { version?: string; protocol?: number; connectMs?: number; roundTripMs?: number }
  nodes?: NodeHealth[]
  said?: (typeof APPS)[number]
  recognised?: WalletName
  frames: { step: StepName; shape: string }[]
}

/** What a step may do. */
export interface Guide {
  call<Value>(method: string, options: unknown): Promise<Called<Value>>
  /** Shows a button for each choice, and gives the one that is pressed. */
  choose<Choice extends 'send' | 'skip' | (typeof APPS)[number]>(choices: readonly Choice[]): Promise<Choice>
  /** Replaces the step's instruction. */
  say(message: MessageName): void
  hear(text: string): void
}
