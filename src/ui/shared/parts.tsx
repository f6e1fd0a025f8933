import type { ComponentChildren } from 'preact'
import { useId } from 'preact/hooks'
import { containerOf } from '../../messages/origins.ts'
import type { Phrase } from '../../messages/popup.ts'
import { abridged } from '../../messages/text.ts'
import { Sentence } from './sentence.tsx'
import { formatCount, phrase, siteName, t } from './text.ts'

export const Logo = ({ size }: { size: number }) => <img src="/icons/icon.svg" alt="" width={size} height={size} />

/** Browsers give origins in punycode. One wraps and is never cut short: its right end says whose it is. */
export function Who({ origin, account }: { origin: string; account?: string }) {
  const container = containerOf(origin)
  return (
    <h2 class="who">
      <span class="site">{siteName(origin)}</span> {container && <span class="chip">{t('container', container)}</span>}{' '}
      {account && <span class="account">@{account}</span>}
    </h2>
  )
}

const FOLDED_START = 60

const Folded = ({ text }: { text: string }) => (
  <details class="fold">
    <summary>
      {t('showWhole', formatCount(text.length))} <span class="start">{abridged(text, FOLDED_START)}</span>
    </summary>
    <p class="raw">{text}</p>
  </details>
)

/** With a `receiver`, the amount and that name are set large. */
export const Summary = ({ phrases, receiver }: { phrases: Phrase[]; receiver?: string }) => (
  <div class={receiver ? 'summary large' : 'summary'}>
    {phrases.map((line) =>
      line.folds ? (
        <Folded text={phrase(line)} />
      ) : (
        <p class={line.tone === 'warning' ? 'notice' : (line.tone ?? (line.minor ? 'minor' : 'main'))}>
          <Sentence line={line} receiver={receiver} />
        </p>
      ),
    )}
  </div>
)

export const Warnings = ({ phrases }: { phrases: Phrase[] }) => (
  <>
    {phrases.map((warning) => (
      <p class="notice">{phrase(warning)}</p>
    ))}
  </>
)

export const Steps = () => (
  <ol class="steps">
    <li>{t('stepSite')}</li>
    <li>{t('stepScan')}</li>
    <li>{t('stepApprove')}</li>
  </ol>
)

export const AccessLink = ({ account }: { account?: string }) => (
  <a class="button" href={`/src/ui/access/access.html${account ? `?account=${account}` : ''}`} target="_blank">
    {t('whoHasAccess')}
  </a>
)

export const CheckInvitation = () => (
  <section class="card" id="check">
    <h2>{t('checkTitle')}</h2>
    <p>{t('checkInvitation')}</p>
    <p>
      <a href="/src/ui/check/check.html" target="_blank">
        {t('checkOpen')}
      </a>
    </p>
  </section>
)

interface FieldProps {
  label: string
  name: string
  value: string
  onInput(value: string): void
  hint?: string
  lines?: number
  type?: 'password' | 'search'
  focused?: boolean
}

export const focusOnMount = (element: HTMLElement | null) => element?.focus()

export function Field({ label, name, value, onInput, hint, lines, type, focused }: FieldProps) {
  const id = useId()
  const shared = {
    id,
    name,
    value,
    spellcheck: false,
    autocomplete: 'off',
    'aria-describedby': hint && `${id}-hint`,
    onInput: (event: { currentTarget: { value: string } }) => onInput(event.currentTarget.value),
  }
  const ref = focused ? focusOnMount : undefined
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {lines ? <textarea {...shared} rows={lines} /> : <input {...shared} {...({ type } as object)} ref={ref} />}
      {hint && (
        <p class="minor" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  )
}

export function Form({ onSubmit, children }: { onSubmit(): void; children: ComponentChildren }) {
  const submit = (event: Event) => {
    event.preventDefault()
    onSubmit()
  }
  return <form onSubmit={submit}>{children}</form>
}
