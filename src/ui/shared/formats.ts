import type { Argument } from '../../messages/popup.ts'

/** Numbers and dates follow the browser's locale, but never in another language than the sentence around them. */
export const localeFor = (language: string, browserLocale: string) =>
  browserLocale.split('-')[0] === language ? browserLocale : language

/** Making one takes far longer than using it. */
const numberFormats = new Map<string, Intl.NumberFormat>()

/** Given a string, Intl keeps every digit. */
function formatNumber(number: string, locale: string): string {
  const digits = /^-?(?:0|[1-9]\d*)(?:\.(\d{1,20}))?$/.exec(number)
  if (!digits) return number
  const decimals = digits[1]?.length ?? 0
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals }
  const format = numberFormats.get(`${locale} ${decimals}`) ?? new Intl.NumberFormat(locale, options)
  numberFormats.set(`${locale} ${decimals}`, format)
  return format.format(number as `${number}`)
}

export function formatValue(value: Exclude<Argument, string>, locale: string): string {
  if ('time' in value) return new Date(value.time).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })
  return [formatNumber(value.number, locale), value.unit].filter(Boolean).join(' ')
}
