import type { Runtime } from 'webextension-polyfill'
import type { CallMessage, Disconnected, ToBackground, ToContent } from '../messages/page.ts'
import { pageToken, runtime } from './runtime.ts'

/** A background that closes this many ports in a row, at once and without a word, will not serve this page. */
const MOST_SILENT_PORTS = 8
const SHORT_LIFE_MS = 5000
/** The background stops after 30 s of silence. A call posted just then would be lost, so an older port is not used. */
const STALE_MS = 10_000

type Listener = (message: ToContent | Disconnected<string>) => void

const calls = new Map<string, [CallMessage, Listener]>()
let port: Runtime.Port | undefined
let silentPorts = 0
let heardAt = 0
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
  const id = message.type === 'request' ? message.value.id : message.id
  const listener = calls.get(id)?.[1]
  silentPorts = 0
  heardAt = performance.now()
  if (message.type !== 'request') {
    calls.delete(id)
    post({ type: 'received', id })
  }
  listener?.(message)
}

/** Opens the port if any call needs it. False when the extension has been updated or disabled. */
function connect(): boolean {
  // A prerendered page is not yet one that the user has opened.
  if (port || !calls.size || (document as { prerendering?: boolean }).prerendering) return true
  try {
    if (silentPorts++ >= MOST_SILENT_PORTS) return false
    port = runtime.connect()
  } catch {
    return false
  }
  port.onMessage.addListener(onMessage)
  const opened = performance.now()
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

function followPage(): void {
  document.addEventListener('prerenderingchange', resume)
  addEventListener('pageshow', resume)
  addEventListener('pagehide', ({ isTrusted }) => isTrusted && closePort())
}

/** Returns the call's id. With no extension to post it to, the listener hears so at once. */
export function startCall(
  asked: Pick<CallMessage, 'method' | 'args' | 'gesture' | 'imageBytes'>,
  listener: Listener,
): string {
  if (!count) followPage()
  if (!calls.size && performance.now() - heardAt > STALE_MS) closePort()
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
