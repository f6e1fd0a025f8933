import * as v from 'valibot'
import { isRecord, parseInput, plainObject } from '../../messages/input.ts'
import { read } from './values.ts'

type Body = Record<string, unknown>

/** Names from before Hive, or from before its hard fork 24, that sites and Keychain's own docs still use. */
const OLD_NAMES = new Map(
  Object.entries({
    percent_steem_dollars: 'percent_hbd',
    percent_hive_dollars: 'percent_hbd',
    reward_steem: 'reward_hive',
    reward_sbd: 'reward_hbd',
    steem_amount: 'hive_amount',
    sbd_amount: 'hbd_amount',
    sbd_interest_rate: 'hbd_interest_rate',
  }),
)

/** The chain reads these as empty when they are missing. Wallets do not. */
const LISTS = ['extensions', 'required_auths', 'required_posting_auths', 'account_auths', 'key_auths'] as const
const TEXTS = ['memo', 'title', 'parent_author', 'json_metadata', 'posting_json_metadata', 'json_meta'] as const

export type EmptyIfMissing = (typeof LISTS | typeof TEXTS)[number]

const isIn = (names: readonly string[], name: string) => names.includes(name)

/** A field that the chain does not have, and the object that it came in. */
export interface Stray {
  holder: Body
  name: string
  value: unknown
}

/** Schemas cannot return two things, so the one parse that is running gathers them here. */
let strays: Stray[] = []

export const presentNameOf = (field: string) => OLD_NAMES.get(field) ?? field

/** Gives each field its present name. Where both names are given and differ, neither is taken. */
export function renamed(body: Body): Body {
  const fields = new Map(Object.entries(body))
  for (const [name, value] of fields) {
    const present = OLD_NAMES.get(name)
    if (!present) continue
    fields.delete(name)
    const other = fields.get(present) ?? value
    fields.set(present, other === value ? value : [other, value])
  }
  return Object.fromEntries(fields)
}

type Fields<Entries extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Entries, undefined>>

export type Struct<Entries extends v.ObjectEntries> = v.GenericSchema<unknown, Fields<Entries>> & { entries: Entries }

/** An object with these fields, in this order. */
export function struct<Entries extends v.ObjectEntries>(entries: Entries): Struct<Entries> {
  const isStray = ([name, value]: [string, unknown]) =>
    !Object.hasOwn(entries, name) && value !== null && !(name === 'extensions' && Array.isArray(value) && !value[0])

  function complete(given: unknown): unknown {
    if (!isRecord(given)) return given
    const body = renamed(given)
    // A stray field may be a missing one under another name, and then no default may take its place.
    const mayDefault = !Object.entries(body).some(isStray)
    for (const name in entries) body[name] ??= isIn(LISTS, name) ? [] : mayDefault && isIn(TEXTS, name) ? '' : undefined
    return body
  }

  function setStraysAside(body: Body) {
    const holder: Body = {}
    for (const name in entries) if (body[name] !== undefined) holder[name] = body[name]
    for (const [name, value] of Object.entries(body).filter(isStray)) strays.push({ holder, name, value })
    return holder as Fields<Entries>
  }

  const schema = v.pipe(
    read(complete, plainObject),
    v.looseObject(entries),
    v.transform((body) => setStraysAside(body)),
  )
  return { ...schema, entries }
}

/** The fields of a struct. A pipe keeps the properties of its first schema, so this holds for one with rules too. */
export const entriesOf = (schema: object) => (schema as { entries: v.ObjectEntries }).entries

/** Parses a value made of structs. The result has no stray field: those are listed beside it. */
export function parseStructs<Schema extends v.GenericSchema>(schema: Schema, value: unknown, name?: string) {
  strays = []
  return { parsed: parseInput(schema, value, name), strays }
}
