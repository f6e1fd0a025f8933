// Keychain's argument types, read as leniently as is safe: another spelling is taken, another meaning is never guessed.
import * as v from 'valibot'
import { isPublicKey } from '../../hive/signature.ts'
import { assertShallow, text, tryJson } from '../../messages/input.ts'

/** dApps pass null, undefined and '' alike for an argument that they leave out. */
export const orElse = <Schema extends v.GenericSchema, const Default>(schema: Schema, fallback: Default) =>
  v.optional(
    v.pipe(
      v.unknown(),
      v.transform((value) => (value === '' ? null : value)),
      v.nullable(schema),
      v.transform((value) => value ?? fallback),
    ),
    null,
  )

const read = <Schema extends v.GenericSchema>(convert: (value: unknown) => unknown, schema: Schema) =>
  v.pipe(v.unknown(), v.transform(convert), schema)

export const integer = (least: number, most: number) =>
  read(
    (value) => (typeof value === 'string' && /^-?\d+$/.test(value.trim()) ? Number(value) : value),
    v.custom<number>(
      (value) => typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most,
      `must be a whole number from ${least} to ${most}`,
    ),
  )

export const toBoolean = (value: unknown) => (value === 'true' ? true : value === 'false' ? false : value)

export const yesOrNo = read(toBoolean, v.boolean('must be true or false'))

export const decimal = read(
  (value) => (typeof value === 'number' ? String(value) : value),
  v.pipe(text, v.trim(), v.regex(/^\d{1,20}(\.\d+)?$/, 'must be a plain decimal number, such as 1.500')),
)

/** Pads to exactly this many decimals. Undefined when that would take rounding, since money is never rounded. */
export function withDecimals(amount: string, decimals: number): string | undefined {
  const [whole = '', fraction = ''] = amount.split('.')
  const needed = fraction.replace(/0+$/, '')
  return needed.length > decimals ? undefined : `${BigInt(whole)}.${needed.padEnd(decimals, '0')}`
}

export const amount = v.pipe(
  decimal,
  v.transform((value) => withDecimals(value, 3)),
  v.string('must have at most 3 decimals'),
)

export const symbol = <const Symbols extends string[]>(symbols: Symbols) =>
  v.pipe(text, v.trim(), v.toUpperCase(), v.picklist(symbols, `must be one of: ${symbols.join(', ')}`))

export const currency = symbol(['HIVE', 'HBD', 'TESTS', 'TBD'])

export const publicKey = v.pipe(text, v.trim(), v.check(isPublicKey, 'must be a public key'))

/** A value, or its JSON text. */
export const json = <Schema extends v.GenericSchema>(schema: Schema) =>
  read((value) => {
    const parsed = typeof value === 'string' ? (tryJson(value) ?? value) : value
    assertShallow(parsed)
    return parsed
  }, schema)

/** JSON text, passed on as it is, or a value to make it from. */
export const jsonText = read((value) => (typeof value === 'object' && value ? JSON.stringify(value) : value), text)

export const date = v.pipe(
  text,
  v.regex(/^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?Z?)?$/, 'must look like 2030-01-31T00:00:00'),
  v.transform((value) => `${value}T00:00:00`.slice(0, 19)),
)
