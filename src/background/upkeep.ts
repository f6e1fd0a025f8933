import { isLive, isUnsettled, ledgerDeadline, requestsWhere, type State } from '../machine/view.ts'
import { browser } from './browser.ts'

/** Both browsers stop the background after 30 s without an extension API call, even with a socket open. */
const KEEP_ALIVE_MS = 20_000
/** A request that is answered sooner never costs a repaint of the toolbar. */
const SETTLE_MS = 100

const EXPIRY_ALARM = 'expiry'
const HALF_MINUTE_MS = 30_000

/** When something is next to be erased or looked for, even if the background is stopped before then. */
function nextChore(state: State): number {
  const { now, nowAt } = state.meta
  const unclaimed = requestsWhere(state, (request) => !isLive(request)).map(({ deadline = now }) => deadline)
  const next = nowAt - now + Math.min(...unclaimed, ledgerDeadline(state))
  return Math.min(state.sweepAt, Math.ceil(next / HALF_MINUTE_MS) * HALF_MINUTE_MS)
}

/** Keeps the badge, the keep-alive and the alarm that erases what has expired in step with the state. */
export function createUpkeep(state: State): () => void {
  let scheduled = false
  let badge: string | undefined
  let alarmAt: number | undefined
  let keepAlive: ReturnType<typeof setInterval> | undefined

  function apply(): void {
    scheduled = false
    const count = String(requestsWhere(state, isUnsettled).length || (state.meta.hasNews ? '!' : ''))
    if (count !== badge) {
      if (count) void browser.action.setBadgeBackgroundColor({ color: '#ffd166' })
      void browser.action.setBadgeText({ text: (badge = count) })
    }

    if (
      requestsWhere(state, isLive).length > 0 ||
      Math.min(state.ledger.next, state.ledger.hiveEngine.next) - state.meta.now < HALF_MINUTE_MS
    ) {
      keepAlive ??= setInterval(() => void browser.runtime.getPlatformInfo(), KEEP_ALIVE_MS)
    } else {
      clearInterval(keepAlive)
      keepAlive = undefined
    }

    setAlarm(nextChore(state))
  }

  function setAlarm(when: number): void {
    if (when === alarmAt) return
    alarmAt = when
    void (when === Infinity ? browser.alarms.clear(EXPIRY_ALARM) : browser.alarms.create(EXPIRY_ALARM, { when }))
  }

  return () => {
    // A new key gets its alarm before it is stored.
    if (state.sweepAt < (alarmAt ?? Infinity)) setAlarm(state.sweepAt)
    if (!scheduled) setTimeout(apply, SETTLE_MS)
    scheduled = true
  }
}
