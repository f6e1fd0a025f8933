import { version } from '../../package.json'
import type { HiveAuth } from '../messages/provider.ts'
import { call, listeners, tell } from './channel.ts'

const method = (name: keyof HiveAuth) => (options?: unknown) => {
  const hasSignal = typeof options === 'object' && options !== null && 'signal' in options
  const { signal, ...rest } = hasSignal ? options : { signal: undefined }
  return call<never>(name, hasSignal ? rest : options, name === 'broadcast', signal)
}

export const hiveauth: HiveAuth = {
  version,
  login: method('login'),
  logout: method('logout'),
  getSessions: () => call('getSessions', null),
  signChallenge: method('signChallenge'),
  decryptMemo: method('decryptMemo'),
  broadcast: method('broadcast'),
  signTransaction: method('signTransaction'),
  on(event: keyof typeof listeners, listener: (value: never) => void) {
    const field = !Object.hasOwn(listeners, event) ? 'event' : typeof listener !== 'function' && 'listener'
    if (field) {
      throw Object.assign(new Error(`Invalid input: ${field}.`), { name: 'HiveAuthError', code: 'invalid_input' })
    }
    listeners[event].add(listener)
    tell(0, event)
    return () => void listeners[event].delete(listener)
  },
}
