import * as v from 'valibot'
import type { AccountFingerprint } from '../../hive/fingerprints/account.ts'
import type { Nodes } from '../../hive/nodes/client.ts'
import { parseInput } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import type { Facts, Sketch, Task } from '../../messages/task.ts'

export interface Built {
  operations: Operation[]
  facts?: Facts
}

/** A broadcast, before its account is known. */
export interface Recipe {
  /** Defaults to the key that the operations need. */
  keyType?: 'posting' | 'active'
  /** It reads state of the account that it also changes. */
  serial?: boolean
  note?: string
  /** What to say of it until it is complete, where `build` would mislead. */
  sketch?: Sketch
  /** The operations. Where `complete` must ask a node first, they are only checked and described. */
  build(account: string): Operation[]
  complete?(account: string, nodes: Nodes, expected?: AccountFingerprint): Promise<Built>
}

export interface Signing {
  task: Extract<Task, { type: 'challenge' | 'decrypt' | 'transaction' }>
  note?: string
}

/** One row of the table of Keychain's methods. */
export interface Method {
  /** The `type` in a reply's `data`. */
  type: string
  /** The names of the arguments before the callback, and after it. */
  before: string[]
  after: string[]
  /** `imageBytes` is the size of an image whose checksum stands in its place. */
  read(
    data: Record<string, unknown>,
    imageBytes?: number,
  ): { values: Record<string, unknown>; action: Recipe | Signing }
  /** Fields that Keychain adds to a reply's `data`. */
  extraData?: object
  /** A broadcast's `result`, where it is not the usual one. */
  result?(transaction: string): unknown
}

export const words = (list: string) => list.split(' ').filter(Boolean)

/** The order of `entries` is the order of the arguments between the username and the callback. */
export function method<Entries extends v.ObjectEntries>(
  type: string,
  entries: Entries,
  act: (values: v.InferOutput<v.ObjectSchema<Entries, undefined>>, imageBytes?: number) => Recipe | Signing,
  { after = 'rpc', ...rest }: { after?: string } & Pick<Method, 'extraData' | 'result'> = {},
): Method {
  return {
    ...rest,
    type,
    before: ['username', ...Object.keys(entries).filter((name) => !words(after).includes(name))],
    after: words(after),
    read(data, imageBytes) {
      const values = parseInput(v.object(entries), data)
      return { values, action: act(values, imageBytes) }
    },
  }
}

/** The common case: one operation that needs nothing but the account. */
export const single = (name: string, body: (account: string) => Operation[1]): Recipe => ({
  build: (account) => [[name, body(account)]],
})
