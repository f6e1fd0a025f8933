/** Runs in a tab's content-script world, the only place from which a closed shadow root can be read. */
function readNotice() {
  const rootOf = (element) => element.openOrClosedShadowRoot ?? chrome.dom?.openOrClosedShadowRoot(element)
  const box = [...document.querySelectorAll('div')].map(rootOf).find(Boolean)?.firstElementChild
  const isLoaded = 'hiveauthNotice' in globalThis
  if (!box?.querySelector('[role=status]').textContent) return { isLoaded, text: '' }
  const centreOf = (element) => {
    const { x, y, width, height } = element.getBoundingClientRect()
    return [x + width / 2, y + height / 2]
  }
  const { backgroundColor, transitionDuration } = getComputedStyle(box)
  return {
    isLoaded,
    text: box.innerText,
    announced: box.querySelector('[role=status]').innerText,
    centre: centreOf(box),
    close: centreOf(box.lastElementChild),
    backgroundColor,
    transitionDuration,
  }
}

/** What the notice shows in the tab with this address. */
export const noticeIn = (bridge, url) =>
  bridge.inBackground(`async (global) => {
    const { tabs, scripting } = global.chrome
    const { id } = (await tabs.query({})).find((tab) => tab.url === ${JSON.stringify(url)})
    const [{ result }] = await scripting.executeScript({ target: { tabId: id }, func: ${readNotice} })
    return result
  }`)
