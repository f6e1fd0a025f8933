import { useEffect } from 'preact/hooks'
import type { ActivityEntry, View } from '../messages/popup.ts'
import { tell } from './background.ts'
import { useQuery } from './hooks.tsx'
import { Summary, Who } from './parts.tsx'
import { adviceFor, formatClock, formatTime, t, visible } from './text.ts'

export function EndedCard({ entry }: { entry: ActivityEntry }) {
  const { origin, account, status, failure, transaction, finding, refusals } = entry
  const flag =
    finding && ({ through: 'approved', missing: 'failed', differs: 'failed' } as Record<string, string>)[finding.is]
  const isUnsure = failure?.mayHaveBroadcast && status !== 'rejected' && !finding
  return (
    <article class="card ended" data-status={status}>
      <Who origin={origin} account={account} />
      <div class="spread">
        <Summary phrases={entry.summary} />
        <span class={`chip ${flag ?? status}`}>
          {t(flag ? (flag === 'approved' ? 'status_through' : 'status_flagged') : `status_${status}`)}
        </span>
      </div>
      {failure && (
        <p class="minor">
          {t(`reason_${failure.reason}`)} {failure.detail !== transaction && visible(failure.detail ?? '')}
        </p>
      )}
      {failure && refusals && <p class="notice">{adviceFor(failure)}</p>}
      {isUnsure && <p class="notice">{t('mayHaveBroadcast')}</p>}
      {finding && finding.is !== 'through' && (
        <p class={finding.is === 'absent' || finding.is === 'looking' ? 'minor' : 'notice'}>
          {t(`finding_${finding.is}`, formatClock(finding.at))}
        </p>
      )}
      {transaction && (
        <p class="minor">
          {t('transaction')} <code class="transaction">{transaction}</code>
        </p>
      )}
      <div class="spread">
        <time class="minor">
          {formatTime(entry.endedAt)}
          {refusals && refusals > 1 && ` · ${t('times', String(refusals))}`}
        </time>
        {refusals && (
          <button class="quiet" onClick={() => tell('block', { origin })}>
            {t('blockSite')}
          </button>
        )}
        {status === 'expired' && account && (
          <button onClick={() => tell('pairAgain', { origin, account })}>{t('pairAgain')}</button>
        )}
      </div>
    </article>
  )
}

export function Activity({ revision, hasNews }: View) {
  useEffect(() => void (hasNews && tell('seenActivity', {})), [hasNews])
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
