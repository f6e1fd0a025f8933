const PLACES = '.card, .session, .line'

const isPlace = (node: Node | null): node is HTMLElement =>
  node instanceof HTMLElement && node.isConnected && node.matches(PLACES)

/**
 * When the control that has the focus goes away, gives it to the card that takes its place, or else to what held it.
 * Never to another control: a key that is still held down would press that.
 */
export function keepFocus(): void {
  let focused: Node | undefined
  addEventListener('focusin', ({ target }) => (focused = target as Node))
  new MutationObserver((records) => {
    if (!focused || focused.isConnected || document.activeElement !== document.body) return
    const removal = records.find(({ removedNodes }) => [...removedNodes].some((node) => node.contains(focused ?? null)))
    const holder = removal?.target instanceof Element ? removal.target.closest(PLACES) : null
    const heir =
      [removal?.nextSibling, removal?.previousSibling, holder].find((node) => isPlace(node ?? null)) ??
      document.querySelector('main')
    if (!(heir instanceof HTMLElement)) return
    heir.tabIndex = -1
    heir.focus({ preventScroll: true })
  }).observe(document.body, { childList: true, subtree: true })
}
