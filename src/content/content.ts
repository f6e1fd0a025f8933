import { MAX_CALL_BYTES } from '../messages/limits.ts'
import { isServedFrame, type Nudge, TO_CONTENT, TO_PAGE, type ToPage, WATCH_RESENT } from '../messages/page.ts'
import { abortCall, askForUpdates, pingIfQuiet, startCall } from './connection.ts'
import { withChecksum } from './image.ts'
import { currentGesture, followInput } from './input.ts'
import { followLinks } from './links.ts'
import { runtime } from './runtime.ts'
import { watchSessions } from './sessions.ts'

/** From the page's own numbers, which nothing vouches for, to the ids of the calls under way. */
const calls = new Map<number, string>()

const toPage = (message: ToPage) =>
  performance.dispatchEvent(new CustomEvent(TO_PAGE, { detail: JSON.stringify(message) }))

async function forward(number: number, method: string, json: string): Promise<void> {
  const gesture = currentGesture()
  calls.set(number, '')
  const image = method === 'requestSignBuffer' && json.length > MAX_CALL_BYTES ? await withChecksum(json) : undefined
  // One character over the limit is enough for the background to refuse it.
  const args = (image?.args ?? json).slice(0, MAX_CALL_BYTES + 1)
  const id = startCall({ ...image, method, args, gesture }, (message) => {
    if (message.type === 'request') return toPage(message)
    calls.delete(number)
    return toPage({ ...message, id: number })
  })
  if (calls.has(number)) calls.set(number, id)
}

function onMessage(event: Event): void {
  const { detail } = event as CustomEvent<unknown>
  const head = typeof detail === 'string' && /^(\d{1,15}) (\w{1,40}) /.exec(detail.slice(0, 60))
  // After an update Chrome may leave this script running with a port that never closes. Only the id is gone.
  if (!head || !runtime.id || event.defaultPrevented) return
  followInput()
  const [{ length }, digits, verb = ''] = head
  const number = Number(digits)
  const id = calls.get(number)
  if (verb === 'request') askForUpdates()
  else if (verb === 'sessions') watchSessions((value) => toPage({ type: 'sessions', value }))
  else if (verb === 'abort' || verb === 'ping') {
    if (id === undefined) return
    if (verb === 'abort') abortCall(id)
    else pingIfQuiet()
  } else if (id === undefined && verb !== 'handshake')
    forward(number, verb, detail.slice(length)).catch(() => calls.delete(number))
  event.preventDefault()
}

function watchResent(nudge: Nudge): void {
  if (typeof nudge === 'object') startCall({ method: WATCH_RESENT, args: nudge.resent, gesture: '' }, () => undefined)
}

// Until the page calls, and but for Hivesigner's own pages, listening is all that this does: no port, no message and no timer.
if (isServedFrame()) {
  performance.addEventListener(TO_CONTENT, onMessage)
  toPage({ type: 'hello' })
  followLinks()
  if (window === top) runtime.onMessage.addListener((nudge: unknown) => watchResent(nudge as Nudge))
}
