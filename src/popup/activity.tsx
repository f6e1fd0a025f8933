import { useEffect } from 'preact/hooks'
import type { ActivityEntry, View } from '../messages/popup.ts'
import { tell } from './background.ts'
import { BlockButton, PairAgainButton } from './card-parts.tsx'
import { useFeedback, useQuery } from './hooks.tsx'
import { Summary, Who } from './parts.tsx'
import { adviceFor, formatClock, formatDeadline, formatTime, phrase, t, visible } from './text.ts'

const EXPLORER = 'https://hivehub.dev/tx/'

/** What the chain shows outranks what the site was told. */
function StatusChip({ status, finding, inClear }: ActivityEntry) {
  if (inClear || finding?.is === 'missing' || finding?.is === 'differs')
    return <span class="chip failed">{t('status_flagged')}</span>
  if (finding?.is === 'through') return <span class="chip approved">{t('status_through')}</span>
  return <span class={`chip ${status}`}>{t(`status_${status}`)}</span>
}

function Outcome({ status, failure, finding, refusals, transaction, likely, inClear }: ActivityEntry) {
  const mayArrive = finding?.until !== undefined && finding.until > Date.now() && finding.until
  const isCalm = finding?.is === 'absent' || (finding?.is === 'looking' && status === 'rejected')
  return (
    <>
      {failure && (
        <p class="minor">
          {t(`reason_${failure.reason}`)} {failure.detail !== transaction && visible(failure.detail ?? '')}
        </p>
      )}
      {failure && likely && <p class="notice">{t('likelyReason', phrase(likely))}</p>}
      {inClear && <p class="notice grave">{t('memoInClear')}</p>}
      {failure && refusals && <p class="notice">{adviceFor(failure)}</p>}
      {failure?.mayHaveBroadcast && status !== 'rejected' && !finding && <p class="notice">{t('mayHaveBroadcast')}</p>}
      {finding && finding.is !== 'through' && (
        <p class={isCalm ? 'minor' : 'notice'}>
          {t(`finding_${finding.is}`, formatClock(finding.at))} {mayArrive && t('canArrive', formatDeadline(mayArrive))}
        </p>
      )}
    </>
  )
}

export function EndedCard({ entry }: { entry: ActivityEntry }) {
  const { origin, account, status, transaction, refusals = 0 } = entry
  const { feedback, copy } = useFeedback()
  return (
    <article class="card ended" data-status={status}>
      <Who origin={origin} account={account} />
      <div class="spread">
        <Summary phrases={entry.summary} />
        <StatusChip {...entry} />
      </div>
      <Outcome {...entry} />
      {transaction && (
        <a
          class="transaction"
          href={EXPLORER + transaction}
          target="_blank"
          rel="noreferrer"
          title={t('viewTransaction')}
        >
          <code>{transaction}</code>
        </a>
      )}
      <div class="spread">
        <time class="minor">
          {formatTime(entry.endedAt)}
          {refusals > 1 && ` · ${t('times', String(refusals))}`}
        </time>
        {refusals > 0 && <BlockButton origin={origin} />}
        {transaction && (
          <button class="quiet" onClick={() => copy(transaction)}>
            {t('copyId')}
          </button>
        )}
        {status === 'expired' && account && <PairAgainButton origin={origin} account={account} />}
      </div>
      {feedback}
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
