import { useState } from 'preact/hooks'
import { withoutContainer } from '../../messages/origins.ts'
import type { Card } from '../../messages/popup.ts'
import { runCommand, sendCommand } from './background.ts'
import { BadSite } from './bad-site.tsx'
import { BlockButton, CancelButton, Meaning, PairAgainButton, StageLine, Tip } from './card-parts.tsx'
import { useFeedback } from './hooks.tsx'
import { Field, Form, Warnings, Who } from './parts.tsx'
import { Choices, QuestionText } from './question.tsx'
import { Sentences } from './sentence.tsx'
import { t } from './text.ts'

function AccountForm({ id, accounts = [] }: Card) {
  const [account, setAccount] = useState('')
  const { feedback, report } = useFeedback()
  const choose = (account: string) => report(runCommand('name', { id, account }), () => '')
  return (
    <Form onSubmit={() => choose(account)}>
      <div class="inline">
        <Field label={t('account')} name="account" value={account} onInput={setAccount} focused />
        <button class="primary">{t('continue')}</button>
      </div>
      {accounts.length > 0 && (
        <div class="actions" role="group" aria-label={t('usedBefore')}>
          <span class="minor">{t('usedBefore')}</span>
          {accounts.map((name) => (
            <button type="button" onClick={() => choose(name)}>{`@${name}`}</button>
          ))}
        </div>
      )}
      {feedback}
    </Form>
  )
}

function Advice({ advice, carriesOn, isCheck }: Card) {
  if (!advice) return null
  const afterwards = advice === 'pair' && !isCheck && t(carriesOn ? 'pairingCarriesOn' : 'pairingCancels')
  return (
    <p class="minor advice" data-advice={advice} aria-live="polite">
      {t(`advise_${advice}`)} {afterwards}
    </p>
  )
}

export function RequestCard({ card }: { card: Card }) {
  const { id, origin, account, stage, keyType, question } = card
  const { feedback, say } = useFeedback()
  // With no earlier transaction to give the site, "Don't pay again" is the cancel.
  const hasOwnCancel = question?.about === 'retry' && !question.earlier
  return (
    <article class={keyType === 'active' ? 'card request active' : 'card request'} data-stage={stage}>
      <Who origin={origin} account={account} />
      {card.isLogin && <BadSite origin={origin} />}
      {/* A long batch must not push the reason out of sight of its button. */}
      {question?.about === 'mistake' && <QuestionText {...question} />}
      <Meaning {...card} />
      <Warnings phrases={card.warnings} />
      <Tip {...card} />
      {question && question.about !== 'mistake' && <QuestionText {...question} />}
      <div class={question ? 'foot asks' : 'foot'}>
        {card.hasLapsed && (
          <p class="notice" role="alert">
            {t('hasLapsed')}
          </p>
        )}
        <StageLine {...card} />
        <Advice {...card} />
        {stage === 'naming' && <AccountForm {...card} />}
        <div class="actions">
          <Choices card={card} onError={(text) => say({ text, bad: true })} />
          {card.advice === 'pair' && account && <PairAgainButton origin={origin} account={account} id={id} />}
          {stage !== 'confirming' && stage !== 'searching' && !hasOwnCancel && <CancelButton {...card} />}
          <BlockButton origin={origin} />
        </div>
        {feedback}
      </div>
    </article>
  )
}

const OPERATIONS_IN_LINE = 5

/** One line, which opens to the whole card. What moves funds wraps instead of being cut short. */
export function QueuedLine({ card }: { card: Card }) {
  const [isOpen, setOpen] = useState(false)
  if (isOpen) return <RequestCard card={card} />
  const operations = card.summary.filter(({ minor, tone }) => !minor && !tone)
  const others = operations.length - OPERATIONS_IN_LINE
  const lines = operations.slice(0, OPERATIONS_IN_LINE)
  if (others > 0) lines.push({ key: 'opMore', args: [{ number: String(others) }] })
  return (
    <div class={card.keyType === 'active' ? 'line queued active' : 'line queued'} data-stage="queued">
      <button class="words" aria-expanded="false" title={withoutContainer(card.origin)} onClick={() => setOpen(true)}>
        <Sentences lines={lines} />
      </button>
      <button aria-label={t('cancel')} title={t('cancel')} onClick={() => sendCommand('cancel', { id: card.id })}>
        ✕
      </button>
    </div>
  )
}
