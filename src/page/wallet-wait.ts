// How long a call waits for a desktop wallet's script, which comes only once the page has been parsed.
import { DESKTOP_MARK } from '../messages/page.ts'
import { addEventListener, apply, clearInterval, performance, setInterval } from './builtins.ts'

/** Firefox adds that script up to 55 ms after `load`. */
const AFTER_LOAD_MS = 500
/** A slow picture can hold `load` back for any time, and both browsers add the script long before then. */
const AFTER_PARSING_MS = { expected: 10_000, unexpected: 1000 }
/** For a page that never finishes arriving. */
const LONGEST_MS = 60_000
const TICK_MS = 50
/** A busy page starves the wallet's script and this timer alike, so a wallet that is expected also gets this many turns. */
const LEAST_TICKS = 10

const expected = Symbol.for(DESKTOP_MARK)
const { now } = performance
const time = () => apply(now, performance, [])

let parsedAt = document.readyState === 'loading' ? Infinity : -Infinity
let loadedAt = document.readyState === 'complete' ? -Infinity : Infinity
let hasWaited = false

export const isWalletExpected = () => expected in window

function noteProgress(): void {
  const { readyState } = document
  if (readyState !== 'loading' && parsedAt === Infinity) parsedAt = time()
  if (readyState === 'complete' && loadedAt === Infinity) loadedAt = time()
}

export const followLoading = () => apply(addEventListener, document, ['readystatechange', noteProgress])

const hasLoaded = () => time() >= loadedAt + AFTER_LOAD_MS
const isOverdue = () =>
  hasLoaded() || time() >= parsedAt + AFTER_PARSING_MS[isWalletExpected() ? 'expected' : 'unexpected']

export const mayStillCome = () => !hasWaited && (isWalletExpected() || !isOverdue())

/** Calls `giveUp` once no wallet will come, unless `isWaiting` has turned false. It is told whether the page has loaded. */
export function awaitWallet(isWaiting: () => boolean, giveUp: (hasLoaded: boolean) => void): void {
  const started = time()
  let ticksLeft = isWalletExpected() ? LEAST_TICKS : 0
  const timer = setInterval(() => {
    const isOver = (isOverdue() || time() >= started + LONGEST_MS) && ticksLeft-- <= 0
    if (isWaiting() && !isOver) return
    clearInterval(timer)
    hasWaited = true
    if (isWaiting()) giveUp(hasLoaded())
  }, TICK_MS)
}
