// Decides what becomes of a signing link that the content script has found. The page itself is told nothing.
import { planLink } from '../../calls/links/plan.ts'
import { readSigningLink, type SigningLink } from '../../calls/links/read.ts'
import type { ParsedCall, Plan } from '../../calls/plan.ts'
import { say } from '../../describe/phrases.ts'
import { describeOwnerRequest } from '../../describe/refusals.ts'
import { summarise } from '../../describe/summary.ts'
import type { Engine } from '../../machine/engine.ts'
import { isBlocked, isHighStakes, sessionsOf } from '../../machine/view.ts'
import { isSiteOrigin } from '../../messages/addresses.ts'
import { type Failure, failureFrom, isFailure } from '../../messages/errors.ts'
import type { Notice } from '../../messages/notice.ts'
import { HIVESIGNER, LINK_ORIGIN, withoutContainer } from '../../messages/origins.ts'
import { type CallMessage, type LinkResult, OFFER_LINK, OPEN_LINK } from '../../messages/page.ts'
import type { PageCaller } from '../senders.ts'
import { signerFor } from './desktop.ts'
import type { DrawNotice } from './draw-notice.ts'
import type { Post } from './post.ts'
import { failedEnding } from './notice-endings.ts'

export const isLinkCall = ({ method }: CallMessage) => method === OPEN_LINK || method === OFFER_LINK

function tryReading(href: string, page: string): SigningLink | Failure {
  try {
    return readSigningLink(href, page)
  } catch (error) {
    return failureFrom(error)
  }
}

/** Hivesigner's page was opened from somewhere else, if at all. */
function siteOf(page: string, referrer: string): string | undefined {
  const site = page === HIVESIGNER ? URL.parse(referrer)?.origin : page
  return site && site !== HIVESIGNER && isSiteOrigin(site) ? site : undefined
}

function refusalNotice(failure: Failure): Notice {
  const ending = failedEnding({ isHighStakes: true, isReaction: false, isLink: true }, failure)
  const notice = { ...ending, about: describeOwnerRequest(failure) ?? say('task_link'), queued: 0 }
  return failure.reason === 'blocked' ? { ...notice, lines: [say('linkSiteBlocked')], lingers: true } : notice
}

const offerNotice = ({ submission }: Plan): Notice => {
  const [about = say('task_link')] = summarise({ task: submission.task }, 'brief')
  return { about, status: 'linkOfferTitle', lines: [], tone: 'offer', queued: 0 }
}

function goesToDesktop(
  engine: Engine,
  page: string,
  link: SigningLink | Failure,
  { hasNoWallet }: CallMessage,
): boolean {
  const { hasDesktopWallet, links } = engine.state.settings
  // Whoever has pressed "Sign with your phone" has chosen the phone.
  if (page === HIVESIGNER || !hasDesktopWallet || hasNoWallet) return false
  if (!links) return true
  // All that a desktop wallet takes needs the active key, so "Money on the phone" gives it no link.
  return (
    signerFor(engine, page) === 'desktop' && (isFailure(link) ? link.reason === 'linkUsableOnce' : link.suitsDesktop)
  )
}

/** The machine lets it go at once, unless it repeats a payment that went to the phone, and remembers it. */
function planForDesktop({ state }: Engine, link: SigningLink, site?: string): Plan {
  const { submission, result } = planLink(link, site)
  const account = submission.account ?? sessionsOf(state, LINK_ORIGIN)[0]?.account
  const signingLink = submission.signingLink && { ...submission.signingLink, isConfirmed: true }
  return {
    submission: { ...submission, account, signingLink, signer: 'desktop', pairing: 'never' },
    result: (approval) => (approval.isForDesktop ? ({ isPassedOn: true } satisfies LinkResult) : result(approval)),
  }
}

/** Gives the call to submit, or else has answered it. Its arguments are the page's referrer, a space, and the link. */
export function receiveLink(engine: Engine, caller: PageCaller, call: CallMessage, post: Post, drawNotice: DrawNotice) {
  const { settings, requests } = engine.state
  const [referrer = ''] = call.args.split(' ', 1)
  const [href, page, id] = [call.args.slice(referrer.length + 1), withoutContainer(caller.origin), call.id]
  const [link, site] = [tryReading(href, page), siteOf(page, referrer)]
  const isSiteBlocked = [page, site].some((origin) => origin && isBlocked(settings, origin))
  const answer = (value: LinkResult = {}) => void post({ type: 'result', id, value })
  const requestId = `${caller.origin} ${id}`
  const isUnderWay = () => requests.has(requestId)

  if (call.method === OFFER_LINK) {
    const isOff = !settings.links || isSiteBlocked
    const notice = isFailure(link) ? refusalNotice(link) : offerNotice(planLink(link))
    drawNotice(caller, post, href && !isOff ? notice : undefined)
    return answer()
  }
  const isForDesktop = isUnderWay()
    ? requests.get(requestId)?.signer === 'desktop'
    : goesToDesktop(engine, page, link, call)
  const plan = isFailure(link) ? link : isForDesktop ? planForDesktop(engine, link, site) : planLink(link, site)
  if (isForDesktop ? isFailure(plan) || !isHighStakes(plan.submission.task) : !settings.links && !isUnderWay())
    return answer({ isPassedOn: true })
  if (isFailure(plan) || (isSiteBlocked && !isUnderWay() && !isForDesktop)) {
    const failure: Failure = isFailure(plan) && !isSiteBlocked ? plan : { reason: 'blocked' }
    engine.dispatch({ type: 'refused', origin: LINK_ORIGIN, method: call.method, failure })
    drawNotice(caller, post, refusalNotice(failure))
    return answer()
  }
  const reading: ParsedCall = {
    isBroadcast: true,
    plan: () => plan,
    failure(failure): LinkResult {
      // A request has a notice of its own. This one was turned away before it became one, or after it had ended.
      if (!isUnderWay() || (isForDesktop && failure.reason === 'storageFailed'))
        drawNotice(caller, post, refusalNotice(failure))
      return {}
    },
  }
  return { reading, plan }
}
