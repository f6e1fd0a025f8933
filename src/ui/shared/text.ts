import browser from 'webextension-polyfill'
import type english from '../../../public/_locales/en/messages.json'
import type { Failure } from '../../messages/errors.ts'
import type { Phrase } from '../../messages/popup.ts'
import { formatValue, localeFor } from './formats.ts'

export type MessageName = keyof typeof english

export const t = (name: MessageName, ...args: string[]) => browser.i18n.getMessage(name, args)

const HIDDEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu
/** Picks an emoji's coloured form. It is too common to spell out, and it cannot hide or reorder anything. */
const EMOJI_STYLE = '\uFE0F'

/** Spells out control and direction characters, with which a page could make a text read as something else. */
export const visible = (text: string) =>
  text.replace(HIDDEN, (character) =>
    character === EMOJI_STYLE
      ? character
      : `⟨U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}⟩`,
  )

export const visibleLines = (text: string) => text.split('\n').map(visible).join('\n')

const locale = localeFor(t('language'), browser.i18n.getUILanguage())

export function phrase({ key, args = [], tone }: Phrase): string {
  const show = tone === 'raw' ? visibleLines : visible
  return t(key as MessageName, ...args.map((arg) => show(typeof arg === 'string' ? arg : formatValue(arg, locale))))
}

/** For a form: the advice for the field at fault, or else the reason. */
export function explain({ reason, detail }: Failure): string {
  const field = reason === 'invalid' && /^\w+/.exec(detail ?? '')?.[0]
  return (field && t(`invalid_${field}` as MessageName)) || t(`reason_${reason}`)
}

export const adviceFor = ({ reason }: Failure) => t(`advice_${reason}` as MessageName)

export const formatCount = (count: number) => formatValue({ number: String(count) }, locale)

export const formatTime = (time: number) => formatValue({ time }, locale)

export const formatClock = (epochMs: number) => new Date(epochMs).toLocaleTimeString(locale, { timeStyle: 'short' })

/** The time of day, with its date if that is not today. */
export const formatMoment = (epochMs: number) =>
  new Date(epochMs).toDateString() === new Date().toDateString() ? formatClock(epochMs) : formatTime(epochMs)

/** Rounded up to the minute. */
export const formatDeadline = (epochMs: number) => formatMoment(Math.ceil(epochMs / 60_000) * 60_000)
