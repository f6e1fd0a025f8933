// The kinds of value in operations. Another spelling is taken and written one way; another meaning is never guessed.
import * as v from 'valibot'
import { isRecord, text, tryJson } from '../../messages/input.ts'
import { isAccountName } from '../account-name.ts'
import { readAsset, unitsOf, withDecimals } from './amounts.ts'
import { isPublicKey } from '../signing/signature.ts'

export const read = <Schema extends v.GenericSchema>(convert: (value: unknown) => unknown, schema: Schema) =>
  v.pipe(v.unknown(), v.transform(convert), schema)

function toInteger(value: unknown): unknown {
  const digits =
    typeof value === 'number' || typeof value === 'string' ? /^(-?)([\d.]+)$/.exec(String(value).trim()) : null
  const whole = digits?.[2] && withDecimals(digits[2], 0)
  return whole ? Number(digits[1] + whole) + 0 : value
}

export const integer = (least: number, most: number) =>
  read(
    toInteger,
    v.custom<number>(
      (value) => typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most,
      `must be a whole number from ${least} to ${most}`,
    ),
  )

const BOOLEANS = new Map<unknown, boolean>([
  ['true', true],
  ['false', false],
  [1, true],
  [0, false],
])

export const yesOrNo = read((value) => BOOLEANS.get(value) ?? value, v.boolean('must be true or false'))

export const account = v.pipe(text, v.check(isAccountName, 'must be a Hive account name'))

export const accountOrNone = v.union([v.literal(''), account], "must be an account name or ''")

/** A lone surrogate has no UTF-8 form, so wallets would not agree on the bytes. */
export const unicode = v.pipe(
  text,
  v.check((value) => value.isWellFormed(), 'must be well-formed Unicode'),
)

export const upTo = (bytes: number) => v.pipe(unicode, v.maxBytes(bytes, `must be at most ${bytes} bytes`))

export const filled = (schema: v.GenericSchema<string>) => v.pipe(schema, v.nonEmpty('must not be empty'))

export const jsonString = v.pipe(
  unicode,
  v.check((value) => tryJson(value) !== undefined, 'must be JSON'),
)

export const metadata = v.union([v.literal(''), jsonString], "must be JSON or ''")

/** A witness stops signing with this one. */
const NULL_KEY = 'STM1111111111111111111111111111111114T1Anm'

export const publicKey = v.pipe(
  text,
  v.trim(),
  v.check((key) => key === NULL_KEY || isPublicKey(key.replace(/^TST/, 'STM')), 'must be a public key'),
)

/** The chain's last moment overflows to this, and means never. */
const NEVER = '1969-12-31T23:59:59'

/** Nodes read no later date than a signed 32-bit number holds. */
const LATEST = '2038-01-19T03:14:07'

export const date = v.pipe(
  text,
  v.regex(/^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?Z?)?$/, 'must look like 2030-01-31T00:00:00'),
  v.transform((value) => `${value}T00:00:00`.slice(0, 19)),
  v.check(
    (value) => value >= NEVER && value <= LATEST && new Date(`${value}Z`).toJSON()?.startsWith(value),
    'must be a date from 1970 to January 2038',
  ),
)

/** An amount of one of these assets, such as '1.500 HIVE'. */
export const asset = (symbols: string, least = 0n, most = 2n ** 63n - 1n) =>
  v.pipe(
    read(
      (value) => readAsset(value, symbols) ?? null,
      v.string(`must be an amount of ${symbols}, with no rounding needed`),
    ),
    v.check((amount) => unitsOf(amount) >= least, 'must be above zero'),
    v.check((amount) => unitsOf(amount) <= most, 'is too large'),
  )

export const listOf = <Item extends v.GenericSchema>(item: Item, most: number) =>
  v.pipe(v.array(item, 'must be an array'), v.maxLength(most, `must have at most ${most} entries`))

/** The chain checks a signature against sets sorted by bytes, which for names and Base58 keys is ASCII order. */
const rising = (a: string | number, b: string | number) => (a < b ? -1 : 1)

export const setOf = <Item extends string | number>(item: v.GenericSchema<unknown, Item>, most: number) =>
  v.pipe(
    v.array(item, 'must be an array'),
    v.transform((items) => [...new Set(items)].sort(rising)),
    v.maxLength(most, `must have at most ${most} entries`),
  )

export const sortedBy = <Item>(item: v.GenericSchema<unknown, Item>, nameOf: (item: Item) => string, most: number) =>
  v.pipe(
    listOf(item, most),
    v.check((items) => new Set(items.map(nameOf)).size === items.length, 'must not list anyone twice'),
    v.transform((items) => items.toSorted((a, b) => rising(nameOf(a), nameOf(b)))),
  )

/** The value of an extension, which libraries write as a pair or an object, by its number or its name. */
export const extension = <Schema extends v.GenericSchema>(tag: number, name: string, schema: Schema) =>
  read((given) => {
    const [type, value] = Array.isArray(given) ? (given as unknown[]) : isRecord(given) ? [given.type, given.value] : []
    return type === tag || type === name ? value : null
  }, schema)
