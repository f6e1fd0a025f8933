import { isRecord, tryJson } from '../../messages/input.ts'

const MOST_FIELDS = 12

function flatten(value: unknown, path: string[]): [name: string, value: string][] {
  if (isRecord(value) && Object.keys(value).length > 0)
    return Object.entries(value).flatMap(([name, inner]) => flatten(inner, [...path, name]))
  const only: unknown = Array.isArray(value) && value.length === 1 ? value[0] : value
  return [[path.join(' › '), typeof only === 'string' ? only : JSON.stringify(only)]]
}

const withoutSpaces = (text: string) => text.replace(/\s/g, '')

/** A login text's fields, if it is JSON and they say all of it. Parsing would hide a repeated key or round a long number. */
export function fieldsOf(text: string) {
  const parsed = tryJson(text)
  if (!isRecord(parsed) || withoutSpaces(JSON.stringify(parsed)) !== withoutSpaces(text)) return undefined
  const fields = flatten(parsed, [])
  return fields.length <= MOST_FIELDS ? fields : undefined
}
