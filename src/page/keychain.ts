import type { PageError } from '../messages/errors.ts'
import { KEYCHAIN_METHODS } from '../messages/keychain-methods.ts'
import { KEYCHAIN_MARK, type Route } from '../messages/page.ts'
import { apply, bare, define, hasOwn, matches, queueMicrotask, structuredClone } from './builtins.ts'
import { call, tell } from './channel.ts'
import { toJson } from './json.ts'
import { ifLeft } from './leaving.ts'

export type Keychain = Record<string | symbol, unknown>
type Callback = (reply?: object) => void
/** Gives the desktop wallet, once it is known whether there is one. */
export type WithWallet = (use: (wallet?: Keychain) => void) => void

/** The methods that can make a payment. The background sees these whole, to tell whether the phone has made it already. */
const MAY_PAY = bare<Record<string, boolean>>({})
for (const name of KEYCHAIN_METHODS) {
  MAY_PAY[`request${name}`] = !/^(SignBuffer|SignedCall|Verify|Encode|Post|Vote|Swap|AddAccount$)/.test(name)
}

/** Whether a call is sure to be no payment. Splinterlands can pay with the posting key. */
function isSocial(method: string, key: unknown, json: string): boolean {
  if (method === 'requestVote' || method === 'requestPost') return true
  const isGeneral = method === 'requestCustomJson' || method === 'requestBroadcast'
  return isGeneral && typeof key === 'string' && matches(/^posting$/i, key) && !matches(/sm_/, json)
}

/** The desktop wallet gets its arguments a moment later, and must not get what the site changes meanwhile. */
function copyAll(args: unknown[]): void {
  for (let at = 0; at < args.length; at++) {
    try {
      if (typeof args[at] === 'object') args[at] = structuredClone(args[at])
    } catch {
      // The wallet cannot pass it on either.
    }
  }
}

/** Without `withWallet` it means the phone. */
export function createKeychain(withWallet?: WithWallet) {
  const keychain: Keychain & { current_id: number } = {
    [Symbol.for(KEYCHAIN_MARK)]: true,
    current_id: 1,
    requestHandshake(callback?: Callback) {
      keychain.current_id++
      tell(0, 'handshake')
      if (callback) queueMicrotask(callback)
    },
  }

  function request(method: string, args: unknown[]): void {
    const request_id = keychain.current_id++
    // The callback's place differs by method. What surrounds it goes to the background, which knows the rest.
    let json = `{"request_id":${request_id},"before":[`
    let callback: Callback | undefined
    let callbackAt = -1
    for (let at = 0, comma = ''; at < args.length; at++) {
      const isCallback = !callback && typeof args[at] === 'function'
      if (isCallback) callback = args[(callbackAt = at)] as Callback
      json += isCallback ? '],"after":[' : comma + toJson(args[at])
      comma = isCallback ? '' : ','
    }

    function answer(failure?: PageError, value?: unknown): void {
      const error = failure && { name: 'HiveAuthError', ...failure }
      const reply = error
        ? { success: false, error, result: null, message: error.message, data: { request_id }, request_id }
        : (value as { data: object; error?: unknown; message: string })
      // Aioha, for one, puts the error into a sentence.
      if (hasOwn(reply, 'error') && reply.error && typeof reply.error === 'object')
        define(reply.error, 'toString', () => reply.message, false)
      // An image never left the page, and Keychain echoes it.
      if (method === 'requestSignBuffer') define(reply.data, 'message', args[1])
      callback?.(reply)
    }

    /** The background remembers a payment until it hears that the desktop wallet has made or refused it. */
    const reporting = (payment: string) => (reply?: { success?: unknown; error?: unknown }) => {
      const said = reply?.success === true ? 'succeeded' : reply?.error === 'user_cancel' && 'refused'
      if (said) call('desktopAnswered', `${said} ${payment}`, false, () => undefined)
      callback?.(reply)
    }

    function toDesktop(wallet: Keychain, payment?: string): void {
      const own = wallet[method]
      if (payment && callback) args[callbackAt] = reporting(payment)
      if (typeof own === 'function') apply(own, wallet, args)
      else answer({ code: 'unsupported', message: 'The desktop wallet has no such method.' })
    }

    const toPhone = () => void call(method, `${json}]}`, true, answer)
    if (!withWallet) return toPhone()
    copyAll(args)
    withWallet((wallet) => {
      if (!wallet) return toPhone()
      // Of other calls, only what shows which key they need: the arguments of `requestAddAccount` are private keys.
      const key = args[method === 'requestEncodeMessage' ? 3 : 2]
      const about = MAY_PAY[method] ? `${json}]}` : `[${toJson(key)}]`
      const takeBack = isSocial(method, key, json) ? ifLeft(() => toDesktop(wallet)) : undefined
      call('whoSigns', `${method} ${about}`, false, (failure, value) => {
        if (takeBack?.() === false) return
        const route = value as Route
        if (failure) answer({ ...failure, mayHaveBroadcast: false })
        else if (route === 'phone') toPhone()
        else if (route === 'desktop') toDesktop(wallet)
        else if (hasOwn(route, 'payment')) toDesktop(wallet, route.payment)
        else answer(undefined, route)
      })
    })
  }

  const offer = (method: string) => define(keychain, method, (...args: unknown[]) => request(method, args))
  for (const name of KEYCHAIN_METHODS) offer(`request${name}`)
  return { keychain, offer }
}
