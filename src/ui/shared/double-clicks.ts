/** A little over the half second that Windows and macOS allow by default. */
const DOUBLE_CLICK_MS = 600
const SAME_PLACE_PX = 6

/**
 * A button that removes its item lets the next one slide under the pointer. The second half of a double click must not
 * act on that one, in any list.
 */
export function ignoreDoubleClicks(): void {
  let first: { button: Element; click: MouseEvent } | undefined

  function isSecondHalf(click: MouseEvent): boolean {
    if (!first || first.button.contains(click.target as Node)) return false
    const { screenX, screenY, timeStamp } = first.click
    const isSamePlace = Math.hypot(click.screenX - screenX, click.screenY - screenY) <= SAME_PLACE_PX
    // A `detail` of 2 is the system's own word for it, and follows the user's double-click speed.
    return isSamePlace && (click.detail === 2 || click.timeStamp - timeStamp < DOUBLE_CLICK_MS)
  }

  function onClick(click: MouseEvent): void {
    // Keys and screen readers click with a `detail` of 0.
    if (click.detail === 0) return
    if (isSecondHalf(click)) {
      click.preventDefault()
      return click.stopPropagation()
    }
    const button = click.target instanceof Element && click.target.closest('button')
    first = button ? { button, click } : undefined
  }

  addEventListener('click', onClick, true)
}
