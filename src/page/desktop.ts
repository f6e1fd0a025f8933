// Hive Keychain and Hive Keeper each add a script as the page finishes loading. Ours stays the object that sites call.
import { DESKTOP_MARK, KEYCHAIN_MARK } from '../messages/page.ts'
import {
  addEventListener,
  apply,
  bare,
  clearInterval,
  define,
  defineProperty,
  hasOwn,
  keys,
  performance,
  setInterval,
} from './builtins.ts'
import { call } from './channel.ts'
import { createKeychain, type Keychain } from './keychain.ts'

/** Firefox adds a wallet's script up to 55 ms after `load`, and either browser long before a slow page has loaded. */
const AFTER_LOAD_MS = 500
const LONGEST_WAIT_MS = 10_000

const page = window as { hive_keychain?: Keychain; hive?: Keychain & { providers?: object[] } }
const [isOff, isExpected] = [Symbol.for(KEYCHAIN_MARK), Symbol.for(DESKTOP_MARK)]
const { now } = performance

let wallet: Keychain | undefined
let listedIn: unknown
let due = document.readyState === 'complete' ? 0 : LONGEST_WAIT_MS
/** Makes the calls that have waited for the wallet, in order. */
let held: (() => void) | undefined

/** A site's wrapper of our object has no sender of its own. */
const isWallet = (found?: Keychain) => found && hasOwn(found, 'dispatchCustomEvent') && hasOwn(found, 'requests')

const report = (isThere: boolean) => call('desktopWallet', `${isThere}`, false, () => undefined)

function release(): void {
  const calls = held
  held = undefined
  calls?.()
}

function keep(found: Keychain): void {
  if (!wallet && !(isExpected in window)) report(true)
  wallet = found
  const names = keys(found)
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as string
    // Its answers find their callbacks through the global, which is now ours.
    if (name === 'requests' || name === 'handshake_callback') {
      defineProperty(keychain, name, bare({ get: () => wallet?.[name], configurable: true, enumerable: true }))
    } else if (typeof found[name] === 'function' && /^request/.test(name) && !hasOwn(keychain, name)) offer(name)
  }
  release()
}

function look(): void {
  if (isOff in window) return
  // A page may have given either name to anything, such as another site's frame.
  try {
    const found = page.hive_keychain
    if (found && isWallet(found)) {
      page.hive_keychain = keychain
      keep(found)
    }
    const { hive } = page
    if (!hive?.isKeeper || !isWallet(hive)) return
    if (!wallet) keep(hive)
    if (listedIn === hive.providers) return
    const list = (listedIn = hive.providers)
    const entry = { name: 'HiveAuth Bridge', rdns: 'com.npmjs.hiveauth-bridge', provider: createKeychain().keychain }
    if (list) define(list, `${list.length}`, entry)
  } catch {
    // Then it is no wallet.
  }
}

function withWallet(use: (wallet?: Keychain) => void): void {
  look()
  const isDue = () => apply(now, performance, []) >= due
  const before = held
  if (wallet || !(isExpected in window)) return use(wallet)
  held = () => (before?.(), use(wallet))
  if (before) return
  const giveUp = () => {
    if (held && !isDue()) return
    clearInterval(timer)
    if (held) report(false)
    release()
  }
  const timer = setInterval(giveUp, 50)
  giveUp()
}

const { keychain, offer } = createKeychain(withWallet)

export function takeKeychainName(): void {
  if (isOff in window) return
  page.hive_keychain ??= keychain
  const onLoad = () => (due = apply(now, performance, []) + AFTER_LOAD_MS)
  const listen = () => {
    apply(addEventListener, document, ['load', look, true])
    apply(addEventListener, window, ['load', onLoad])
  }
  listen()
  // `document.open()` removes listeners, and a wallet that came unnoticed would get the payments too.
  new MutationObserver(listen).observe(document, { childList: true })
  look()
}
