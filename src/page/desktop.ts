// Hive Keychain and Hive Keeper each add a script as the page finishes loading. Ours stays the object that sites call.
import { KEYCHAIN_MARK, LATE_MARK, WALLET_MARK, WALLET_PROBE } from '../messages/page.ts'
import {
  addEventListener,
  apply,
  bare,
  define,
  defineProperty,
  hasOwn,
  keys,
  matches,
  performance,
} from './builtins.ts'
import { call } from './channel.ts'
import { createKeychain, type Keychain, type WithWallet } from './keychain.ts'
import { awaitWallet, followLoading, isWalletExpected, mayStillCome } from './wallet-wait.ts'

const page = window as { hive_keychain?: Keychain; hive?: Keychain & { providers?: object[] } }
const [isOff, isLate, walletOfPage] = [Symbol.for(KEYCHAIN_MARK), Symbol.for(LATE_MARK), Symbol.for(WALLET_MARK)]

let wallet: Keychain | undefined
let listedIn: unknown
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
  if (!wallet && !isWalletExpected()) report(true)
  wallet = found
  const names = keys(found)
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as string
    // Its answers find their callbacks through the global, which is now ours.
    if (name === 'requests' || name === 'handshake_callback') {
      defineProperty(keychain, name, bare({ get: () => wallet?.[name], configurable: true, enumerable: true }))
    } else if (typeof found[name] === 'function' && matches(/^request/, name) && !hasOwn(keychain, name)) offer(name)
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

/** Both wallets run only in documents that came over http or https. A `srcdoc` frame borrows that of its page. */
function lender(): WithWallet | undefined {
  if (window === top || matches(/^https?:/, location.protocol)) return undefined
  return (top as unknown as Record<symbol, WithWallet | undefined>)[walletOfPage]
}

const withWallet: WithWallet = (use) => {
  look()
  const before = held
  const borrow = !wallet && lender()
  if (borrow) return borrow(use)
  if (wallet || !(before || mayStillCome())) return use(wallet)
  held = () => (before?.(), use(wallet))
  if (before) return
  awaitWallet(
    () => held !== undefined,
    (hasLoaded) => {
      // Only a whole page that has finished loading shows that the wallet is gone.
      if (hasLoaded && window === top && isWalletExpected()) report(false)
      release()
    },
  )
}

const { keychain, offer } = createKeychain(withWallet)

export function takeKeychainName(): void {
  const hasWallet = () => (look(), wallet ?? (isWallet(page.hive_keychain) || isWallet(page.hive)))
  apply(addEventListener, performance, [WALLET_PROBE, (probe: Event) => hasWallet() && probe.preventDefault()])
  if (isOff in window) return
  page.hive_keychain ??= keychain
  defineProperty(window, walletOfPage, bare({ value: withWallet }))
  const listen = () => {
    apply(addEventListener, document, ['load', look, true])
    followLoading()
  }
  listen()
  // `document.open()` removes listeners, and a wallet that came unnoticed would get the payments too.
  new MutationObserver(listen).observe(document, { childList: true })
  look()
  if (wallet) defineProperty(window, isLate, bare({}))
}
