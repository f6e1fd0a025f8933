// The notice's elements, and their place in the page.
import type { Notice } from '../messages/notice.ts'
import { formatCountdown } from '../ui/shared/formats.ts'
import { formatCount, type MessageName, phrase, t } from '../ui/shared/text.ts'
import { STYLES, TONES } from './styles.ts'

/** A frame is served only if every page above it has its origin, so it can draw in the corner of the tab. */
const page = (top ?? window).document

/** A screen reader announces a live region's changes only once it knows of the region. */
const REGION_FIRST_MS = 100
/** The box is visible only this long after each refresh. Firefox ends an extension's scripts without a word, and leaves their elements. */
const LEASE_MS = 2000

function element(tag: string, style = '', ...children: (Node | string)[]): HTMLElement {
  const made = page.createElementNS('http://www.w3.org/1999/xhtml', tag)
  made.style.cssText = style
  made.append(...children)
  return made
}

const withLighterDecimals = (text: string) =>
  text.split(/(?<=\d)(\.\d+)(?= [A-Z])/).map((piece, at) => (at % 2 ? element('span', STYLES.decimals, piece) : piece))

/** A modal dialog makes all else inert: outside it the notice would take no click, and would not be read out. */
function home(): Element {
  let focused = page.activeElement
  let dialog = focused?.closest('dialog:modal')
  while ((focused = focused?.shadowRoot?.activeElement ?? null)) dialog = focused.closest('dialog:modal') ?? dialog
  // So does an element in full screen, but a video or a frame shows no children.
  const fullScreen = page.querySelector(':fullscreen:not(video, iframe, canvas, img, object, embed)')
  return dialog ?? [...page.querySelectorAll('dialog:modal')].at(-1) ?? fullScreen ?? page.documentElement
}

export function createBox({ onOpen, onDismiss }: { onOpen(): void; onDismiss(): void }) {
  const body = Object.assign(element('div', STYLES.body), { role: 'status' })
  const progress = element('span')
  const foot = element('button', STYLES.foot, element('span', '', t('name')), progress)
  const close = Object.assign(element('button', STYLES.close, '✕'), { ariaLabel: t('dismiss'), title: t('dismiss') })
  const box = Object.assign(element('div', STYLES.box, body, foot, close), { popover: 'manual', lang: t('language') })
  const host = element('div', STYLES.host)
  host.attachShadow({ mode: 'closed' }).append(box)
  let shown: { notice: Notice; endsAt?: number } | undefined
  let words = ''
  let fullScreen: Element | null = null
  let lease: Animation | undefined
  const display = (value: string) => () => host.style.setProperty('display', value, 'important')
  page.defaultView?.addEventListener('beforeprint', display('none'))
  page.defaultView?.addEventListener('afterprint', display('contents'))

  // The focus stays in the page's field, and the page does not take the click for one on its own content.
  box.addEventListener('mousedown', (event) => event.preventDefault())
  for (const type of ['pointerdown', 'pointerup', 'mousedown', 'mouseup', 'click'])
    box.addEventListener(type, (event) => event.stopPropagation())
  box.addEventListener('click', ({ isTrusted, target }) => isTrusted && (target === close ? onDismiss() : onOpen()))

  function write(): void {
    if (!shown) return
    const { status, about, tone, asides = [] } = shown.notice
    const lines = [...shown.notice.lines, ...asides]
    // Writing the same words again would have them read out again.
    if (words === (words = JSON.stringify([status, about, lines]))) return
    box.style.borderLeftColor = TONES[tone]
    body.replaceChildren(
      element('div', STYLES.status, t(status as MessageName)),
      element('div', STYLES.about, ...withLighterDecimals(phrase(about))),
      ...lines.map((line) => element('div', STYLES.line, phrase(line))),
      ...(tone === 'offer' ? [element('button', STYLES.accept, t('signWithPhone'))] : []),
    )
    box.style.opacity = '1'
  }

  /** Counts down, and follows a dialog that has opened or closed. */
  function refresh(): void {
    if (!shown) return
    const [{ notice, endsAt }, parent] = [shown, home()]
    const queued = notice.queued > 0 && t('noticeQueued', formatCount(notice.queued))
    const left = endsAt !== undefined && t('noticeTimeLeft', formatCountdown(endsAt - performance.now()))
    progress.textContent = [queued, left].filter(Boolean).join(' · ')
    if (host.parentNode !== parent) parent.append(host)
    // What has gone full screen since lies above the notice, until that is shown anew.
    if (fullScreen !== (fullScreen = page.fullscreenElement) && box.matches(':popover-open')) box.hidePopover()
    if (!box.matches(':popover-open')) box.showPopover()
    lease?.cancel()
    lease = box.animate({ visibility: ['visible', 'visible'] }, LEASE_MS)
  }

  return {
    refresh,
    show(notice: Notice) {
      const isNew = !shown
      const { expiresAt } = notice
      shown = { notice, endsAt: expiresAt && performance.now() + expiresAt - Date.now() }
      if (isNew) {
        box.style.opacity = '0'
        box.style.transition = matchMedia('(prefers-reduced-motion: reduce)').matches ? '' : 'opacity 150ms'
        setTimeout(write, REGION_FIRST_MS)
      } else write()
      refresh()
    },
    hide() {
      shown = undefined
      words = ''
      body.replaceChildren()
      host.remove()
    },
    /** It is on screen, and the pointer is not resting on it. */
    isInPassing: () => !page.hidden && !box.matches(':hover'),
  }
}
