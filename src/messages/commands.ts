// What the extension's own pages may ask of the background.
import type { Failure } from './errors.ts'
import type { ActivityEntry, SessionRow } from './popup.ts'
import type { Operation } from './provider.ts'
import type { Service, Settings, Signer } from './settings.ts'

export type ShownSettings = Omit<Settings, 'services'> & { services: Omit<Service, 'secret'>[] }

interface Site {
  origin: string
}
interface Login extends Site {
  account: string
}

/** Every command of the popup, with what it takes and what it gives. */
export interface Commands {
  cancel(input: { id: string }): void
  cancelAll(input: { ids: string[] }): void
  resend(input: { orders: number[] }): void
  chooseAccount(input: Login): void
  name(input: { id: string; account: string }): void
  decide(input: { id: string; choice: 'send' | 'reuse'; bytes?: string; topic?: string }): void
  details(input: { id: string }): string
  pairAgain(input: Login & { id?: string }): void
  /** For Who has access. It answers once the request has ended, and succeeds only if a node shows it in a block. */
  undo(input: { account: string; operations: Operation[] }): { failure?: Failure }
  checkWallet(input: Login): void
  logout(input: Login): void
  logoutEverywhere(input: object): void
  diagnostics(input: object): string
  /** To what is sent, and to whom. */
  agree(input: object): void
  block(input: Site): void
  unblock(input: Site): void
  chooseSigner(input: Site & { signer: Signer }): void
  removeChoice(input: Site): void
  sessions(input: { filter: string; limit: number; first?: string }): {
    rows: SessionRow[]
    total: number
    stored: number
  }
  /** The newest page of payments and all other rows, newest first. The popup reads older payments by itself. */
  activity(input: object): ActivityEntry[]
  seenActivity(input: object): void
  seenRow(input: { order: number }): void
  clearActivity(input: object): void
  settings(input: object): ShownSettings
  /** With a `tokenNode` of null, that follows the Hive nodes again. */
  saveSettings(
    input: Partial<Omit<Settings, 'blocked' | 'services' | 'hasDesktopWallet' | 'choices' | 'tokenNode'>> & {
      tokenNode?: string | null
    },
  ): void
  testRelay(input: { relay: string }): { version: string; protocol: number; supported: boolean }
  /** For the guided check and the test of nodes, whose reads count against the same limit as all others. */
  askNode(input: { url: string; method: string; params: unknown }): { answer: unknown } | { fault: string }
  /** `replaces` is the account of the entry that was edited. An empty secret keeps that entry's. */
  saveService(input: Service & { replaces?: string }): void
  removeService(input: { account: string }): void
}

export type Command = keyof Commands
export type InputOf<Name extends Command> = Parameters<Commands[Name]>[0]
export type OutputOf<Name extends Command> = ReturnType<Commands[Name]>
