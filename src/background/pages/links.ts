// Decides what becomes of a signing link that the content script has found. The page itself is told nothing.
import { planLink } from '../../calls/links/plan.ts'
import { readSigningLink, type SigningLink } from '../../calls/links/read.ts'
import type { ParsedCall, Plan } from '../../calls/plan.ts'
import { say } from '../../describe/phrases.ts'
import { summarise } from '../../describe/summary.ts'
import type { Engine } from '../../machine/engine.ts'
import { isBlocked } from '../../machine/view.ts'
import { isSiteOrigin } from '../../messages/addresses.ts'
import { type Failure, failureFrom, isFailure } from '../../messages/errors.ts'
import type { Notice } from '../../messages/notice.ts'
import { HIVESIGNER, LINK_ORIGIN, withoutContainer } from '../../messages/origins.ts'
import { type CallMessage, type LinkResult, OFFER_LINK, OPEN_LINK } from '../../messages/page.ts'
import type { PageCaller } from '../senders.ts'
import { signerFor } from './desktop.ts'
import type { DrawNotice } from './draw-notice.ts'
import type { Post } from './gateway.ts'
import { endedNotice } from './notice-text.ts'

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
  const subject = { about: say('task_link'), isPayment: true, isReaction: false, isLink: true }
  const notice = endedNotice(subject, { ok: false, failure }, false)
  return failure.reason === 'blocked' ? { ...notice, lines: [say('linkSiteBlocked')], lingers: true } : notice
}

const offerNotice = ({ submission }: Plan): Notice => {
  const [about = say('task_link')] = summarise({ task: submission.task }, 'brief')
  return { about, status: 'linkOfferTitle', lines: [], tone: 'offer', queued: 0 }
}

/** Gives the call to submit, or else has answered it. Its arguments are the page's referrer, a space, and the link. */
export function receiveLink(engine: Engine, caller: PageCaller, call: CallMessage, post: Post, drawNotice: DrawNotice) {
  const { settings, requests } = engine.state
  const [referrer = ''] = call.args.split(' ', 1)
  const [href, page, id] = [call.args.slice(referrer.length + 1), withoutContainer(caller.origin), call.id]
  const [link, site] = [tryReading(href, page), siteOf(page, referrer)]
  const isSiteBlocked = [page, site].some((origin) => origin && isBlocked(settings, origin))
  const answer = (value: LinkResult = {}) => void post({ type: 'result', id, value })
  const isUnderWay = () => requests.has(`${caller.origin} ${id}`)

  if (call.method === OFFER_LINK) {
    if (!settings.links || isSiteBlocked) return answer()
    const notice = isFailure(link) ? refusalNotice(link) : offerNotice(planLink(link))
    drawNotice(caller, post, href ? notice : undefined)
    return answer()
  }
  if (!isUnderWay()) {
    // Whoever has pressed "Sign with your phone" has chosen the phone.
    const signer = page === HIVESIGNER || !settings.hasDesktopWallet ? 'phone' : signerFor(engine, page)
    const isForDesktop = signer === 'desktop' || (signer === 'split' && !isFailure(link) && link.keyType === 'posting')
    if (!settings.links || isForDesktop) return answer({ isPassedOn: true })
  }
  if (isFailure(link) || (isSiteBlocked && !isUnderWay())) {
    const failure: Failure = isFailure(link) && !isSiteBlocked ? link : { reason: 'blocked' }
    engine.dispatch({ type: 'refused', origin: LINK_ORIGIN, method: call.method, failure })
    drawNotice(caller, post, refusalNotice(failure))
    return answer()
  }
  const plan = planLink(link, site)
  const reading: ParsedCall = {
    isBroadcast: true,
    plan: () => plan,
    failure(failure): LinkResult {
      // A request has a notice of its own. This one was turned away before it became one.
      if (!isUnderWay()) drawNotice(caller, post, refusalNotice(failure))
      return {}
    },
  }
  return { reading, plan }
}
