// The notice in a page's corner. The background injects this when a page's request is first kept waiting.
import type { Ending, Notice, NoticeHost, NoticeScope } from '../messages/notice.ts'
import { createBox } from './box.ts'

const TICK_MS = 250
const FOLLOW_EVERY_MS = 1000
const STAYS_MS = { brief: 2500, lingering: 15_000 }
/** A waiting notice whose calls have ended is about to be told their outcome, unless the extension has gone. */
const ORPHANED_MS = 1500

function createNotice(): NonNullable<NoticeScope['hiveauthNotice']> {
  let current: { notice: Notice; host: NoticeHost; leftMs: number } | undefined
  let timer: ReturnType<typeof setInterval> | undefined
  let isDismissed = false
  let nextFollow = 0
  /** It comes back when a try has come to nothing. */
  let offer: [Notice, NoticeHost] | undefined
  const box = createBox({
    onOpen() {
      if (current?.notice.tone === 'offer') return current.host.acceptOffer?.()
      current?.host.openPopup()
      if (current?.notice.tone !== 'waiting') end()
    },
    onDismiss() {
      if (current?.notice.tone === 'offer') return clear()
      isDismissed = true
      box.hide()
    },
  })

  function end(): void {
    clearInterval(timer)
    current = timer = undefined
    isDismissed = false
    box.hide()
    if (offer) show(...offer)
  }

  function clear(): void {
    offer = undefined
    end()
  }

  function tick(): void {
    if (!current) return
    const { notice, host } = current
    if (!host.isAlive()) return clear()
    // A failure waits for the user to come back to the tab, and to finish reading.
    const isHeld = notice.tone === 'waiting' ? host.isWaiting() : !isDismissed && notice.lingers && !box.isInPassing()
    if (!isHeld && notice.tone !== 'offer') current.leftMs -= TICK_MS
    if (current.leftMs <= 0) end()
    else if (!isDismissed) box.refresh()
    follow()
  }

  /** It asks, and is not told, since the background may have restarted and its port may have been replaced. */
  function follow(): void {
    const asked = current
    if (!asked?.notice.follows || isDismissed || document.hidden || performance.now() < nextFollow) return
    nextFollow = performance.now() + FOLLOW_EVERY_MS
    const { notice, host } = asked
    host.follow(asked.notice.follows, (ending) => {
      if (current !== asked || isDismissed) return
      if (!ending) return end()
      const wordsOf = ({ status, lines }: Ending) => JSON.stringify([status, lines])
      const updated = { ...notice, ...ending, follows: ending.follows, lingers: ending.lingers || !!notice.asides }
      // The same words do not stay any longer for having been confirmed.
      if (wordsOf(ending) === wordsOf(notice)) asked.notice = updated
      else show(updated, host)
    })
  }

  // In a frame, the box is in the top page and would outlive this script.
  addEventListener('pagehide', ({ isTrusted }) => isTrusted && clear())

  function show(notice: Notice | undefined, host: NoticeHost): void {
    if (!notice) return clear()
    if (notice.tone === 'offer') offer = [notice, host]
    else if (notice.tone === 'good' || notice.tone === 'sent' || notice.status === 'status_unconfirmed')
      offer = undefined
    // A dismissal holds until the page's queue is empty. A failure is told all the same.
    if (notice.tone === 'bad' || current?.notice.tone !== 'waiting') isDismissed = false
    const leftMs = notice.tone === 'waiting' ? ORPHANED_MS : notice.lingers ? STAYS_MS.lingering : STAYS_MS.brief
    current = { notice, host, leftMs }
    timer ??= setInterval(tick, TICK_MS)
    if (!isDismissed) box.show(notice)
  }

  return show
}

const scope = globalThis as NoticeScope
scope.hiveauthNotice ??= createNotice()
