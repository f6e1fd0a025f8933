// A call waits a moment for the background to say who signs. Without us, the desktop wallet would have had it at once,
// so a vote that is followed by a navigation must still reach that wallet.
import { PHONE_MARK } from '../messages/page.ts'
import { addEventListener, apply, bare, keys, removeEventListener } from './builtins.ts'

const isPhoneChosen = Symbol.for(PHONE_MARK)
const waiting = bare<Record<string, () => void>>({})
let count = 0

function handOver(): void {
  if (isPhoneChosen in window) return
  for (const id in waiting) {
    const pass = waiting[id]
    forget(id)
    pass?.()
  }
}

/** Only while a call waits, since a listener for `beforeunload` can keep a page out of the back/forward cache. */
function listen(change: typeof addEventListener): void {
  apply(change, window, ['beforeunload', handOver])
  apply(change, window, ['pagehide', handOver])
}

function forget(id: string): void {
  delete waiting[id]
  if (keys(waiting).length === 0) listen(removeEventListener)
}

/** Runs `pass` if the page is left first. The function that it returns cancels that, and says whether it was in time. */
export function ifLeft(pass: () => void): () => boolean {
  const id = `${++count}`
  waiting[id] = pass
  listen(addEventListener)
  return () => {
    const isInTime = id in waiting
    forget(id)
    return isInTime
  }
}
