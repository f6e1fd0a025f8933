import { pageToken } from './runtime.ts'

let count: number | undefined

const note = ({ isTrusted }: Event) => (count = Number(count) + Number(isTrusted))

/** A value that changes with each real click or key press. It lets the background tell a person from a loop. */
export function currentGesture(): string {
  count ??= Number(navigator.userActivation.isActive)
  // Added each time, since `document.open()` removes them.
  for (const type of ['pointerdown', 'keydown']) addEventListener(type, note, true)
  return count ? `${pageToken}-${count}` : ''
}
