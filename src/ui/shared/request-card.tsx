import { useState } from 'preact/hooks'
import type { Card } from '../../messages/popup.ts'
import { AccountForm } from './account-form.tsx'
import { sendCommand } from './background.ts'
import { BadSite } from './bad-site.tsx'
import { BlockButton, CancelButton, Consequences, Meaning, PairAgainButton, StageLine, Tip } from './card-parts.tsx'
import { useFeedback } from './hooks.tsx'
import { Warnings, Who } from './parts.tsx'
import { Choices, QuestionText } from './question.tsx'
import { OneLine } from './sentence.tsx'
import { AlreadyPaid, LinkChoices, LinkSource, ReturnHost } from './signing-link.tsx'
import { siteName, t } from './text.ts'

function Advice({ advice, carriesOn, isProbe }: Card) {
  if (!advice) return null
  const afterwards = advice === 'pair' && !isProbe && t(carriesOn ? 'pairingCarriesOn' : 'pairingCancels')
  return (
    <p class="minor advice" data-advice={advice} aria-live="polite">
      {t(`advise_${advice}`)} {afterwards}
    </p>
  )
}

function Progress({ card }: { card: Card }) {
  const { id, origin, account, stage, question, signingLink } = card
  const { feedback, say } = useFeedback()
  // With no earlier transaction to give the site, "Don't pay again" is the cancel.
  const hasOwnCancel = question?.about === 'retry' && !question.earlier
  return (
    <>
      {card.hasLapsed && (
        <p class="notice" role="alert">
          {t('hasLapsed')}
        </p>
      )}
      <StageLine {...card} />
      <Advice {...card} />
      {stage === 'naming' && <AccountForm card={card} />}
      <div class="actions">
        <Choices card={card} onError={(text) => say({ text, bad: true })} />
        {card.advice === 'pair' && account && <PairAgainButton origin={origin} account={account} id={id} />}
        {stage !== 'confirming' && stage !== 'searching' && !hasOwnCancel && <CancelButton {...card} />}
        <BlockButton origin={signingLink?.site ?? origin} />
      </div>
      {feedback}
    </>
  )
}

/** Once a request with more lines than this is sent, it only takes room from the next one. */
const LONG_SUMMARY = 12

export function RequestCard({ card }: { card: Card }) {
  const { origin, account, stage, keyType, question, signingLink } = card
  const unconfirmed = stage === 'naming' && signingLink
  return (
    <article class={keyType === 'active' ? 'card request active' : 'card request'} data-stage={stage}>
      <Who origin={origin} account={account} />
      {card.isLogin && <BadSite origin={origin} />}
      {signingLink && <LinkSource {...signingLink} />}
      {unconfirmed && card.paidBefore && <AlreadyPaid {...card.paidBefore} />}
      {/* A long batch must not push the reason out of sight of its button. */}
      {question?.about === 'mistake' && <QuestionText {...question} />}
      <Consequences {...card} />
      {stage === 'confirming' && card.summary.length > LONG_SUMMARY ? (
        <p>
          <OneLine summary={card.summary} />
        </p>
      ) : (
        <Meaning {...card} />
      )}
      <Warnings phrases={card.warnings} />
      {signingLink && <ReturnHost {...signingLink} />}
      <Tip {...card} />
      {question && question.about !== 'mistake' && <QuestionText {...question} />}
      <div class={question || unconfirmed ? 'foot asks' : 'foot'}>
        {unconfirmed ? <LinkChoices card={card} link={unconfirmed} /> : <Progress card={card} />}
      </div>
    </article>
  )
}

/** One line, which opens to the whole card. What moves funds wraps instead of being cut short. */
export function QueuedLine({ card }: { card: Card }) {
  const [isOpen, setOpen] = useState(false)
  if (isOpen) return <RequestCard card={card} />
  return (
    <div class={card.keyType === 'active' ? 'line queued active' : 'line queued'} data-stage="queued">
      <button class="words" aria-expanded="false" title={siteName(card.origin)} onClick={() => setOpen(true)}>
        <OneLine summary={card.summary} />
      </button>
      <button aria-label={t('cancel')} title={t('cancel')} onClick={() => sendCommand('cancel', { id: card.id })}>
        ✕
      </button>
    </div>
  )
}
