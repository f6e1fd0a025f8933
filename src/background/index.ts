import type { Runtime } from 'webextension-polyfill'
import { CHECK_PORT } from '../messages/check.ts'
import { isRecord } from '../messages/input.ts'
import { CHECK_ORIGIN } from '../messages/origins.ts'
import type { ToPopup } from '../messages/popup.ts'
import { type App, startApp } from './app.ts'
import { browser } from './browser.ts'
import { parsePageMessage, refuse } from './pages/gateway.ts'
import { applyPageSettings, serveOpenTabs } from './pages/tabs.ts'
import { endRedirect } from './pages/uploads.ts'
import { identify, type PageCaller, type PopupCaller } from './senders.ts'

// Listeners must be added in the first turn, or the event that woke the background is lost. They wait for the app.
let starting: Promise<App> | undefined

function withApp(use: (app: App) => unknown, onFailure?: () => void): void {
  starting ??= startApp()
  void starting.then(use, () => {
    starting = undefined
    onFailure?.()
  })
}

const poster = (port: Runtime.Port) => (message: unknown) => {
  try {
    port.postMessage(message)
  } catch {
    // The other end has gone, and its disconnect event is on the way.
  }
}

function servePage(port: Runtime.Port, caller: PageCaller): void {
  const post = poster(port)
  port.onMessage.addListener((received) => {
    const message = parsePageMessage(received)
    if (!message) return
    if (message.type === 'ping' || message.type === 'ready') post({ type: 'pong' })
    if (message.type === 'ping') return
    if (message.type === 'openPopup') return withApp(({ presenter }) => presenter.openForUser())

    withApp(
      ({ pages }) => pages.receive(caller, message, post),
      () => message.type === 'call' && refuse(message, { reason: 'storageFailed' }, post),
    )
  })
  port.onDisconnect.addListener(() => {
    // Reading it keeps Chrome from logging a page's move into the back/forward cache as an error.
    void browser.runtime.lastError
    withApp(({ pages }) => pages.disconnect(post))
  })
}

function servePopup(port: Runtime.Port, caller: PopupCaller): void {
  const popup = { caller, post: poster(port) as (message: ToPopup) => void }
  const reportFailure = () => popup.post({ type: 'unavailable' })
  withApp(({ popups }) => popups.connect(popup), reportFailure)
  port.onMessage.addListener((message) => withApp(({ popups }) => popups.receive(popup, message), reportFailure))
  port.onDisconnect.addListener(() =>
    withApp(({ popups, presenter }) => {
      popups.disconnect(popup)
      presenter.popupClosed(popup)
    }),
  )
}

function serveCheck(port: Runtime.Port): void {
  const post = poster(port)
  servePage(port, { role: 'page', origin: CHECK_ORIGIN })
  withApp(({ check }) => check.connect(post))
  port.onMessage.addListener(
    (message) => isRecord(message) && message.type === 'drop' && withApp(({ check }) => check.drop()),
  )
  port.onDisconnect.addListener(() => withApp(({ check }) => check.disconnect(post)))
}

browser.runtime.onConnect.addListener((port) => {
  const caller = identify(port.sender, { id: browser.runtime.id, origin: location.origin })
  if (caller?.role === 'page') servePage(port, caller)
  else if (caller?.role === 'popup' && port.name === CHECK_PORT) serveCheck(port)
  else if (caller?.role === 'popup') servePopup(port, caller)
  else port.disconnect()
})

/** Registered scripts and alarms do not outlive every update or browser restart. */
const catchUp = () => withApp(({ engine }) => applyPageSettings(engine.state.settings))

browser.runtime.onStartup.addListener(catchUp)
let hasArrived = false

function arrive(): void {
  if (hasArrived) return
  hasArrived = true
  catchUp()
  withApp(({ engine }) => serveOpenTabs(engine.state.settings.keychain))
}

// The only sign that Chrome gives of the extension's being enabled again. Firefox then serves open tabs by itself.
addEventListener('activate', arrive)
browser.runtime.onInstalled.addListener(({ reason }) => {
  if (reason === 'install' || reason === 'update') arrive()
  else catchUp()
  if (reason === 'install') void browser.tabs.create({ url: browser.runtime.getURL('src/ui/welcome/welcome.html') })
})
browser.alarms.onAlarm.addListener(({ name }) => {
  endRedirect(name)
  withApp(({ engine }) => engine.dispatch({ type: 'tick' }))
})

withApp(() => undefined)
