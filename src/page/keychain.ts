import { KEYCHAIN_METHODS } from '../messages/keychain-methods.ts'
import { KEYCHAIN_MARK } from '../messages/page.ts'
import { apply, define, hasOwn, queueMicrotask } from './builtins.ts'
import { call, tell } from './channel.ts'
import { toJson } from './json.ts'

type Methods = Record<string, ((...args: unknown[]) => void) | undefined>
type Callback = (reply?: object) => void

export function createKeychain() {
  const keychain: Record<string | symbol, unknown> & { current_id: number } = {
    [Symbol.for(KEYCHAIN_MARK)]: true,
    current_id: 1,
    requestHandshake(callback?: Callback) {
      keychain.current_id++
      tell(0, 'handshake')
      if (callback) queueMicrotask(callback)
    },
  }
  for (const name of KEYCHAIN_METHODS) {
    const method = `request${name}`
    keychain[method] = (...args: unknown[]) => {
      // A dApp may have kept this object from before the real Keychain, known by its sender, replaced it.
      const current = (window as { hive_keychain?: Methods }).hive_keychain
      const real = current !== keychain && current?.dispatchCustomEvent && current[method]
      if (real) return void apply(real, current, args)
      const request_id = keychain.current_id++
      // The callback's place differs by method. What surrounds it goes to the background, which knows the rest.
      let json = `{"request_id":${request_id},"before":[`
      let callback: Callback | undefined
      for (let at = 0, comma = ''; at < args.length; at++) {
        const isCallback = !callback && typeof args[at] === 'function'
        if (isCallback) callback = args[at] as Callback
        json += isCallback ? '],"after":[' : comma + toJson(args[at])
        comma = isCallback ? '' : ','
      }
      call(method, `${json}]}`, true, (failure, value) => {
        const error = failure && { name: 'HiveAuthError', ...failure }
        const reply = error
          ? { success: false, error, result: null, message: error.message, data: { request_id }, request_id }
          : (value as { data: object; error?: unknown; message: string })
        // Aioha, for one, puts the error into a sentence.
        if (hasOwn(reply, 'error') && reply.error && typeof reply.error === 'object')
          define(reply.error, 'toString', () => reply.message, false)
        // An image never left the page, and Keychain echoes it.
        if (name === 'SignBuffer') define(reply.data, 'message', args[1])
        callback?.(reply)
      })
    }
  }
  return keychain
}
