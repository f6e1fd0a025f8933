import type { Runtime } from 'webextension-polyfill'
import {
  type CallMessage,
  type Disconnected,
  FOLLOW_NOTICE,
  type ToBackground,
  type ToContent,
} from '../messages/page.ts'
import type { Ending, NoticeHost, NoticeScope } from '../messages/notice.ts'
import { pageToken, runtime } from './runtime.ts'

/** A background that closes this many ports in a row, at once and without a word, will not serve this page. */
const MOST_SILENT_PORTS = 8
const SHORT_LIFE_MS = 5000
/** The background stops after 30 s of silence. A call posted just then would be lost, so an older port is not used. */
const STALE_MS = 10_000

const QUIET_MS = 2000
const PING_MS = 900
/** Pings are counted, not timed, since a hidden tab's timers are slow. A background that is starting gets longer. */
const MOST_PINGS = { heard: 3, starting: 15 }

type Listener = (message: Exclude<ToContent, { type: 'pong' | 'notice' }> | Disconnected<string>) => void

const calls = new Map<string, [CallMessage, Listener]>()
let port: Runtime.Port | undefined
let silentPorts = 0
let heardAt = 0
let pings = 0
let pingedAt = 0
let count = 0
let wantsUpdates = false

function post(message: ToBackground): void {
  try {
    port?.postMessage(message)
  } catch {
    // The port has closed, and its disconnect event resumes the calls.
  }
}

function postCall(call: CallMessage): void {
  if (!port) return
  post(call)
  // The background tells a repeat from a new call by this, and never starts a repeated broadcast.
  call.resumed = true
}

function onMessage(received: unknown): void {
  const message = received as ToContent
  silentPorts = pings = 0
  heardAt = performance.now()
  if (message.type === 'pong') return
  if (message.type === 'notice') {
    // The background has loaded the notice's script into this world first.
    return (globalThis as NoticeScope).hiveauthNotice?.(message.notice, noticeHost)
  }
  const id = message.type === 'request' ? message.value.id : message.id
  const listener = calls.get(id)?.[1]
  if (message.type !== 'request') {
    calls.delete(id)
    post({ type: 'received', id })
  }
  listener?.(message)
}

/** Opens the port if any call needs it. False when the extension has been updated or disabled. */
function connect(isWanted = calls.size > 0): boolean {
  // A prerendered page is not yet one that the user has opened.
  if (port || !isWanted || (document as { prerendering?: boolean }).prerendering) return true
  try {
    if (silentPorts++ >= MOST_SILENT_PORTS) return false
    port = runtime.connect()
  } catch {
    return false
  }
  port.onMessage.addListener(onMessage)
  const opened = (heardAt = performance.now())
  pings = 0
  port.onDisconnect.addListener((closed) => {
    void runtime.lastError
    if (closed !== port) return
    if (performance.now() - opened > SHORT_LIFE_MS) silentPorts = 0
    port = undefined
    setTimeout(resume, silentPorts * 100)
  })
  if (wantsUpdates) askForUpdates()
  for (const [call] of calls.values()) postCall(call)
  return true
}

function resume(): void {
  if (connect()) return
  const lost = [...calls]
  calls.clear()
  silentPorts = 0
  for (const [id, [call, listener]] of lost) listener({ type: 'disconnected', id, wasPosted: call.resumed })
}

function closePort(): void {
  port?.disconnect()
  port = undefined
}

/** If the old port is open after all, closing it would tell the background that the page has left. */
function replacePort(): void {
  if (!calls.size) closePort()
  port = undefined
  resume()
}

/** For each waiting call, about once a second. */
export function pingIfQuiet(): void {
  const now = performance.now()
  if (now - heardAt < QUIET_MS || now - pingedAt < PING_MS) return
  pingedAt = now
  if (pings++ < (silentPorts ? MOST_PINGS.starting : MOST_PINGS.heard)) post({ type: 'ping' })
  else replacePort()
}

const onHide = ({ isTrusted }: Event) => isTrusted && closePort()
const onThaw = ({ isTrusted }: Event) => isTrusted && replacePort()

/** Called for each call, since `document.open()` removes these listeners. */
function followPage(): void {
  document.addEventListener('prerenderingchange', resume)
  document.addEventListener('resume', onThaw)
  addEventListener('pageshow', resume)
  addEventListener('pagehide', onHide)
}

function freshenPort(): void {
  followPage()
  if (performance.now() - heardAt > STALE_MS) replacePort()
}

/** For a message that belongs to no call. */
function postAlone(message: ToBackground): void {
  freshenPort()
  // A page that the background will not serve must not use up the tries of its next call.
  if (connect(true)) post(message)
  else silentPorts = 0
}

/** Wakes the background ahead of a call. */
export const getReady = () => postAlone({ type: 'ready' })

export const noticeHost: NoticeHost = {
  isAlive: () => Boolean(runtime.id),
  isWaiting: () => calls.size > 0,
  openPopup: () => postAlone({ type: 'openPopup' }),
  follow: (args, done) =>
    startCall({ method: FOLLOW_NOTICE, args, gesture: '' }, (reply) => done((reply as { value?: Ending }).value)),
}

/** Returns the call's id. With no extension to post it to, the listener hears so at once. */
export function startCall(
  asked: Pick<CallMessage, 'method' | 'args' | 'gesture' | 'imageBytes' | 'hasNoWallet'>,
  listener: Listener,
): string {
  freshenPort()
  const id = `${pageToken}-${++count}`
  const call: CallMessage = { ...asked, type: 'call', id, resumed: false, aborted: false }
  calls.set(id, [call, listener])
  postCall(call)
  resume()
  return id
}

export function askForUpdates(): void {
  wantsUpdates = true
  post({ type: 'listen' })
}

export function abortCall(id: string): void {
  const call = calls.get(id)?.[0]
  if (call) call.aborted = true
  post({ type: 'abort', id })
}
