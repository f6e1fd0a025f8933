import type { Argument } from '../../messages/popup.ts'

/** Dates follow the browser's locale, but never in another language than the sentence around them. */
export const localeFor = (language: string, browserLocale: string) =>
  browserLocale.split('-')[0] === language ? browserLocale : language

/**
 * A number keeps the chain's decimal point in every language, as on the phone and the site. Thousands are set apart with
 * commas only in English: elsewhere a comma could be read as the decimal sign.
 */
function formatNumber(number: string, locale: string): string {
  const [, whole, decimals = ''] = /^(-?(?:0|[1-9]\d{0,59}))(\.\d+)?$/.exec(number) ?? []
  return whole ? whole.replace(/\B(?=(\d{3}){1,20}$)/g, locale.startsWith('en') ? ',' : '\u202F') + decimals : number
}

export function formatCountdown(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000))
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
}

export function formatValue(value: Exclude<Argument, string>, locale: string): string {
  if ('time' in value) return new Date(value.time).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })
  return [formatNumber(value.number, locale), value.unit].filter(Boolean).join(' ')
}
