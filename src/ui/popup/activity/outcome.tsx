// What an ended request's card says of how it ended.
import { type Failure, isOutOfReach, isRefusal } from '../../../messages/errors.ts'
import { LINK_ORIGIN } from '../../../messages/origins.ts'
import type { ActivityEntry } from '../../../messages/popup.ts'
import { adviceFor, formatClock, formatDeadline, type MessageName, phrase, t, visible } from '../../shared/text.ts'

const FIELD_FAULTS: [RegExp, MessageName][] = [
  [/amount|quantity|vesting_shares|^hive(_power)?$/, 'faultAmount'],
  [/^(to|from|account|username|author|voter|delegatee|witness|proxy)$/, 'faultAccount'],
  [/^memo$/, 'faultMemo'],
]

/** Most relays let a phone show a request for this long. */
const ON_PHONE_MS = 60_000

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

/** Hive accepts any call to Hive Engine, so what became of the tokens is for Hive Engine to say. */
function HiveEngineNote({ finding, hiveEngine }: ActivityEntry) {
  if (!hiveEngine || hiveEngine.is === 'done' || finding?.is !== 'through') return null
  const { is, errors = [] } = hiveEngine
  return <p class={is === 'unknown' ? 'minor' : 'notice grave'}>{t(`hiveEngine_${is}`, visible(errors.join('; ')))}</p>
}

/** For a request that went through although its call had failed, or that a site asked for again. */
function Story({ origin, status, hadFailed, wasSiteTold, reuses, isForked }: ActivityEntry) {
  if (status !== 'approved' || isForked) return null
  const isCancel = hadFailed === 'userCancelled' || hadFailed === 'pageCancelled'
  const sentences = [
    isCancel && t(`wentThroughAfter_${hadFailed}`),
    hadFailed && wasSiteTold && hadFailed !== 'pageCancelled' && t(isCancel ? 'siteToldCancelled' : 'siteToldFailed'),
    reuses && t(origin === LINK_ORIGIN ? 'linkOpenedAgain' : 'siteAskedAgain'),
  ].filter(Boolean)
  return sentences.length > 0 ? <p class={reuses ? 'minor' : 'notice'}>{sentences.join(' ')}</p> : null
}

/** For bad input the detail names a field in a programmer's words, so it is said plainly and kept one click away. */
function Reason({ reason, detail = '' }: Failure) {
  if (reason === 'ownerKey') return <p class="minor">{t('reason_ownerKey')}</p>
  if (reason !== 'invalid' || !detail) return <p class="minor">{`${t(`reason_${reason}`)} ${visible(detail)}`}</p>
  const field = /\b(\w+) (must|is)\b/.exec(detail)?.[1] ?? ''
  return (
    <details>
      <summary>{t(FIELD_FAULTS.find(([pattern]) => pattern.test(field))?.[1] ?? 'reason_invalid')}</summary>
      <p class="minor">{t('forSiteMakers', visible(detail))}</p>
    </details>
  )
}

export function Outcome({ entry, isOnPhone }: { entry: ActivityEntry; isOnPhone?: boolean }) {
  const { status, failure, finding, refusals, transaction, likely, inClear } = entry
  const isUnsure = failure?.mayHaveBroadcast && status !== 'rejected' && !finding && !isOnPhone
  return (
    <>
      {failure && <Reason reason={failure.reason} detail={failure.detail === transaction ? '' : failure.detail} />}
      {isOnPhone && (
        <p class="notice" role="alert">
          {t('stillOnPhone')}
        </p>
      )}
      {failure && isOutOfReach(failure) && entry.endedAt + ON_PHONE_MS > Date.now() && (
        <p class="notice">{t('noticeStillOnPhone')}</p>
      )}
      {failure && likely && <p class="notice">{t('likelyReason', phrase(likely))}</p>}
      {inClear && <p class="notice grave">{t('memoInClear')}</p>}
      {failure?.routedBy && <p class="notice">{t(`routedBy_${failure.routedBy}`)}</p>}
      {failure && adviceFor(failure) && (refusals || !isRefusal(failure)) && <p class="notice">{adviceFor(failure)}</p>}
      {isUnsure && <p class="notice">{t('mayHaveBroadcast')}</p>}
      {entry.isHighStakes && status === 'approved' && transaction && !finding && (
        <p class="minor">{t('onlyWalletsWord')}</p>
      )}
      <ChainNote {...entry} />
      <HiveEngineNote {...entry} />
      <Story {...entry} />
    </>
  )
}
