import { useState } from 'preact/hooks'
import type { Card } from '../messages/popup.ts'
import { ChangeView } from './authority-change.tsx'
import { ask, tell } from './background.ts'
import { Countdown } from './countdown.tsx'
import { useFeedback } from './hooks.tsx'
import { Field, Form, Summary, Who } from './parts.tsx'
import { QrCode } from './qr-code.tsx'
import { Choices, QuestionText } from './question.tsx'
import { phrase, t, visibleLines } from './text.ts'

/** With no wallet installed, Firefox would otherwise replace the QR code with an error page. */
const WALLET_FRAME = 'wallet'

/** It scrolls, so the keyboard must be able to reach it. */
const Verbatim = ({ label, text }: { label: string; text: string }) => (
  <pre tabIndex={0} role="group" aria-label={label}>
    {visibleLines(text)}
  </pre>
)

function Details({ id }: { id: string }) {
  const [text, setText] = useState('')
  const load = () => void ask('details', { id }).then((answer) => answer.ok && setText(answer.value))
  return (
    <details onToggle={load}>
      <summary>{t('details')}</summary>
      <Verbatim label={t('details')} text={text} />
    </details>
  )
}

function AccountForm({ id }: { id: string }) {
  const [account, setAccount] = useState('')
  const { feedback, report } = useFeedback()
  return (
    <Form onSubmit={() => report(ask('name', { id, account }), () => '')}>
      <div class="inline">
        <Field label={t('account')} name="account" value={account} onInput={setAccount} focused />
        <button class="primary">{t('continue')}</button>
      </div>
      {feedback}
    </Form>
  )
}

export function RequestCard({ card }: { card: Card }) {
  const { id, origin, account, stage, keyType, link, expiresAt, text, change, question } = card
  const { feedback, say } = useFeedback()
  const copy = (link: string) =>
    void navigator.clipboard.writeText(link).then(
      () => say({ text: t('copied') }),
      () => say({ text: t('copyFailed'), bad: true }),
    )
  return (
    <article class={keyType === 'active' ? 'card request active' : 'card request'} data-stage={stage}>
      <Who origin={origin} account={account} />
      <div class="spread">
        <Summary phrases={card.summary} />
        {keyType && <span class={`chip ${keyType}`}>{t(`key_${keyType}`)}</span>}
      </div>
      {text !== undefined && <Verbatim label={t('textToSign')} text={text} />}
      {change && <ChangeView {...change} />}
      {card.hasDetails && <Details id={id} />}
      {card.warnings.map((warning) => (
        <p class="notice">{phrase(warning)}</p>
      ))}
      {question && <QuestionText {...question} />}
      {link && <QrCode link={link} />}
      <p class="stage">
        <span>{t(`stage_${stage}`)}</span>
        {expiresAt !== undefined && <Countdown expiresAt={expiresAt} />}
      </p>
      {stage === 'naming' && <AccountForm id={id} />}
      <div class="actions">
        {question && <Choices id={id} question={question} onError={(text) => say({ text, bad: true })} />}
        {link && <button onClick={() => copy(link)}>{t('copyLink')}</button>}
        {link && (
          <a class="button" href={link} target={WALLET_FRAME}>
            {t('openInWallet')}
          </a>
        )}
        {card.canPairAgain && account && (
          <button onClick={() => tell('pairAgain', { origin, account, id })}>{t('pairAgain')}</button>
        )}
        {stage !== 'confirming' && (
          <button onClick={() => tell('cancel', { id })}>{t(stage === 'withdrawn' ? 'dismiss' : 'cancel')}</button>
        )}
        <button class="quiet" onClick={() => tell('block', { origin })}>
          {t('blockSite')}
        </button>
      </div>
      {link && <iframe name={WALLET_FRAME} hidden />}
      {feedback}
    </article>
  )
}
