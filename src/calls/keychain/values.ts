// Keychain's argument types, read as leniently as is safe: another spelling is taken, another meaning is never guessed.
import * as v from 'valibot'
import { shortestDecimal, withDecimals } from '../../hive/operations/amounts.ts'
import { read } from '../../hive/operations/values.ts'
import { assertShallow, text, tryJson } from '../../messages/input.ts'

export { date, integer, publicKey, yesOrNo } from '../../hive/operations/values.ts'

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

/** JavaScript prints a number under a millionth with an exponent. */
const plainly = (value: number) => (/e-/.test(String(value)) ? shortestDecimal(value.toFixed(22)) : String(value))

export const decimal = read(
  (value) => (typeof value === 'number' ? plainly(value) : value),
  v.pipe(text, v.trim(), v.regex(/^\d{1,20}(\.\d+)?$/, 'must be a plain decimal number, such as 1.500')),
)

export const amount = v.pipe(
  decimal,
  v.transform((value) => withDecimals(value, 3)),
  v.string('must have at most 3 decimals'),
)

/** Each token has decimals of its own, so none are added. */
export const quantity = v.pipe(
  decimal,
  v.transform((value) => (/\.\d{9}/.test(value) ? withDecimals(value, 8)?.replace(/\.?0{1,8}$/, '') : value)),
  v.string('must have at most 8 decimals'),
)

export const symbol = <const Symbols extends string[]>(symbols: Symbols) =>
  v.pipe(text, v.trim(), v.toUpperCase(), v.picklist(symbols, `must be one of: ${symbols.join(', ')}`))

export const currency = symbol(['HIVE', 'HBD', 'TESTS', 'TBD'])

/** A value, or its JSON text. */
export const json = <Schema extends v.GenericSchema>(schema: Schema) =>
  read((value) => {
    const parsed = typeof value === 'string' ? (tryJson(value) ?? value) : value
    assertShallow(parsed)
    return parsed
  }, schema)

/** JSON text, passed on as it is, or a value to make it from. */
export const jsonText = read((value) => (typeof value === 'object' && value ? JSON.stringify(value) : value), text)
