import { containersIn, isRecord } from '../../../messages/input.ts'
import type { Movement } from '../../../messages/movement.ts'

/** A movement as a table gives it. Its payer is the operation's actor, unless it names another. */
export type Part = Omit<Movement, 'via' | 'from'> & Partial<Pick<Movement, 'via' | 'from'>>

export type Fields = Record<string, unknown>

export const textIn = (value: unknown) => (typeof value === 'string' && value ? value : undefined)

/** The apps trim a name, and some take it in any letter case. */
export const nameIn = (value: unknown) => textIn(textIn(value)?.trim().toLowerCase())

export const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

export const recordsIn = (value: unknown) => listIn(value).filter(isRecord)

/** The apps also read exponents and hexadecimal. Such an amount counts as not given. */
export function decimalIn(value: unknown): string | undefined {
  const written = typeof value === 'number' ? String(value) : textIn(value)
  return written && /^\d{1,30}(?:\.\d{1,20})?$/.test(written) ? written : undefined
}

/** An action that we have no row for, or one of its fields, may pay whoever it names. */
export function withOtherReceivers(known: Part[], action: unknown, fields: string[]): Part[] {
  const named = new Set(known.map(({ to }) => to))
  const others = [...containersIn(action)].flatMap(([one]) =>
    fields.flatMap((field): Part[] => {
      if (!isRecord(one) || one.toType === 'contract') return []
      const [to, asset, amount] = [
        nameIn(one[field]),
        textIn(one.symbol ?? one.token),
        decimalIn(one.quantity ?? one.qty),
      ]
      return to && !named.has(to) ? [{ kind: 'paid', to, asset, amount }] : []
    }),
  )
  return [...known, ...others]
}
