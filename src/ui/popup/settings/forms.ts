// What the forms in Settings share.
import { useState } from 'preact/hooks'
import { isRecord, tryJson } from '../../../messages/input.ts'
import { abridged } from '../../../messages/text.ts'
import type { BadAddress } from '../../../messages/typed-addresses.ts'
import { t, visible } from '../../shared/text.ts'

const KEPT_MS = 600_000

const drafts = new Map<string, unknown>()

function keptDraft(key: string): unknown {
  const kept = tryJson(localStorage.getItem(key) ?? '')
  return isRecord(kept) && Number(kept.until) > Date.now() ? kept.draft : localStorage.removeItem(key)
}

/**
 * The popup closes when the user goes to copy something, so what is typed and not saved is kept for a while.
 * `storable` gives the part of it that may be written to disk.
 */
export function useDraft<Value>(name: string, storable = (value: Value) => value) {
  const key = `draft ${name}`
  const [draft, setDraft] = useState(() => (drafts.has(name) ? drafts.get(name) : keptDraft(key)) as Value | undefined)
  function edit(value?: Value): void {
    drafts.set(name, value)
    setDraft(value)
    if (value === undefined) localStorage.removeItem(key)
    else localStorage.setItem(key, JSON.stringify({ draft: storable(value), until: Date.now() + KEPT_MS }))
  }
  /** What was saved stays in the field until the settings have been read again. */
  const showSaved = (value: Value) => (edit(), setDraft(value))
  return [draft, edit, showSaved] as const
}

const TYPED_SHOWN = 60

/** `field` names it where a form has several. A password is not repeated. */
export function complaintAbout({ fault, typed, line }: BadAddress, field?: { label: string; hasLines?: boolean }) {
  const cause = t(`address_${fault}`, visible(abridged(typed, TYPED_SHOWN)))
  const place = field?.hasLines && fault !== 'missing' ? t('lineNumber', String(line)) : field?.label
  return { text: place ? `${place}: ${cause}` : cause, bad: true }
}
