import * as v from 'valibot'
import { FailureError } from './errors.ts'
import { MAX_CALL_BYTES, MAX_DEPTH } from './limits.ts'
import { NOT_JSON } from './page.ts'

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** The parsed value, or undefined when the text is not JSON. */
export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** Every object and array within a value, with its depth. Not recursive, so no input can overflow the stack. */
export function* containersIn(root: unknown): Generator<[container: object, depth: number]> {
  const stack: [unknown, number][] = [[root, 1]]
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [value, depth] = next
    if (typeof value !== 'object' || value === null) continue
    yield [value, depth]
    for (const child of Object.values(value)) if (typeof child === 'object') stack.push([child, depth + 1])
  }
}

export function assertFits(json: string): void {
  // One UTF-16 unit takes three bytes at most, so short texts need no encoding.
  if (json.length * 3 <= MAX_CALL_BYTES) return
  if (new TextEncoder().encode(json).length > MAX_CALL_BYTES) throw new FailureError('tooLarge')
}

export function assertShallow(value: unknown): void {
  for (const [, depth] of containersIn(value)) if (depth > MAX_DEPTH) throw new FailureError('tooLarge')
}

function assertAllJson(root: object): void {
  for (const [container] of containersIn(root)) {
    const [field] = Object.entries(container).find(([, value]) => value === NOT_JSON) ?? []
    if (field) throw new FailureError('invalid', `${/^\d+$/.test(field) ? `item ${field}` : field} must be JSON data.`)
  }
}

/** Reads the JSON arguments of a page's call, within the size and depth limits. */
export function readArguments(json: string): unknown {
  assertFits(json)
  const value = tryJson(json)
  if (value === undefined) throw new FailureError('invalid', 'options must be JSON data.')
  assertShallow(value)
  if (json.includes(NOT_JSON)) assertAllJson({ options: value })
  return value
}

/** Validates a value, or fails with `invalid_input` naming the field. */
export function parseInput<Schema extends v.GenericSchema>(schema: Schema, value: unknown, name?: string) {
  const parsed = v.safeParse(schema, value, { abortEarly: true })
  if (parsed.success) return parsed.output
  const [issue] = parsed.issues
  const field = [name, v.getDotPath(issue)].filter(Boolean).join('.') || 'options'
  throw new FailureError(
    'invalid',
    `${field} ${issue.received === 'undefined' && issue.path?.at(-1)?.value === undefined ? 'is required' : issue.message}.`,
  )
}

export const text = v.string('must be a string')
export const filledText = v.pipe(text, v.nonEmpty('must not be empty'))
export const flag = v.boolean('must be true or false')

/** Unlike valibot's own object schemas, this refuses arrays and passes the value on untouched. */
export const plainObject = v.custom<Record<string, unknown>>(isRecord, 'must be an object')

export const fields = <Entries extends v.ObjectEntries>(entries: Entries) => v.pipe(plainObject, v.object(entries))

/** One of a few words, in any letter case. */
export const word = <const Words extends string[]>(words: Words) =>
  v.pipe(text, v.toLowerCase(), v.picklist(words, `must be one of: ${words.join(', ')}`))
