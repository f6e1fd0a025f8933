import { pageToken } from './runtime.ts'

let count: number | undefined

/** A value that changes with each real click or key press. It lets the background tell a person from a loop. */
export function currentGesture(): string {
  if (count === undefined) {
    count = Number(navigator.userActivation.isActive)
    for (const type of ['pointerdown', 'keydown']) {
      addEventListener(type, ({ isTrusted }) => (count = Number(count) + Number(isTrusted)), true)
    }
  }
  return count ? `${pageToken}-${count}` : ''
}
