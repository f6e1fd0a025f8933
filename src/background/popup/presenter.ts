import type { Engine } from '../../machine/engine.ts'
import { LONGEST_TIMER_MS } from '../../machine/timing.ts'
import { isUnsettled, type Request, requestsWhere } from '../../machine/view.ts'
import { browser } from '../browser.ts'
import type { LoginWindow, Storage } from '../storage/database.ts'
import { createAttention } from './attention.ts'
import type { Popup, Popups } from './gateway.ts'
import { needsScan } from './warnings.ts'

const POPUP_URL = browser.runtime.getURL('src/ui/popup/popup.html')
const WINDOW_SIZE = { width: 560, height: 680 }
/** Long enough to read "Done". */
const CLOSE_AFTER_MS = 900
/** Opera is reported to say that it has opened the toolbar popup, and to show none. */
const CONNECT_WITHIN_MS = 2500

/** Opens the popup when a request needs the user, and closes it again on success. */
export function createPresenter(engine: Engine, popups: Popups, storage: Storage, restoredWindow?: LoginWindow) {
  const { state } = engine
  const attention = createAttention(state)
  let ownWindow: LoginWindow | undefined
  /** The requests that were in view since the popup last opened by itself. */
  let openedFor: Set<Request> | undefined
  let opening = Promise.resolve()
  let awaitingPopup: ReturnType<typeof setTimeout> | undefined
  let closing: ReturnType<typeof setTimeout> | undefined
  let timer: { deadline: number; id: ReturnType<typeof setTimeout> } | undefined

  /** Told to close, but still connected for a moment. */
  const dismissed = new WeakSet<Popup>()

  const isToolbar = ({ caller }: Popup) => caller.windowId === undefined
  const isOurs = (popup: Popup) =>
    !dismissed.has(popup) && (isToolbar(popup) || popup.caller.windowId === ownWindow?.id)
  const ourPopups = () => [...popups.open].filter(isOurs)

  function remember(window?: LoginWindow): void {
    ownWindow = window
    storage.saveWindow(window).catch(() => undefined)
    // Listening for good would wake the background whenever any window closes.
    if (window) browser.windows.onRemoved.addListener(onWindowClosed)
    else browser.windows.onRemoved.removeListener(onWindowClosed)
  }

  function onWindowClosed(id: number): void {
    if (id !== ownWindow?.id) return
    const { logins } = ownWindow
    remember(undefined)
    for (const id of logins) if (state.requests.get(id)?.place === 'login') engine.dispatch({ type: 'cancel', id })
  }

  /** The window may have been closed while nobody was listening. */
  function watch(window: LoginWindow): void {
    remember(window)
    browser.windows.get(window.id).catch(() => onWindowClosed(window.id))
  }

  /** One opening at a time, so that two never make two windows. */
  const inTurn = (open: () => Promise<void>) => void (opening = opening.then(open).catch(() => undefined))

  async function openWindow(logins: string[]): Promise<void> {
    if (ownWindow) {
      remember({ id: ownWindow.id, logins: [...ownWindow.logins.filter((id) => state.requests.has(id)), ...logins] })
      await browser.windows.update(ownWindow.id, { focused: true })
      return
    }
    const { id } = await browser.windows.create({ url: POPUP_URL, type: 'popup', ...WINDOW_SIZE })
    if (id !== undefined) watch({ id, logins })
  }

  /** `logins` are those that closing a window would cancel. */
  async function open(isWanted: () => boolean, logins: string[] = []): Promise<void> {
    const isNeeded = () => isWanted() && !ourPopups().some(isToolbar)
    async function fallBack(): Promise<void> {
      if (isNeeded()) await openWindow(logins)
    }
    if (ownWindow || !isNeeded()) return fallBack()
    clearTimeout(awaitingPopup)
    try {
      await browser.action.openPopup()
      if (isNeeded()) awaitingPopup = setTimeout(() => inTurn(fallBack), CONNECT_WITHIN_MS)
    } catch {
      // Browsers refuse in several focus states, and older Firefox always does. The refusal can come late.
      if (!isNeeded()) openedFor = undefined
      await fallBack()
    }
  }

  async function openFor(due: Request[]): Promise<void> {
    const isWanted = () => due.some(isUnsettled)
    if (!isWanted() || ourPopups().some(isToolbar)) return
    openedFor = new Set(due)
    const logins = due.filter((request) => needsScan(state, request)).map(({ id }) => id)
    await open(isWanted, logins)
  }

  /** A login that comes while it closes needs another, and must not be cancelled as if the user had closed it. */
  function dismiss(popup: Popup): void {
    dismissed.add(popup)
    if (!isToolbar(popup)) remember(undefined)
    popup.post({ type: 'close' })
  }

  function closeIfAllWentWell(unsettled: Request[]): void {
    if (!openedFor) return
    for (const request of unsettled) openedFor.add(request)
    if (unsettled.length > 0) return
    const succeeded = [...openedFor].every(({ outcome }) => outcome?.ok)
    openedFor = undefined
    if (!succeeded) return
    clearTimeout(closing)
    closing = setTimeout(() => {
      // A login is often followed at once by a request, and then the popup stays for that.
      const following = requestsWhere(state, isUnsettled)
      if (following.length > 0) openedFor ??= new Set(following)
      else ourPopups().forEach(dismiss)
    }, CLOSE_AFTER_MS)
  }

  function review(): void {
    const { due, next } = attention.review(state.meta.now)
    if (due.length > 0) inTurn(() => openFor(due))
    closeIfAllWentWell(requestsWhere(state, isUnsettled))
    if (next >= (timer?.deadline ?? Infinity)) return
    clearTimeout(timer?.id)
    const ring = () => {
      timer = undefined
      engine.dispatch({ type: 'tick' })
    }
    timer = { deadline: next, id: setTimeout(ring, Math.min(Math.ceil(next - state.meta.now), LONGEST_TIMER_MS)) }
  }

  if (restoredWindow) {
    // Window ids start afresh with each run of the browser, so the id counts only while its popup page exists.
    void browser.runtime.getContexts({ windowIds: [restoredWindow.id], documentUrls: [POPUP_URL] }).then((pages) => {
      remember(restoredWindow)
      if (pages.length === 0) onWindowClosed(restoredWindow.id)
    })
  }

  return {
    review,
    approved: attention.approved,
    /** For a click on the notice. This popup is the user's, and does not close by itself. */
    openForUser: () => inTurn(() => open(() => true)),
    /** Once the user has closed it, the next popup is theirs and must not close by itself. */
    popupClosed(popup: Popup) {
      if (isToolbar(popup) && !dismissed.has(popup)) clearTimeout(awaitingPopup)
      if (!isOurs(popup)) return
      openedFor = undefined
      clearTimeout(closing)
    },
  }
}
