import { PNG } from 'pngjs'
import { describe, expect, test } from 'vitest'
import { qrCodeIn } from '../../src/sandbox/browser/qr.ts'
import { BROWSER } from '../support/bridge.js'
import { openPage } from '../support/pages.js'
import { photographToolbarPopup, useLook } from '../support/looks.js'

const credential = (app) =>
  JSON.stringify({ signed_message: { type: 'code', app }, authors: ['alice'], timestamp: 1797829612 })
const LONGEST_HOST = ['w'.repeat(63), 'w'.repeat(63), 'w'.repeat(63), 'w'.repeat(50)].join('.')

const LOGINS = {
  ecency: { host: 'ecency', account: 'alice', challenge: credential('ecency.app') },
  'long-app': { host: LONGEST_HOST, account: 'wwwwwwwwwwwwwwww', challenge: credential('W'.repeat(5000)) },
}

/** Runs in another page of the extension, which can see the real toolbar popup in both browsers. */
function measure() {
  const [view] = chrome.extension.getViews({ type: 'popup' })
  const all = (selector) => [...(view?.document.querySelectorAll(`.login ${selector}`) ?? [])]
  if (all('.qr').length === 0) return undefined
  const { clientWidth, clientHeight } = view.document.documentElement
  const isInView = (element) => {
    const { top, left, bottom, right, height } = element.getBoundingClientRect()
    const floor = Math.min(clientHeight, element.closest('.about')?.getBoundingClientRect().bottom ?? Infinity)
    return height > 0 && top >= 0 && left >= 0 && bottom <= floor + 0.5 && right <= clientWidth
  }
  const parts = ['.site', '.account', '.notice', '.stage', '.qr', '.countdown', '.actions > *']
  const [code, instruction] = ['.qr', '.stage'].map((part) => all(part)[0].getBoundingClientRect())
  return {
    zoom: view.devicePixelRatio,
    hidden: parts.filter((part) => all(part).length === 0 || !all(part).every(isInView)),
    isBelowInstruction: code.top >= instruction.bottom,
    isLargeEnough: (code.width * view.devicePixelRatio) / all('.qr')[0].viewBox.baseVal.width >= 2.99,
  }
}

describe.each(['en', 'es'])('in %s, the toolbar popup shows all of the login', (language) => {
  const { bridge, openToolbarPopup, openScreen, photograph } = useLook({ language }, 'zoom')

  let settings

  /** Chromium's popups follow the default zoom. Firefox's are zoomed one by one, as Ctrl and + does. */
  async function openZoomed(scene, zoom) {
    if (BROWSER === 'chrome') {
      settings ??= await openPage(bridge.browser, 'chrome://settings')
      await settings.evaluate((zoom) => chrome.settingsPrivate.setDefaultZoom(zoom), zoom)
      return openScreen(scene)
    }
    await openToolbarPopup()
    await expect.poll(() => bridge.control.evaluate(measure)).toBeDefined()
    await bridge.background.inBrowserUi(
      `document.querySelectorAll('.webextension-popup-browser').forEach((popup) => (popup.fullZoom = ${zoom}))`,
    )
    // The page gets its new size later. Firefox lays it out at that size to measure it, so only a picture can tell.
    const widthShown = async () => PNG.sync.read(await photographToolbarPopup(bridge.browser)).width
    await expect.poll(widthShown).toBeGreaterThan(500 * zoom)
  }

  test.each(Object.keys(LOGINS))('%s, from 100 to 150 percent', async (name) => {
    const { host, account, challenge } = LOGINS[name]
    const scene = await bridge.scene({ host, account })
    // Otherwise the login might open a window of its own, and closing that would cancel it.
    await openToolbarPopup()
    await expect.poll(bridge.isPopupReady).toBe(true)
    void scene.page.call('login', { account, challenge })
    await scene.agree()
    const { code } = await scene.card('scanning')

    for (const zoom of [1.5, 1.25, 1]) {
      const popup = await openZoomed(scene, zoom)
      await popup?.waitForSelector('.qr')
      await expect
        .poll(() => bridge.control.evaluate(measure), { timeout: 5000 })
        .toEqual({ zoom, hidden: [], isBelowInstruction: true, isLargeEnough: true })
      expect(qrCodeIn(await photograph(popup, `zoom-${name}-${zoom}`))).toBe(code)
    }
  })
})
