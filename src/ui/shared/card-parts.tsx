import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { CHECK_ORIGIN, isOwnOrigin } from '../../messages/origins.ts'
import type { InputOf } from '../../messages/commands.ts'
import type { Card } from '../../messages/popup.ts'
import { ChangeView } from './authority-change.tsx'
import { runCommand, sendCommand } from './background.ts'
import { Countdown } from './countdown.tsx'
import { fieldsOf } from './login-text.ts'
import { Summary } from './parts.tsx'
import { phrase, t, visible, visibleLines, withoutGaps } from './text.ts'

/** It scrolls, so the keyboard must be able to reach it. */
const Verbatim = ({ label, text }: { label: string; text: string }) => (
  <pre tabIndex={0} role="group" aria-label={label}>
    {withoutGaps(visibleLines(text))}
  </pre>
)

function Details({ id, changes }: Pick<Card, 'id' | 'changes'>) {
  const [text, setText] = useState('')
  const load = () => void runCommand('details', { id }).then((answer) => answer.ok && setText(answer.value))
  return (
    <details onToggle={load}>
      <summary>{t('details')}</summary>
      {changes.map((change) => (
        <ChangeView {...change} />
      ))}
      <Verbatim label={t('details')} text={text} />
    </details>
  )
}

/** Whether part of an element's text can be seen only by scrolling it, or the box that it is in. */
function isPartlyHidden(element: Element): boolean {
  const box = element.closest('.about')?.getBoundingClientRect()
  return (
    element.scrollHeight > element.clientHeight || element.getBoundingClientRect().bottom > (box?.bottom ?? Infinity)
  )
}

function TextToSign({ text, isLoginText, isCut }: { text: string; isLoginText: boolean; isCut: boolean }) {
  const fields = isLoginText ? fieldsOf(text) : undefined
  const [holder, [goesOn, setGoesOn]] = [useRef<HTMLDivElement>(null), useState(false)]
  useLayoutEffect(() => {
    const shown = holder.current?.querySelector('pre')
    if (shown && isPartlyHidden(shown)) setGoesOn(true)
  }, [text])
  return (
    <div class="text-to-sign" ref={holder}>
      {(isCut || goesOn) && <p class={isLoginText ? 'minor' : 'notice'}>{t(isCut ? 'textIsCut' : 'textGoesOn')}</p>}
      {isLoginText && <p class="minor">{t('loginText')}</p>}
      {fields ? (
        <dl class="fields">
          {fields.map(([name, value]) => (
            <div>
              <dt>{visible(name)}</dt>
              <dd>{withoutGaps(visible(value))}</dd>
            </div>
          ))}
        </dl>
      ) : (
        <Verbatim label={t('textToSign')} text={text} />
      )}
    </div>
  )
}

/** The amount and the receiver are set large, and the sender comes before the memo. */
function Words({ summary, parties, soleReceiver }: Card) {
  const rest = summary.slice(1)
  const isOnePayment = soleReceiver && rest.every(({ minor, tone }) => minor || tone)
  const from = parties.filter(({ key }) => key === 'paidFrom').map((line) => ({ ...line, minor: true }))
  return (
    <Summary
      receiver={isOnePayment ? soleReceiver : undefined}
      phrases={isOnePayment ? summary.toSpliced(rest[0]?.key === 'inVests' ? 2 : 1, 0, ...from) : [...summary, ...from]}
    />
  )
}

export const Consequences = ({ consequences }: Card) => (
  <>
    {consequences.map((line) => (
      <p class={line.tone ? 'consequence notice' : 'consequence notice grave'}>{phrase(line)}</p>
    ))}
  </>
)

/** All that a request asks. */
export function Meaning(card: Card) {
  const { id, keyType, text, isLoginText, changes, hasDetails, parties, question, paidBefore } = card
  // "You have paid them before" must not reassure beside a question about paying twice, or about a mistyped name.
  const receivers =
    paidBefore || question?.about === 'retry' || question?.about === 'mistake'
      ? []
      : parties.filter(({ key }) => key !== 'paidFrom')
  // A batch can have hundreds of lines, and each view would write them all again.
  const words = useMemo(() => <Words {...card} />, [card.summary, JSON.stringify(parties)])
  return (
    <>
      <div>
        {keyType && <span class={`chip aside ${keyType}`}>{t(`key_${keyType}`)}</span>}
        {words}
      </div>
      {receivers.map((line) => (
        <p class={`receiver-note ${line.key}`}>{phrase(line)}</p>
      ))}
      {text !== undefined && <TextToSign text={text} isLoginText={isLoginText} isCut={hasDetails} />}
      {hasDetails && <Details id={id} changes={changes} />}
    </>
  )
}

export function stageText({ stage, question, isProbe, isForService }: Card): string {
  if (isForService && stage === 'pending') return t('noticeService')
  // "Nothing has been sent yet" would contradict a question about an earlier payment.
  if (question?.about === 'retry') return t('retryWaits')
  return t(isProbe && stage === 'pending' ? 'stage_contacting' : `stage_${stage}`)
}

export const Tip = ({ tip }: Card) => (tip ? <p class="tip">{t(tip)}</p> : null)

export const StageLine = (card: Card) => (
  <p class="stage">
    <span>{stageText(card)}</span>
    {card.expiresAt !== undefined && <Countdown expiresAt={card.expiresAt} />}
  </p>
)

export const BlockButton = ({ origin }: { origin: string }) =>
  isOwnOrigin(origin) ? null : (
    <button class="quiet" onClick={() => sendCommand('block', { origin })}>
      {t('blockSite')}
    </button>
  )

export const PairAgainButton = (input: InputOf<'pairAgain'>) =>
  input.origin === CHECK_ORIGIN ? null : (
    <button onClick={() => sendCommand('pairAgain', input)}>{t('pairAgain')}</button>
  )

export const CancelButton = ({ id, stage, question }: Card) => (
  <button class={question?.about === 'mistake' ? 'primary' : undefined} onClick={() => sendCommand('cancel', { id })}>
    {t(stage === 'withdrawn' ? 'dismiss' : 'cancel')}
  </button>
)
