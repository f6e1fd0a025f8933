import browser from 'webextension-polyfill'
import { isUnsettled } from './cards.ts'
import { isLive, requestsWhere, type State } from './machine/state.ts'

/** Both browsers stop the background after 30 s without an extension API call, even with a socket open. */
const KEEP_ALIVE_MS = 20_000
/** A request that is answered sooner never costs a repaint of the toolbar. */
const SETTLE_MS = 100

const EXPIRY_ALARM = 'session-expiry'

/** Keeps the badge, the keep-alive and the alarm that erases expired sessions in step with the state. */
export function createUpkeep(state: State): () => void {
  let scheduled = false
  let badge: string | undefined
  let alarmAt: number | undefined
  let keepAlive: ReturnType<typeof setInterval> | undefined

  function apply(): void {
    scheduled = false
    const count = String(requestsWhere(state, isUnsettled).length || '')
    if (count !== badge) {
      if (count) void browser.action.setBadgeBackgroundColor({ color: '#c8102e' })
      void browser.action.setBadgeText({ text: (badge = count) })
    }

    if (requestsWhere(state, isLive).length > 0) {
      keepAlive ??= setInterval(() => void browser.runtime.getPlatformInfo(), KEEP_ALIVE_MS)
    } else {
      clearInterval(keepAlive)
      keepAlive = undefined
    }

    if (state.sweepAt === alarmAt) return
    alarmAt = state.sweepAt
    if (alarmAt === Infinity) void browser.alarms.clear(EXPIRY_ALARM)
    else void browser.alarms.create(EXPIRY_ALARM, { when: alarmAt })
  }

  return () => {
    if (!scheduled) setTimeout(apply, SETTLE_MS)
    scheduled = true
  }
}
