import { version } from '../../package.json'
import type { PageError } from '../messages/errors.ts'
import type { HiveAuth } from '../messages/provider.ts'
import {
  addEventListener,
  apply,
  bare,
  define,
  Error,
  getter,
  hasOwn,
  Promise,
  removeEventListener,
} from './builtins.ts'
import { call, listeners, tell } from './channel.ts'
import { toJson } from './json.ts'

const isAborted = getter<boolean>(AbortSignal.prototype, 'aborted')
let count = 0

function toError(fields: PageError): Error {
  const error = new Error(fields.message)
  define(error, 'name', 'HiveAuthError')
  for (const name in bare(fields)) if (name !== 'message') define(error, name, fields[name as keyof PageError])
  return error
}

/** Returns whether it has fired already. It throws for what is neither a signal nor a polyfill's. */
function follow(signal: AbortSignal, abort: () => void): boolean {
  try {
    apply(addEventListener, signal, ['abort', abort])
    return isAborted(signal)
  } catch {
    signal.addEventListener('abort', abort)
    return signal.aborted
  }
}

const method = (name: keyof HiveAuth) => (options?: unknown) =>
  new Promise<never>((resolve, reject) => {
    const isBroadcast = name === 'broadcast'
    const refuse = (code: PageError['code'], message: string) =>
      reject(toError({ code, message, ...(isBroadcast && { mayHaveBroadcast: false }) }))
    const hasSignal = options != null && hasOwn(options, 'signal')
    const { signal, ...rest } = (hasSignal ? options : { signal: undefined }) as { signal?: AbortSignal }
    const abort = () => tell(id, 'abort')
    let id = 0
    try {
      if (signal != null && follow(signal, abort)) return refuse('cancelled', 'The request was cancelled by the site.')
    } catch {
      return refuse('invalid_input', 'Invalid input: signal must be an AbortSignal.')
    }
    id = call(name, toJson(hasSignal ? rest : options), isBroadcast, (error, value) => {
      // A promise would wait on a `then` that the result only inherits.
      if (value && typeof value === 'object' && 'then' in value) define(value, 'then', undefined, false)
      if (error) reject(toError(error))
      else resolve(value as never)
      try {
        if (signal) apply(removeEventListener, signal, ['abort', abort])
      } catch {
        // A polyfill's signal keeps the listener, which now does nothing.
      }
    })
  })

export const hiveauth: HiveAuth = {
  version,
  login: method('login'),
  logout: method('logout'),
  getSessions: () => method('getSessions')(),
  signChallenge: method('signChallenge'),
  decryptMemo: method('decryptMemo'),
  broadcast: method('broadcast'),
  signTransaction: method('signTransaction'),
  on(event: keyof typeof listeners, listener: (value: never) => void) {
    const named = listeners[event]
    if (!named || typeof listener !== 'function') {
      throw toError({ code: 'invalid_input', message: `Invalid input: ${named ? 'listener' : 'event'}.` })
    }
    const remove = () => {
      for (const key in named) if (named[key] === listener) delete named[key]
    }
    remove()
    named[++count] = listener
    tell(0, event)
    return remove
  },
}
