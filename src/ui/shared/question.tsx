import type { ComponentChildren } from 'preact'
import type { Card, Question } from '../../messages/popup.ts'
import type { Transaction } from '../../messages/provider.ts'
import { runCommand, sendCommand } from './background.ts'
import { Concern } from './concern.tsx'
import { GuardedButton } from './guarded-button.tsx'
import { formatArgument, formatDeadline, formatMoment, siteName, t } from './text.ts'

type Retry = Extract<Question, { about: 'retry' }>

/** What the two requests have in common, when one site is not simply asking again. */
function likenessOf({ origin, movement }: NonNullable<Retry['other']>, sent: string): string {
  if (!movement) return t('repeatsRequest', siteName(origin), sent)
  const { amount, asset: unit, to, kind } = movement
  if (!amount || !to || kind === 'own') return t('repeatsMovement', siteName(origin), sent)
  return t('repeatsPayment', siteName(origin), sent, formatArgument({ number: amount, unit }), formatArgument(to))
}

function retryText({ fate, sentAt, until, isLink, other }: Retry): string {
  const [sent, deadline] = [formatMoment(sentAt), until ? formatDeadline(until) : '']
  if (other || fate === 'signed') return `${other ? likenessOf(other, sent) : ''} ${t(`earlier_${fate}`, deadline)}`
  return t(isLink && fate !== 'desktop' ? `linkRetry_${fate}` : `retry_${fate}`, sent, deadline)
}

function textsOf(question: Question): ComponentChildren[] {
  if (question.about === 'mistake') return question.concerns.map((concern) => <Concern {...concern} />)
  if (question.about === 'retry') {
    const { count } = question
    return [count > 1 ? `${retryText(question)} ${t('retryCount', String(count))}` : retryText(question)]
  }
  return [t('consentWarning'), ...(question.isAllowed ? [] : [t('consentNeedsSetting')])]
}

export function QuestionText(question: Question) {
  return (
    <>
      {textsOf(question).map((text) => (
        <p class={question.about === 'mistake' ? 'notice grave' : 'notice'} role="alert">
          {text}
        </p>
      ))}
    </>
  )
}

/** Serialises the very transaction that the card was made from. */
async function sendToPhone(id: string): Promise<void> {
  const [details, { signingBytes }] = await Promise.all([
    runCommand('details', { id }),
    import('../../hive/signing/signing-bytes.ts'),
  ])
  if (!details.ok) throw new Error(details.failure.reason)
  const data = [...signingBytes(JSON.parse(details.value) as Transaction)]
  sendCommand('decide', { id, choice: 'send', bytes: JSON.stringify({ type: 'Buffer', data }) })
}

export function Choices({ card: { id, question, topic }, onError }: { card: Card; onError(text: string): void }) {
  if (!question) return null
  if (question.about === 'transaction') {
    const send = () => void sendToPhone(id).catch(() => onError(t('consentFailed')))
    return question.isAllowed ? (
      <GuardedButton primary onPress={send}>
        {t('sendToPhone')}
      </GuardedButton>
    ) : null
  }
  return (
    <>
      {question.about === 'retry' && (
        <button class="primary" onClick={() => sendCommand('decide', { id, topic, choice: 'reuse' })}>
          {t(question.isHighStakes ? 'dontPayAgain' : 'dontSendAgain')}
        </button>
      )}
      <GuardedButton key={topic} onPress={() => sendCommand('decide', { id, topic, choice: 'send' })}>
        {t(question.about === 'retry' ? 'sendAgain' : 'sendAnyway')}
      </GuardedButton>
    </>
  )
}
