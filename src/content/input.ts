import { getReady } from './connection.ts'
import { pageToken } from './runtime.ts'

/** Under the age at which a port is replaced, so that a call always finds one that has just been heard from. */
const READY_EVERY_MS = 8000

let presses: number | undefined
let readyAt = -Infinity

function onInput({ isTrusted, type }: Event): void {
  if (!isTrusted) return
  if (type !== 'pointermove') presses = Number(presses) + 1
  if (document.hidden || performance.now() - readyAt < READY_EVERY_MS) return
  readyAt = performance.now()
  getReady()
}

/** For a page that has used the provider. It is called for each use, since `document.open()` removes the listeners. */
export function followInput(): void {
  presses ??= Number(navigator.userActivation.isActive)
  for (const type of ['pointermove', 'pointerdown', 'keydown']) addEventListener(type, onInput, true)
}

/** A value that changes with each real click or key press. It lets the background tell a person from a loop. */
export const currentGesture = () => (presses ? `${pageToken}-${presses}` : '')
