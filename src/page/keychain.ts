import { KEYCHAIN_METHODS } from '../messages/keychain-methods.ts'
import { KEYCHAIN_MARK } from '../messages/page.ts'
import type { HiveAuthError } from '../messages/provider.ts'
import { call } from './channel.ts'

type Methods = Record<string, ((...args: unknown[]) => void) | undefined>
type Callback = (reply?: object) => void

export function createKeychain() {
  const keychain: Record<string | symbol, unknown> & { current_id: number } = {
    [Symbol.for(KEYCHAIN_MARK)]: true,
    current_id: 1,
    requestHandshake(callback?: Callback) {
      keychain.current_id++
      if (callback) queueMicrotask(callback)
    },
  }
  for (const name of KEYCHAIN_METHODS) {
    keychain[`request${name}`] = (...args: unknown[]) => {
      // A dApp may have kept this object from before the real Keychain, known by its sender, replaced it.
      const current = (window as { hive_keychain?: Methods }).hive_keychain
      if (current?.dispatchCustomEvent) return current[`request${name}`]?.(...args)
      const request_id = keychain.current_id++
      // The callback's place differs by method. What surrounds it goes to the background, which knows the rest.
      const at = args.findIndex((arg) => typeof arg === 'function')
      const [before, after] = at < 0 ? [args] : [args.slice(0, at), args.slice(at + 1)]
      void call<object>(`request${name}`, { request_id, before, after }, true)
        .catch(({ name, code, message, mayHaveBroadcast }: HiveAuthError) => {
          const error = code === 'invalid_input' ? 'incomplete' : { name, code, message, mayHaveBroadcast }
          return { success: false, error, result: null, message, data: { request_id }, request_id }
        })
        .then((reply) => {
          // An image never left the page, and Keychain echoes it.
          if (name === 'SignBuffer') (reply as { data: Record<string, unknown> }).data.message = args[1]
          return reply
        })
        .then(args[at] as Callback | undefined)
    }
  }
  return keychain
}
