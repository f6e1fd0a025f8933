import { useState } from 'preact/hooks'
import { CHECK_ORIGIN } from '../../messages/origins.ts'
import type { Card, InputOf } from '../../messages/popup.ts'
import { ChangeView } from './authority-change.tsx'
import { runCommand, sendCommand } from './background.ts'
import { Countdown } from './countdown.tsx'
import { Summary } from './parts.tsx'
import { t, visibleLines } from './text.ts'

/** It scrolls, so the keyboard must be able to reach it. */
const Verbatim = ({ label, text }: { label: string; text: string }) => (
  <pre tabIndex={0} role="group" aria-label={label}>
    {visibleLines(text)}
  </pre>
)

function Details({ id }: { id: string }) {
  const [text, setText] = useState('')
  const load = () => void runCommand('details', { id }).then((answer) => answer.ok && setText(answer.value))
  return (
    <details onToggle={load}>
      <summary>{t('details')}</summary>
      <Verbatim label={t('details')} text={text} />
    </details>
  )
}

/** All that a request asks. */
export const Meaning = ({ id, summary, keyType, text, changes, hasDetails }: Card) => (
  <>
    <div>
      {keyType && <span class={`chip aside ${keyType}`}>{t(`key_${keyType}`)}</span>}
      <Summary phrases={summary} />
    </div>
    {text !== undefined && <Verbatim label={t('textToSign')} text={text} />}
    {changes.map((change) => (
      <ChangeView {...change} />
    ))}
    {hasDetails && <Details id={id} />}
  </>
)

/** "Nothing has been sent yet" would contradict a question about an earlier payment. */
export const stageText = ({ stage, question }: Card) => t(question?.about === 'retry' ? 'retryWaits' : `stage_${stage}`)

export const StageLine = (card: Card) => (
  <p class="stage">
    <span>{stageText(card)}</span>
    {card.expiresAt !== undefined && <Countdown expiresAt={card.expiresAt} />}
  </p>
)

export const BlockButton = ({ origin }: { origin: string }) =>
  origin === CHECK_ORIGIN ? null : (
    <button class="quiet" onClick={() => sendCommand('block', { origin })}>
      {t('blockSite')}
    </button>
  )

export const PairAgainButton = (input: InputOf<'pairAgain'>) =>
  input.origin === CHECK_ORIGIN ? null : (
    <button onClick={() => sendCommand('pairAgain', input)}>{t('pairAgain')}</button>
  )

export const CancelButton = ({ id, stage }: Card) => (
  <button onClick={() => sendCommand('cancel', { id })}>{t(stage === 'withdrawn' ? 'dismiss' : 'cancel')}</button>
)
