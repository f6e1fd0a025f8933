// What the notice says once a request has ended: first what its page was told, and then whatever its row in Activity says.
import { say } from '../../describe/phrases.ts'
import { isOnPhone, mayHaveNews, type Request, resendableIn, type State } from '../../machine/view.ts'
import { codeOf, type Failure, isOutOfReach, isRefusal } from '../../messages/errors.ts'
import type { Ending } from '../../messages/notice.ts'
import { LINK_ORIGIN } from '../../messages/origins.ts'
import type { ActivityEntry } from '../../messages/popup.ts'
import { statusOf } from '../../messages/status.ts'
import type { Outcome } from '../../messages/task.ts'
import type { Subject } from './notice-text.ts'

type Kind = Omit<Subject, 'about'>

function whatToDo({ isHighStakes, isReaction }: Kind, failure: Failure): string | undefined {
  const code = codeOf(failure.reason)
  if (code === 'rejected' || ['blocked', 'userCancelled', 'pageCancelled'].includes(failure.reason)) return undefined
  if (failure.routedBy) return `routedBy_${failure.routedBy}`
  if (isRefusal(failure) || failure.reason === 'serviceSilent' || failure.reason === 'keyMissing')
    return `advice_${failure.reason}`
  if (failure.reason === 'expired' && isReaction) return 'noticeSendAgain'
  if (failure.mayHaveBroadcast) return isHighStakes ? 'noticeMayHavePaid' : 'noticeMayHaveSent'
  if (code === 'cancelled') return undefined
  return code === 'relay_unreachable' ? 'noticeOffline' : code === 'expired' ? 'noticeExpired' : 'noticeTryAgain'
}

export function failedEnding(kind: Kind, failure: Failure, isStillOnPhone = false): Ending {
  const action = isStillOnPhone ? undefined : whatToDo(kind, failure)
  const lines = [action, (isStillOnPhone || isOutOfReach(failure)) && 'noticeStillOnPhone'].flatMap((key) =>
    key ? say(key) : [],
  )
  const status = action === 'noticeMayHavePaid' ? 'status_unconfirmed' : `reason_${failure.reason}`
  // With no advice, the user ended it and knows why.
  return { status, lines, tone: lines.length > 0 ? 'bad' : 'plain', lingers: lines.length > 0 }
}

function sentEnding(kind: Kind, row: ActivityEntry): Ending {
  const [{ label: status, look }, { hiveEngine, hadFailed }] = [statusOf(row), row]
  if (look !== 'approved' && look !== 'sent') {
    const line = hiveEngine?.errors
      ? say(`hiveEngine_${hiveEngine.is}`, hiveEngine.errors.join('; '))
      : say('noticeDetails')
    return { status, lines: [line], tone: 'bad', lingers: true }
  }
  const lines = hadFailed ? [say(look === 'sent' ? 'noticeSentAfterAll' : 'noticeWentThrough')] : []
  // A payment that is only sent stays in view, since Hive or Hive Engine may yet refuse it.
  const lingers = kind.isLink || lines.length > 0 || (kind.isHighStakes && look === 'sent')
  return { status, lines, tone: look === 'sent' ? 'sent' : 'good', lingers }
}

/** Undefined if the ledger has no row for this request. */
export function endingOnRecord(state: State, id: string): Ending | undefined {
  const broadcast = state.broadcasts.get(id)
  const row = broadcast?.row
  if (!row) return undefined
  const { failure, finding, order, origin, isHighStakes = false } = row
  const kind = {
    isHighStakes,
    isLink: origin === LINK_ORIGIN,
    isReaction: resendableIn(state).some((one) => one.order === order),
  }
  const follows = mayHaveNews(broadcast, state.meta.now) ? id : undefined
  if (!failure || finding?.is === 'missing' || finding?.is === 'differs') return { ...sentEnding(kind, row), follows }
  const known = finding?.is === 'absent' ? { ...failure, mayHaveBroadcast: false } : failure
  const request = state.requests.get(id)
  return { ...failedEnding(kind, known, request && isOnPhone(request)), follows }
}

/** A call that was given an earlier one's transaction ends as that one does. */
export function endingOf(state: State, request: Request, kind: Kind, outcome: Outcome): Ending {
  const onRecord = endingOnRecord(state, (outcome.ok && request.vetting.earlier) || request.id)
  if (onRecord) return onRecord
  if (!outcome.ok) return failedEnding(kind, outcome.failure, isOnPhone(request))
  const [status, tone] = outcome.approval.transaction
    ? (['status_sent', 'sent'] as const)
    : (['status_approved', 'good'] as const)
  return { status, lines: [], tone, lingers: kind.isLink }
}
