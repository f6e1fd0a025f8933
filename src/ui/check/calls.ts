// The check's line to the background, on which it calls as a site does.
import browser, { type Runtime } from 'webextension-polyfill'
import { CHECK_PORT, type FromCheck, type ToCheck } from '../../messages/check.ts'
import type { PageError } from '../../messages/errors.ts'
import type { CallMessage, Reply } from '../../messages/page.ts'

export type Called<Value> = { value: Value; error?: undefined } | { value?: undefined; error: PageError }
export type Heard = Extract<ToCheck, { type: 'frame' }>

const RECONNECT_MS = 200

const waiting = new Map<string, [CallMessage, (reply: Reply<string>) => void]>()
export const frameListeners = new Set<(frame: Heard) => void>()
let port: Runtime.Port | undefined
let isWanted = false

const post = (message: FromCheck) => port?.postMessage(message)

function onMessage(received: unknown): void {
  const message = received as ToCheck
  if (message.type === 'frame') frameListeners.forEach((listener) => listener(message))
  if (message.type !== 'result' && message.type !== 'error') return
  post({ type: 'received', id: message.id })
  waiting.get(message.id)?.[1](message)
  waiting.delete(message.id)
}

/** The port stays open for the whole run, since its closing is what erases the session. */
export function connect(): void {
  isWanted = true
  if (port) return
  port = browser.runtime.connect({ name: CHECK_PORT })
  port.onMessage.addListener(onMessage)
  port.onDisconnect.addListener(() => {
    port = undefined
    setTimeout(() => isWanted && connect(), RECONNECT_MS)
  })
  for (const [message] of waiting.values()) post({ ...message, resumed: true })
}

export function disconnect(): void {
  isWanted = false
  port?.disconnect()
  port = undefined
  waiting.clear()
}

export function call<Value>(
  method: string,
  options: unknown,
  id: string = crypto.randomUUID(),
): Promise<Called<Value>> {
  const args = JSON.stringify(options)
  const message: CallMessage = { type: 'call', id, method, args, gesture: '', resumed: false, aborted: false }
  connect()
  post(message)
  return new Promise((resolve) => {
    waiting.set(id, [
      message,
      (reply) => resolve(reply.type === 'error' ? { error: reply.error } : { value: reply.value as Value }),
    ])
  })
}

export const dropSocket = () => post({ type: 'drop' })
