import type { ActivityEntry } from '../messages/popup.ts'
import { tell } from './background.ts'
import { useQuery } from './hooks.tsx'
import { Summary, Who } from './parts.tsx'
import { formatTime, t, visible } from './text.ts'

export function EndedCard({ entry }: { entry: ActivityEntry }) {
  const { origin, account, status, failure, transaction } = entry
  return (
    <article class="card ended" data-status={status}>
      <Who origin={origin} account={account} />
      <div class="spread">
        <Summary phrases={entry.summary} />
        <span class={`chip ${status}`}>{t(`status_${status}`)}</span>
      </div>
      {failure && (
        <p class="minor">
          {t(`reason_${failure.reason}`)} {failure.detail !== transaction && visible(failure.detail ?? '')}
        </p>
      )}
      {failure?.mayHaveBroadcast && <p class="notice">{t('mayHaveBroadcast')}</p>}
      {transaction && (
        <p class="minor">
          {t('transaction')} <code class="transaction">{transaction}</code>
        </p>
      )}
      <div class="spread">
        <time class="minor">{formatTime(entry.endedAt)}</time>
        {status === 'expired' && account && (
          <button onClick={() => tell('pairAgain', { origin, account })}>{t('pairAgain')}</button>
        )}
      </div>
    </article>
  )
}

export function Activity({ revision }: { revision: number }) {
  const entries = useQuery('activity', {}, revision)
  if (!entries) return null
  if (entries.length === 0) return <p class="empty">{t('noActivity')}</p>
  return (
    <>
      <div class="actions end">
        <button onClick={() => tell('clearActivity', {})}>{t('clearActivity')}</button>
      </div>
      {entries.map((entry) => (
        <EndedCard key={entry.order} entry={entry} />
      ))}
    </>
  )
}
