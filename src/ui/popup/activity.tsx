import { useEffect, useRef, useState } from 'preact/hooks'
import type { ActivityEntry, View } from '../../messages/popup.ts'
import { sendCommand } from '../shared/background.ts'
import { EndedCard } from './ended-card.tsx'
import { useQuery } from '../shared/hooks.tsx'
import { focusOnMount } from '../shared/parts.tsx'
import { t } from '../shared/text.ts'

/** Tells the background once the user has had a transaction's row in view, which starts its last ten minutes. */
function Row({ entry, isOnPhone }: { entry: ActivityEntry; isOnPhone: boolean }) {
  const element = useRef<HTMLElement>(null)
  const { order, status, transaction } = entry
  useEffect(() => {
    if (status !== 'approved' || !transaction || !element.current) return
    const observer = new IntersectionObserver(
      (changes) => {
        if (changes.some(({ isIntersecting }) => isIntersecting) && document.hasFocus())
          sendCommand('seenRow', { order })
      },
      { threshold: 0.5 },
    )
    observer.observe(element.current)
    return () => observer.disconnect()
  }, [status, transaction])
  return <EndedCard entry={entry} isOnPhone={isOnPhone} element={element} />
}

function Clear() {
  const [isAsking, setAsking] = useState(false)
  if (!isAsking) {
    return (
      <div class="actions end">
        <button onClick={() => setAsking(true)}>{t('clearActivity')}</button>
      </div>
    )
  }
  function clear() {
    sendCommand('clearActivity', {})
    setAsking(false)
  }
  return (
    <section class="card" id="clear" tabIndex={-1} ref={focusOnMount}>
      <p role="alert">{t('clearQuestion')}</p>
      <div class="actions">
        <button onClick={clear}>{t('clearConfirm')}</button>
        <button class="primary" onClick={() => setAsking(false)}>
          {t('clearKeep')}
        </button>
      </div>
    </section>
  )
}

export function Activity({ revision, hasNews, stillOnPhone }: View) {
  useEffect(() => void (hasNews && sendCommand('seenActivity', {})), [hasNews])
  const entries = useQuery('activity', {}, revision)
  if (!entries) return null
  if (entries.length === 0) return <p class="empty">{t('noActivity')}</p>
  return (
    <>
      <Clear />
      {entries.map((entry) => (
        <Row key={entry.order} entry={entry} isOnPhone={stillOnPhone.includes(entry.order)} />
      ))}
    </>
  )
}
