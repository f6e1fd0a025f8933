import * as v from 'valibot'
import { isRecord } from '../messages/input.ts'
import type { Line } from './phrases.ts'

/** An app action in words. It is not `whole` when it has a field that the words leave out. */
export interface ActionDescription {
  lines: Line[]
  whole: boolean
}

export type Action = (payload: unknown, signer?: string) => ActionDescription | undefined

export const text = v.string()

/** It cannot pass for anything else in a sentence. */
export const name = v.pipe(text, v.regex(/^[\w.-]{1,64}$/))

/** `idle` names fields that change nothing, and so need no words. */
export const action =
  <Entries extends v.ObjectEntries>(
    entries: Entries,
    describe: (
      payload: v.InferOutput<v.ObjectSchema<Entries, undefined>>,
      signer?: string,
    ) => Line | Line[] | undefined,
    idle: string[] = [],
  ): Action =>
  (payload, signer) => {
    const parsed = v.safeParse(v.object(entries), payload)
    const lines = parsed.success && isRecord(payload) && describe(parsed.output, signer)
    return lines
      ? {
          lines: [lines].flat(),
          whole: Object.keys(payload).every((key) => Object.hasOwn(entries, key) || idle.includes(key)),
        }
      : undefined
  }

export const tableOf = (actions: Record<string, Action>) => new Map(Object.entries(actions))
