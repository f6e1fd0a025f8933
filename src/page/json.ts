// JSON.stringify heeds whatever a page has put on Array.prototype or Object.prototype, and quietly turns NaN into null.
import { MAX_DEPTH } from '../messages/limits.ts'
import { NOT_JSON } from '../messages/page.ts'
import { apply, getPrototypeOf, hasOwn, isArray, keys, stringify } from './builtins.ts'

const { prototype: objectPrototype } = Object
const { prototype: datePrototype } = Date
const { toISOString } = datePrototype

interface Path {
  value: object
  depth: number
  parent: Path | undefined
}

/** A value's own or its class's `toJSON` is meant. One that every array or object inherits is not. */
function ownForm(value: Record<string, unknown>): unknown {
  if (getPrototypeOf(value) === datePrototype) return apply(toISOString, value, [])
  const { toJSON } = value
  const isMeant = hasOwn(value, 'toJSON') || (!isArray(value) && toJSON !== (objectPrototype as typeof value).toJSON)
  return isMeant && typeof toJSON === 'function' ? apply(toJSON, value, []) : value
}

function write(given: unknown, parent?: Path): string {
  const value = typeof given === 'object' && given ? ownForm(given as Record<string, unknown>) : given
  const type = typeof value
  if (value == null) return 'null'
  if (type === 'string' || type === 'boolean' || (type === 'number' && (value as number) * 0 === 0))
    return stringify(value)
  let isLossy = type !== 'object'
  for (let path = parent; path; path = path.parent) isLossy ||= path.value === value
  if (isLossy) return `"${NOT_JSON}"`
  const path = { value, parent, depth: parent ? parent.depth + 1 : 1 }
  // Deep enough for the background to refuse it.
  if (path.depth > MAX_DEPTH) return '[]'
  const names = isArray(value) ? undefined : keys(value)
  let json = ''
  for (let at = 0; at < (names ?? (value as unknown[])).length; at++) {
    const item = (value as Record<string, unknown>)[names ? (names[at] as string) : at]
    if (!names || item !== undefined)
      json += (json && ',') + (names ? `${stringify(names[at])}:` : '') + write(item, path)
  }
  return names ? `{${json}}` : `[${json}]`
}

export function toJson(value: unknown): string {
  try {
    return write(value)
  } catch {
    return `"${NOT_JSON}"`
  }
}
