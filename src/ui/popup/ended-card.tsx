import type { Ref } from 'preact'
import type { ActivityEntry } from '../../messages/popup.ts'
import { BlockButton, PairAgainButton } from '../shared/card-parts.tsx'
import { useFeedback } from '../shared/hooks.tsx'
import { Summary, Who } from '../shared/parts.tsx'
import { adviceFor, formatClock, formatDeadline, formatTime, phrase, t, visible } from '../shared/text.ts'

const EXPLORER = 'https://hivehub.dev/tx/'

/** What the chain shows outranks what the site was told. */
function StatusChip({ status, finding, inClear, isForked }: ActivityEntry) {
  if (inClear || isForked || finding?.is === 'missing' || finding?.is === 'differs')
    return <span class="chip failed">{t('status_flagged')}</span>
  if (finding?.is === 'through') return <span class="chip approved">{t('status_through')}</span>
  return <span class={`chip ${status}`}>{t(`status_${status}`)}</span>
}

/** What is known from the chain, unless that is simply that it went through. */
function ChainNote({ status, finding, isForked }: ActivityEntry) {
  if (!finding || finding.is === 'through') return null
  const until = finding.until !== undefined && finding.until > Date.now() && formatDeadline(finding.until)
  if (status === 'rejected' && finding.is === 'looking') {
    return (
      <p class="minor">
        {t('checkingRefusal')} {until && t('knownBy', until)}
      </p>
    )
  }
  // No wallet has misreported a transaction that we saw for ourselves.
  const is = isForked && finding.is === 'missing' ? 'absent' : finding.is
  const text = isForked && is === 'looking' ? '' : t(`finding_${is}`, formatClock(finding.at))
  return (
    <p class={is === 'absent' && !isForked ? 'minor' : 'notice'}>
      {isForked && t('blockDropped')} {text} {until && t('canArrive', until)}
    </p>
  )
}

/** For a request that went through although its call had failed, or that a site asked for again. */
function Story({ status, hadFailed, wasSiteTold, reuses, isForked }: ActivityEntry) {
  if (status !== 'approved' || isForked) return null
  const isCancel = hadFailed === 'userCancelled' || hadFailed === 'pageCancelled'
  const sentences = [
    isCancel && t(`wentThroughAfter_${hadFailed}`),
    hadFailed && wasSiteTold && hadFailed !== 'pageCancelled' && t(isCancel ? 'siteToldCancelled' : 'siteToldFailed'),
    reuses && t('siteAskedAgain'),
  ].filter(Boolean)
  return sentences.length > 0 ? <p class={reuses ? 'minor' : 'notice'}>{sentences.join(' ')}</p> : null
}

function Outcome({ entry, isOnPhone }: { entry: ActivityEntry; isOnPhone?: boolean }) {
  const { status, failure, finding, refusals, transaction, likely, inClear } = entry
  const isUnsure = failure?.mayHaveBroadcast && status !== 'rejected' && !finding && !isOnPhone
  return (
    <>
      {failure && (
        <p class="minor">
          {t(`reason_${failure.reason}`)} {failure.detail !== transaction && visible(failure.detail ?? '')}
        </p>
      )}
      {isOnPhone && (
        <p class="notice" role="alert">
          {t('stillOnPhone')}
        </p>
      )}
      {failure && likely && <p class="notice">{t('likelyReason', phrase(likely))}</p>}
      {inClear && <p class="notice grave">{t('memoInClear')}</p>}
      {failure && refusals && <p class="notice">{adviceFor(failure)}</p>}
      {isUnsure && <p class="notice">{t('mayHaveBroadcast')}</p>}
      <ChainNote {...entry} />
      <Story {...entry} />
    </>
  )
}

interface Props {
  entry: ActivityEntry
  /** It was cancelled here, and the phone still shows it. */
  isOnPhone?: boolean
  element?: Ref<HTMLElement>
}

export function EndedCard({ entry, isOnPhone, element }: Props) {
  const { origin, account, status, transaction, refusals = 0 } = entry
  const { feedback, copy } = useFeedback()
  return (
    <article ref={element} class="card ended" data-status={status}>
      <Who origin={origin} account={account} />
      <div class="spread">
        <Summary phrases={entry.summary} />
        <StatusChip {...entry} />
      </div>
      <Outcome entry={entry} isOnPhone={isOnPhone} />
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
