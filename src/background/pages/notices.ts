// Keeps the notice in each page in step with that page's requests.
import { count, say } from '../../describe/phrases.ts'
import type { Engine } from '../../machine/engine.ts'
import { NOTICE_AFTER_MS } from '../../machine/timing.ts'
import { isUnsettled, type Request } from '../../machine/view.ts'
import type { Notice } from '../../messages/notice.ts'
import type { PageCaller } from '../senders.ts'
import { drawNotice } from './draw-notice.ts'
import type { OpenCall } from './gateway.ts'
import type { Post } from './post.ts'
import { endingOf } from './notice-endings.ts'
import { type Subject, subjectOf, waitingNotice } from './notice-text.ts'

/** Gives a request's notice as things stand now, since its row can change while the run goes on. */
type Ended = () => Notice

/** A page's requests from when one has been kept waiting until none is left. */
interface Run {
  caller: PageCaller
  waiting: Map<Request, Subject>
  /** The outcomes that need the user. They are told when the run ends, and not lost behind the next request. */
  setbacks: Ended[]
  latest?: Ended
  /** How many the user has rejected or cancelled. */
  declined: number
  /** A tip is shown with one request, and stays for the rest of the run so that there is time to read it. */
  tips: Notice['lines']
  posted?: string
}

export function createNotices({ state, dispatch }: Engine, calls: ReadonlyMap<string, OpenCall>) {
  const runs = new Map<Post, Run>()
  let timer: ReturnType<typeof setTimeout> | undefined

  function draw(post: Post, run: Run, notice?: Notice): void {
    if (run.posted === JSON.stringify(notice)) return
    run.posted = JSON.stringify(notice)
    drawNotice(run.caller, post, notice)
  }

  function collectOutcomes(run: Run): void {
    for (const [request, subject] of run.waiting) {
      const { outcome } = request
      if (!outcome) continue
      run.waiting.delete(request)
      const ended = () => ({ ...endingOf(state, request, subject, outcome), about: subject.about, queued: 0 })
      // What the desktop wallet makes of it is not ours to tell.
      run.latest = outcome.ok && outcome.approval.isForDesktop ? undefined : ended
      if (run.latest?.().tone === 'bad') run.setbacks.push(ended)
      else if (!outcome.ok) run.declined++
    }
  }

  function noticeFor(run: Run): Notice | undefined {
    const { waiting, tips } = run
    const setbacks = run.setbacks.map((ended) => ended()).filter(({ tone }) => tone === 'bad')
    const tally = say('noticeSetbacks', count(setbacks.length))
    const front = [...waiting].find(([{ phase }]) => phase !== 'queued' && phase !== 'confirming') ?? [...waiting][0]
    if (front) {
      const notice = waitingNotice(state, ...front, waiting.size - 1)
      if (notice.lines[0]?.key === 'tipNoPrompt') run.tips = notice.lines
      return setbacks.length > 0 ? { ...notice, asides: [tally] } : notice
    }
    // A payment that is in doubt matters more than the votes that expired after it.
    const setback = setbacks.findLast(({ status }) => status === 'status_unconfirmed') ?? setbacks.at(-1)
    if (setback) return setbacks.length > 1 ? { ...setback, asides: [tally] } : setback
    const latest = run.latest?.()
    if (latest && latest.tone !== 'plain' && run.declined > 0)
      return { ...latest, asides: [say('noticeDeclined', count(run.declined))], lingers: true }
    return latest && latest.tone !== 'plain' && tips.length > 0 ? { ...latest, asides: tips, lingers: true } : latest
  }

  function ring(): void {
    timer = undefined
    dispatch({ type: 'tick' })
  }

  function review(): void {
    let dueIn = Infinity
    const open = new Set<Post>()
    for (const [id, { post, caller }] of calls) {
      const request = state.requests.get(id)
      // A link has no site that would tell its outcome, so it always has a notice.
      if (!request || !isUnsettled(request) || !(state.settings.notices || request.signingLink)) continue
      const leftMs =
        request.signingLink || request.resends !== undefined ? 0 : request.arrived + NOTICE_AFTER_MS - state.meta.now
      if (leftMs > 0 && !runs.has(post)) dueIn = Math.min(dueIn, leftMs)
      else {
        const run: Run = runs.get(post) ?? { caller, waiting: new Map(), setbacks: [], tips: [], declined: 0 }
        if (!run.waiting.has(request)) run.waiting.set(request, subjectOf(state, request))
        runs.set(post, run)
        open.add(post)
      }
    }
    for (const [post, run] of runs) {
      collectOutcomes(run)
      // Requests that still wait, but not on this port: the page has gone, or notices have been turned off.
      const isAbandoned = !open.has(post) && run.waiting.size > 0
      draw(post, run, isAbandoned ? undefined : noticeFor(run))
      if (!open.has(post)) runs.delete(post)
    }
    if (dueIn < Infinity) timer ??= setTimeout(ring, Math.ceil(dueIn))
  }

  return { review }
}
