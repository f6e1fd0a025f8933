import browser from 'webextension-polyfill'
import type english from '../../public/_locales/en/messages.json'
import type { Failure } from '../messages/errors.ts'
import type { Phrase } from '../messages/popup.ts'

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

export const phrase = ({ key, args = [] }: Phrase) => t(key as MessageName, ...args.map(visible))

/** For a form: the advice for the field at fault, or else the reason. */
export function explain({ reason, detail }: Failure): string {
  const field = reason === 'invalid' && /^\w+/.exec(detail ?? '')?.[0]
  return (field && t(`invalid_${field}` as MessageName)) || t(`reason_${reason}`)
}

export const adviceFor = ({ reason }: Failure) => t(`advice_${reason}` as MessageName)

let dates: Intl.DateTimeFormat | undefined

export function formatTime(epochMs: number): string {
  dates ??= new Intl.DateTimeFormat(browser.i18n.getUILanguage(), { dateStyle: 'medium', timeStyle: 'short' })
  return dates.format(epochMs)
}

export const formatClock = (epochMs: number) =>
  new Date(epochMs).toLocaleTimeString(browser.i18n.getUILanguage(), { timeStyle: 'short' })
