import type { PageError } from '../messages/errors.ts'
import { type ControlVerb, TO_CONTENT, TO_PAGE, type ToPage } from '../messages/page.ts'
import type { ErrorCode } from '../messages/provider.ts'
import { toJson } from './json.ts'

/** An update can end the content script without any event, so waiting calls look for it this often. */
const PING_MS = 1000

const calls = new Map<number, (reply: ToPage) => void>()
let count = 0

export const listeners = { sessions: new Set<(value: never) => void>(), request: new Set<(value: never) => void>() }

function onReply(event: Event): void {
  const message = JSON.parse((event as CustomEvent<string>).detail) as ToPage
  if ('id' in message) return calls.get(message.id)?.(message)
  // Each listener runs by itself, so one that throws cannot stop the rest.
  for (const listener of listeners[message.type]) queueMicrotask(() => listener(message.value as never))
}

/** True when the content script took the message. */
export function tell(id: number, verb: ControlVerb | (string & {}), json = ''): boolean {
  addEventListener(TO_PAGE, onReply)
  return !dispatchEvent(new CustomEvent(TO_CONTENT, { detail: `${id} ${verb} ${json}`, cancelable: true }))
}

/** Sends one call to the background. It settles once, and rejects with a HiveAuthError. */
export function call<Result>(method: string, args: unknown, isBroadcast?: boolean, signal?: unknown) {
  return new Promise<Result>((resolve, reject) => {
    const raise = ({ message, ...fields }: PageError) =>
      reject(Object.assign(new Error(message), { name: 'HiveAuthError' }, fields))
    const fail = (code: ErrorCode, message: string, mayHaveBroadcast = false) =>
      raise({ code, message, ...(isBroadcast && { mayHaveBroadcast }) })
    const disconnected = (mayHaveBroadcast: boolean) =>
      fail('disconnected', 'HiveAuth Bridge was updated or disabled. Reload the page.', mayHaveBroadcast)

    if (signal != null && !(signal instanceof AbortSignal)) {
      return fail('invalid_input', 'Invalid input: signal must be an AbortSignal.')
    }
    if (signal?.aborted) return fail('cancelled', 'The request was cancelled by the site.')
    const id = ++count
    const abort = () => tell(id, 'abort')
    const finish = (reply?: ToPage) => {
      calls.delete(id)
      clearInterval(ping)
      signal?.removeEventListener('abort', abort)
      if (reply?.type === 'result') resolve(reply.value as Result)
      else if (reply?.type === 'error') raise(reply.error)
      else disconnected(reply?.type !== 'disconnected' || reply.wasPosted)
    }
    const ping = setInterval(() => tell(id, 'ping') || finish(), PING_MS)
    signal?.addEventListener('abort', abort)
    calls.set(id, finish)
    if (!tell(id, method, toJson(args ?? null))) finish({ type: 'disconnected', id, wasPosted: false })
  })
}
