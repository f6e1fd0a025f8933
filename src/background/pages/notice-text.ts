// What the notice says. Only a request's own words and its status go in: no warning, balance, receiver or other site.
import { say } from '../../describe/phrases.ts'
import { summarise } from '../../describe/summary.ts'
import { expiresAt, factsFor, isLoggingIn, isPayment, type Request, type State, tipFor } from '../../machine/view.ts'
import { areReactions } from '../../hive/operations/reactions.ts'
import { codeOf, type Failure, isRefusal } from '../../messages/errors.ts'
import type { Notice } from '../../messages/notice.ts'
import type { Advice, Phrase, Stage } from '../../messages/popup.ts'
import type { Outcome } from '../../messages/task.ts'
import { adviceOn } from '../advice.ts'
import { stageOf } from '../popup/cards.ts'
import { isForService } from '../popup/warnings.ts'

/** What the notice needs of a request. It is taken early, since an ended request no longer has its task. */
export interface Subject {
  about: Phrase
  isPayment: boolean
  isReaction: boolean
  isLink: boolean
}

export function subjectOf(state: State, request: Request): Subject {
  const { task } = request
  const [first, second] = summarise({ task }, 'brief', { rate: factsFor(state, request).rate })
  return {
    // A transaction's first line only introduces its operations.
    about: (task.type === 'transaction' ? second : first) ?? say('task_draft'),
    isPayment: isPayment(task),
    isReaction: task.type === 'broadcast' && !isPayment(task) && areReactions(task.operations),
    isLink: request.signingLink !== undefined,
  }
}

/** The stages whose words on the card speak of the popup, or of a check that the page does not know of. */
const OWN_WORDS: Partial<Record<Stage, string>> = {
  naming: 'noticeOpenPopup',
  scanning: 'noticeOpenPopup',
  asking: 'noticeOpenPopup',
  holding: 'noticeOpenPopup',
  checking: 'stage_connecting',
}

const ADVICE_LINES: Partial<Record<Advice, string>> = {
  reopen: 'advise_reopen',
  pair: 'noticePairAgain',
  secret: 'advise_secret',
}

export function waitingNotice(state: State, request: Request, { about }: Subject, queued: number): Notice {
  const [stage, advice] = [stageOf(request), adviceOn(state, request)]
  const hasNoPhone = isForService(state, request) && stage === 'pending'
  const tip = isLoggingIn(request) ? undefined : tipFor(state, request)
  const line = (advice && ADVICE_LINES[advice]) ?? tip
  return {
    about,
    status: hasNoPhone ? 'noticeService' : (OWN_WORDS[stage] ?? `stage_${stage}`),
    lines: line ? [say(line)] : [],
    tone: 'waiting',
    expiresAt: expiresAt(state, request),
    queued,
  }
}

function whatToDo({ isPayment, isReaction }: Subject, failure: Failure, isOnPhone: boolean): string | undefined {
  const code = codeOf(failure.reason)
  if (code === 'rejected' || failure.reason === 'blocked') return undefined
  if (failure.reason === 'userCancelled' || failure.reason === 'pageCancelled')
    return isOnPhone ? 'noticeStillOnPhone' : undefined
  if (failure.routedBy) return `routedBy_${failure.routedBy}`
  if (isRefusal(failure) || failure.reason === 'serviceSilent' || failure.reason === 'keyMissing')
    return `advice_${failure.reason}`
  if (failure.reason === 'expired' && isReaction) return 'noticeSendAgain'
  if (failure.mayHaveBroadcast) return isPayment ? 'noticeMayHavePaid' : 'noticeMayHaveSent'
  if (code === 'cancelled') return undefined
  return code === 'relay_unreachable' ? 'noticeOffline' : code === 'expired' ? 'noticeExpired' : 'noticeTryAgain'
}

/** `isOnPhone` is for a request that was cancelled here, and that the wallet can still approve. */
export function endedNotice(subject: Subject, outcome: Outcome, isOnPhone: boolean): Notice {
  const { about } = subject
  if (outcome.ok) {
    const status = outcome.approval.transaction ? 'status_done' : 'status_approved'
    return { about, status, lines: [], tone: 'good', queued: 0, lingers: subject.isLink }
  }
  const action = whatToDo(subject, outcome.failure, isOnPhone)
  // With no advice, the user ended it and knows why.
  const status = action === 'noticeMayHavePaid' ? 'status_unconfirmed' : `reason_${outcome.failure.reason}`
  return {
    about,
    status,
    lines: action ? [say(action)] : [],
    tone: action ? 'bad' : 'plain',
    queued: 0,
    lingers: !!action,
  }
}
