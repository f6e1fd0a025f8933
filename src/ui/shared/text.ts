import type { Browser } from 'webextension-polyfill'
import type english from '../../../public/_locales/en/messages.json'
import type { Failure } from '../../messages/errors.ts'
import { CHECK_ORIGIN, LINK_ORIGIN, withoutContainer } from '../../messages/origins.ts'
import type { Argument, Phrase } from '../../messages/popup.ts'
import { formatValue, localeFor } from './formats.ts'
import { reworded } from './rewording.ts'

// The notice uses this file inside pages, where the polyfill would be most of what it loads.
declare const chrome: Pick<Browser, 'i18n'>

export type MessageName = keyof typeof english

export const t = (name: MessageName, ...args: string[]) => chrome.i18n.getMessage(name, args)

export const siteName = (origin: string) =>
  origin === CHECK_ORIGIN ? t('checkTitle') : origin === LINK_ORIGIN ? t('signingLinks') : withoutContainer(origin)

const HIDDEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\p{Noncharacter_Code_Point}]/u
/** Joiners and selectors are part of an emoji, or of a word in these scripts, and there they hide or reorder nothing. */
const PART_OF_TEXT = new RegExp(
  String.raw`(\p{RGI_Emoji}|\uFE0F|(?<=[\p{sc=Arab}\p{sc=Deva}\p{sc=Beng}])[\u200C\u200D])|${HIDDEN.source}`,
  'gv',
)

const spelt = (character: string) => `⟨U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}⟩`

/** Spells out control and direction characters, with which a page could make a text read as something else. */
export const visible = (text: string) =>
  HIDDEN.test(text) ? text.replace(PART_OF_TEXT, (found, kept?: string) => kept ?? spelt(found)) : text

export const visibleLines = (text: string) => text.split('\n').map(visible).join('\n')

/** Counts long runs of blank lines or spaces in words. They would push what follows them out of sight. */
export const withoutGaps = (text: string) =>
  text
    .replace(/[\p{Zs}\u2800]{40,}/gu, (run) => ` ⟨${t('spaceCount', String(run.length))}⟩ `)
    .replace(
      /\n(?:[\p{Zs}\u2800]*\n){2,}/gu,
      (run) => `\n⟨${t('blankLineCount', String(run.split('\n').length - 2))}⟩\n`,
    )

const locale = localeFor(t('language'), chrome.i18n.getUILanguage())

// Making one takes far longer than using it, and a list uses them for every row.
const clocks = new Intl.DateTimeFormat(locale, { timeStyle: 'short' })
const days = new Intl.DateTimeFormat(locale, { dateStyle: 'long' })

export function formatArgument(arg: Argument, tone?: Phrase['tone']): string {
  const text = typeof arg === 'string' ? arg : formatValue(arg, locale)
  return withoutGaps(tone === 'raw' ? visibleLines(text) : visible(text))
}

export function phrase(line: Phrase): string {
  const { key, args = [], tone } = reworded(line)
  return t(key as MessageName, ...args.map((arg) => formatArgument(arg, tone)))
}

/** For a form: the advice for the field at fault, or else the reason. */
export function explain({ reason, detail }: Failure): string {
  const field = reason === 'invalid' && /^\w+/.exec(detail ?? '')?.[0]
  return (field && t(`invalid_${field}` as MessageName)) || t(`reason_${reason}`)
}

export const adviceFor = ({ reason }: Failure) => t(`advice_${reason}` as MessageName)

export const formatCount = (count: number) => formatValue({ number: String(count) }, locale)

export const formatTime = (time: number) => formatValue({ time }, locale)

/** "Today", "Yesterday" or the date. */
export function formatDay(epochMs: number): string {
  const midnightOf = (time: number) => new Date(time).setHours(0, 0, 0, 0)
  const daysAgo = Math.round((midnightOf(Date.now()) - midnightOf(epochMs)) / 86_400_000)
  return daysAgo === 0 ? t('today') : daysAgo === 1 ? t('yesterday') : days.format(epochMs)
}

export const formatClock = (epochMs: number) => clocks.format(epochMs)

/** The time of day, with its date if that is not today. */
export const formatMoment = (epochMs: number) =>
  new Date(epochMs).toDateString() === new Date().toDateString() ? formatClock(epochMs) : formatTime(epochMs)

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const

/** Rounded down, so that nobody thinks that there is more time than there is. */
export function formatTimeLeft(epochMs: number): string {
  const left = Math.max(0, epochMs - Date.now())
  const [unit, ms] = UNITS.find(([, ms]) => left >= 2 * ms) ?? UNITS[2]
  return new Intl.RelativeTimeFormat(locale).format(Math.floor(left / ms), unit)
}

/** Rounded up to the minute. */
export const formatDeadline = (epochMs: number) => formatMoment(Math.ceil(epochMs / 60_000) * 60_000)
