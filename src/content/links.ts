// Hands signing links to the background: a real click on a hive:// link, or on the offer on Hivesigner's page.
import { MAX_CALL_BYTES } from '../messages/limits.ts'
import { HIVESIGNER } from '../messages/origins.ts'
import { type LinkResult, OFFER_LINK, OPEN_LINK, WALLET_PROBE } from '../messages/page.ts'
import { pingIfQuiet, noticeHost, startCall } from './connection.ts'
import { runtime } from './runtime.ts'

const POLL_MS = 500
/** Long enough to read "Done". */
const RETURN_AFTER_MS = 1200

const underWay = new Set<string>()

function ask(method: string, href: string, done: (result: LinkResult) => void, hasNoWallet?: boolean): void {
  // One character over the limit is enough for the background to refuse it.
  const args = `${document.referrer} ${href.slice(0, MAX_CALL_BYTES + 1)}`
  const watch = setInterval(pingIfQuiet, POLL_MS)
  startCall({ method, args, hasNoWallet, gesture: '' }, (reply) => {
    if (reply.type === 'request') return
    clearInterval(watch)
    done(reply.type === 'result' ? (reply.value as LinkResult) : {})
  })
}

function open(href: string, passOn?: () => void, hasNoWallet?: boolean): void {
  if (underWay.has(href)) return noticeHost.openPopup()
  underWay.add(href)
  const page = location.href
  ask(
    OPEN_LINK,
    href,
    ({ isPassedOn, returnUrl }) => {
      underWay.delete(href)
      if (isPassedOn) passOn?.()
      // The user may have gone on to something else in the meantime.
      if (returnUrl) setTimeout(() => location.href === page && top?.location.assign(returnUrl), RETURN_AFTER_MS)
    },
    hasNoWallet,
  )
}

/** Who signs is known only a moment later, so each click is held, and made again if it is not for the phone. */
function onClick(event: Event): void {
  // Also an area of an image map, and a link in SVG.
  const link = event
    .composedPath()
    .find((target): target is HTMLElement => target instanceof Element && target.matches(':any-link'))
  const written = link?.getAttribute('href') ?? link?.getAttributeNS('http://www.w3.org/1999/xlink', 'href')
  const href = URL.parse(written ?? '')?.href ?? ''
  if (!event.isTrusted || !link || !/^hive:\/\/sign\//i.test(href) || link.isContentEditable || !runtime.id) return
  event.preventDefault()
  event.stopImmediatePropagation()
  // Keychain listens only on ordinary links, and may have been removed since it was last seen.
  const hasNoWallet =
    !(link instanceof HTMLAnchorElement) || performance.dispatchEvent(new Event(WALLET_PROBE, { cancelable: true }))
  open(
    href,
    () => link.dispatchEvent(new MouseEvent('click', { bubbles: true, cancelable: true, composed: true })),
    hasNoWallet,
  )
}

/** Hivesigner changes its address without loading a page. */
function followHivesigner(): void {
  let offered = ''
  const look = () => {
    const href = location.pathname.startsWith('/sign/') ? location.href : ''
    if (href !== offered && underWay.size === 0) ask(OFFER_LINK, (offered = href), () => undefined)
  }
  noticeHost.acceptOffer = () => open(offered)
  // Leaving the page removed the offer.
  addEventListener('pageshow', ({ persisted }) => persisted && (offered = ''))
  runtime.onMessage.addListener((nudge: unknown) => void (nudge === 'links' && (offered = '')))
  setInterval(look, POLL_MS)
  look()
}

export function followLinks(): void {
  addEventListener('click', onClick, true)
  addEventListener('auxclick', (event) => event.button === 1 && onClick(event), true)
  if (location.origin === HIVESIGNER && window === top) followHivesigner()
}
