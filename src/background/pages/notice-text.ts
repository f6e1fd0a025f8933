// What the notice says while a request waits. Only a request's own words and its status go in: no warning, balance, receiver or other site.
import { say } from '../../describe/phrases.ts'
import { summarise } from '../../describe/summary.ts'
import {
  expiresAt,
  factsFor,
  isLoggingIn,
  isHighStakes,
  isReaction,
  type Request,
  type State,
  tipFor,
} from '../../machine/view.ts'
import type { Notice } from '../../messages/notice.ts'
import type { Advice, Phrase, Stage } from '../../messages/popup.ts'
import { adviceOn } from '../advice.ts'
import { stageOf } from '../popup/cards.ts'
import { isForService } from '../popup/warnings.ts'

/** What the notice needs of a request. It is taken early, since an ended request no longer has its task. */
export interface Subject {
  about: Phrase
  isHighStakes: boolean
  isReaction: boolean
  isLink: boolean
}

export function subjectOf(state: State, request: Request): Subject {
  const { task } = request
  const [first, second] = summarise({ task }, 'brief', { rate: factsFor(state, request).rate })
  return {
    // A transaction's first line only introduces its operations.
    about: (task.type === 'transaction' ? second : first) ?? say('task_draft'),
    isHighStakes: isHighStakes(task),
    isReaction: isReaction(task),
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
    status: state.settings.awaitsAgreement
      ? 'noticeOpenPopup'
      : hasNoPhone
        ? 'noticeService'
        : (OWN_WORDS[stage] ?? `stage_${stage}`),
    lines: line ? [say(line)] : [],
    tone: 'waiting',
    expiresAt: expiresAt(state, request),
    queued,
  }
}
