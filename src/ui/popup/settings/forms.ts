// What the forms in Settings share.
import { useState } from 'preact/hooks'
import { abridged } from '../../../messages/text.ts'
import type { BadAddress } from '../../../messages/typed-addresses.ts'
import { t, visible } from '../../shared/text.ts'

const drafts = new Map<string, unknown>()

/** State that is still there after a visit to another of the popup's tabs. */
export function useDraft<Value>(name: string, initial?: () => Value | undefined) {
  const [draft, setDraft] = useState(() => (drafts.has(name) ? (drafts.get(name) as Value | undefined) : initial?.()))
  return [draft, (value?: Value) => (drafts.set(name, value), setDraft(value))] as const
}

const TYPED_SHOWN = 60

/** `field` names it where a form has several. A password is not repeated. */
export function complaintAbout({ fault, typed, line }: BadAddress, field?: { label: string; hasLines?: boolean }) {
  const cause = t(`address_${fault}`, visible(abridged(typed, TYPED_SHOWN)))
  const place = field?.hasLines && fault !== 'missing' ? t('lineNumber', String(line)) : field?.label
  return { text: place ? `${place}: ${cause}` : cause, bad: true }
}
