import type { ComponentChildren } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import type { Card, Question } from '../../messages/popup.ts'
import type { Transaction } from '../../messages/provider.ts'
import { runCommand, sendCommand } from './background.ts'
import { Concern } from './concern.tsx'
import { formatDeadline, formatMoment, t } from './text.ts'

const ARMING_MS = 1000
const WATCH_MS = 50

/**
 * A button that a click meant for something else cannot hit. It works only once it has stayed in one place on the
 * screen for a moment, and only for a press that began after that.
 */
function GuardedButton({
  onPress,
  primary,
  children,
}: {
  onPress(): void
  primary?: boolean
  children: ComponentChildren
}) {
  const button = useRef<HTMLButtonElement>(null)
  const rest = useRef({ place: '', since: Infinity, pressed: false })
  const [armed, setArmed] = useState(false)

  function isArmed(): boolean {
    const box = button.current?.getBoundingClientRect()
    const place = [document.visibilityState, screenX, screenY, box?.x, box?.y].join()
    if (place !== rest.current.place) rest.current = { place, since: performance.now(), pressed: false }
    return performance.now() - rest.current.since >= ARMING_MS
  }

  useEffect(() => {
    const timer = setInterval(() => setArmed(isArmed()), WATCH_MS)
    return () => clearInterval(timer)
  }, [])

  const begin = () => {
    const pressed = isArmed()
    rest.current.pressed = pressed
  }
  // Keys and screen readers click with a `detail` of 0, and without a pointer.
  const click = ({ detail }: MouseEvent) => isArmed() && (rest.current.pressed || detail === 0) && onPress()
  return (
    <button
      ref={button}
      class={primary ? 'primary' : undefined}
      aria-disabled={!armed}
      onPointerDown={begin}
      onClick={click}
    >
      {children}
    </button>
  )
}

function textsOf(question: Question): ComponentChildren[] {
  if (question.about === 'mistake') return question.concerns.map((concern) => <Concern {...concern} />)
  if (question.about === 'retry') {
    const { fate, sentAt, until, count } = question
    const fateText = t(`retry_${fate}`, formatMoment(sentAt), until ? formatDeadline(until) : '')
    return [count > 1 ? `${fateText} ${t('retryCount', String(count))}` : fateText]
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
          {t(question.isPayment ? 'dontPayAgain' : 'dontSendAgain')}
        </button>
      )}
      <GuardedButton key={topic} onPress={() => sendCommand('decide', { id, topic, choice: 'send' })}>
        {t(question.about === 'retry' ? 'sendAgain' : 'sendAnyway')}
      </GuardedButton>
    </>
  )
}
