import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { expect } from 'vitest'
import { inBrowserUi } from '../../src/sandbox/browser/firefox.ts'
import { BROWSER, useBridge } from './bridge.js'

const AXE = readFileSync('node_modules/axe-core/axe.min.js', 'utf8')

/** A PNG of the real toolbar popup, which no WebDriver session lists as a page. */
export async function photographToolbarPopup(browser) {
  const popup = `document.querySelector('.webextension-popup-browser')`
  const snapshot = `${popup}.browsingContext.currentWindowGlobal.drawSnapshot(null, ${popup}.fullZoom, 'white')`
  const asPng = `(image) => {
    const canvas = Object.assign(document.createElement('canvas'), { width: image.width, height: image.height })
    canvas.getContext('2d').drawImage(image, 0, 0)
    return canvas.toDataURL().split(',')[1]
  }`
  return Buffer.from(String(await inBrowserUi(browser, `${snapshot}.then(${asPng})`)), 'base64')
}

/** Debian's browsers speak only English without a language pack, so this copy of the build has Spanish as its default. */
function withoutEnglish(name) {
  const copy = resolve(`artifacts/spanish-${BROWSER}-${name}`)
  rmSync(copy, { recursive: true, force: true })
  cpSync(`dist/${BROWSER}`, copy, { recursive: true, filter: (path) => !path.endsWith('_locales/en') })
  const manifest = JSON.parse(readFileSync(`${copy}/manifest.json`))
  writeFileSync(`${copy}/manifest.json`, JSON.stringify({ ...manifest, default_locale: 'es' }))
  return copy
}

/**
 * A browser in this language, and the means to look at its popup. The English one prefers light and the Spanish one dark.
 * `name` keeps test files' copies apart.
 */
export function useLook({ language }, name, options) {
  const isDark = language === 'es'
  const [ownTheme, otherTheme] = isDark ? ['dark'] : ['light', 'dark']
  mkdirSync('artifacts/screens', { recursive: true })
  const bridge = useBridge({
    ...options,
    args: BROWSER === 'chrome' && isDark ? ['--force-dark-mode'] : [],
    path: language === 'es' ? withoutEnglish(name) : undefined,
    extraPrefsFirefox: {
      ...options?.extraPrefsFirefox,
      'layout.css.prefers-color-scheme.content-override': isDark ? 0 : 1,
      'ui.systemUsesDarkTheme': Number(isDark),
    },
  })

  async function openToolbarPopup(over = bridge.control) {
    await bridge.closePopups()
    await over.bringToFront()
    if (BROWSER === 'chrome') return bridge.control.evaluate(() => chrome.action.openPopup())
    // As its button does. Firefox 140 lets no extension open it without a click.
    const extension = `WebExtensionPolicy.getByID('${bridge.id}').extension`
    await bridge.background.inBrowserUi(
      `${extension}.apiManager.global.browserActionFor(${extension}).openPopup(window, true)`,
    )
  }

  /** The real toolbar popup. Firefox's driver cannot work in that, so there it is the same page in a window. */
  async function openScreen(scene, over) {
    await over?.bringToFront()
    if (BROWSER === 'firefox') return scene.popup()
    await bridge.closePopups()
    const known = bridge.browser.targets()
    await openToolbarPopup(over)
    const target = await bridge.browser.waitForTarget(
      (one) => !known.includes(one) && one.url().endsWith('/popup.html'),
    )
    const popup = await target.asPage()
    // Until the background knows of it, a login would take it for its own and close it on success.
    await popup.waitForSelector('main')
    return popup
  }

  /** With no page, it is of Firefox's toolbar popup. */
  async function photograph(page, name, theme = ownTheme) {
    const png = await (page?.screenshot({
      captureBeyondViewport: false,
      optimizeForSpeed: BROWSER === 'chrome' || undefined,
    }) ?? photographToolbarPopup(bridge.browser))
    writeFileSync(`artifacts/screens/${BROWSER}-${theme}-${language}-${name}.png`, png)
    return png
  }

  /** Saves a picture to look at, and checks accessibility and layout. In English it does so in both themes. */
  async function inspect(page, name, selector) {
    if (BROWSER === 'firefox' || page === bridge.control) await page.bringToFront()
    await page.waitForSelector(selector)
    await photograph(page, name)
    if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(`${AXE}; undefined`)
    const found = await page.evaluate(async (otherTheme) => {
      // The rows of a long list are alike, and each takes axe-core as long as the first.
      const context = { exclude: ['article:nth-of-type(n + 12)'] }
      const { violations } = await window.axe.run(context, { resultTypes: ['violations'] })
      const { scrollWidth, clientWidth, lang, style } = document.documentElement
      const rules = ['color-contrast', 'link-in-text-block']
      if (otherTheme) style.colorScheme = otherTheme
      const inOther = otherTheme
        ? (await window.axe.run(context, { resultTypes: ['violations'], runOnly: rules })).violations
        : []
      return {
        violations: [...violations, ...inOther].map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        overflows: scrollWidth > clientWidth,
        cutHosts: [...document.querySelectorAll('.site')].filter(
          (site) => site.getBoundingClientRect().right > clientWidth,
        ).length,
        isDark: matchMedia('(prefers-color-scheme: dark)').matches,
        lang,
      }
    }, otherTheme)
    if (otherTheme) {
      await photograph(page, name, otherTheme)
      await page.evaluate(() => void (document.documentElement.style.colorScheme = ''))
    }
    expect(found, name).toEqual({ violations: [], overflows: false, cutHosts: 0, isDark, lang: language })
  }

  return { bridge, openToolbarPopup, openScreen, photograph, inspect }
}
