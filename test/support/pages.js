// Using a page as a site's script or a person would.
import { expect } from 'vitest'

/** A page with calls that resolve either way: with the result, or with `{ error }`. */
export async function openPage(browser, url) {
  const page = await browser.newPage()
  await page.goto(url)
  /** A call that nobody awaits may be cut off when its page closes. One that is awaited then fails its test. */
  const quietly = (promise) => (promise.catch(() => undefined), promise)
  return Object.assign(page, {
    call: (method, options) =>
      quietly(
        page.evaluate(
          (method, json) =>
            hiveauth[method](JSON.parse(json)[0] ?? undefined).catch((error) => ({
              error: { ...error, message: error.message },
            })),
          method,
          JSON.stringify([options]),
        ),
      ),
    keychain: (name, before, after = []) =>
      quietly(
        page.evaluate(
          (name, json) =>
            new Promise((resolve) => {
              const [before, after] = JSON.parse(json)
              window.hive_keychain[`request${name}`](...before, resolve, ...after)
            }),
          name,
          JSON.stringify([before, after]),
        ),
      ),
  })
}

export const failure = (code, more) => ({ error: { name: 'HiveAuthError', code, ...more } })

export const textOf = (page, selector) =>
  page.evaluate((selector) => document.querySelector(selector)?.innerText ?? '', selector)

/** Runs in the page. A click goes to where the button was a moment ago, so the button must have come to rest. */
async function isPressable(button) {
  if (!button) return false
  // Buttons with aria-disabled are off for a second after any move, so they cannot be scrolled as part of the click.
  if (button.ariaDisabled) button.scrollIntoView({ block: 'center' })
  const place = () => JSON.stringify(button.getBoundingClientRect())
  const before = place()
  await new Promise((resolve) => setTimeout(resolve, 200))
  return button.isConnected && button.ariaDisabled !== 'true' && place() === before
}

/** Clicks the button with this text, once it is there, enabled and no longer moving. */
export async function press(page, label, within = 'body') {
  await page.bringToFront()
  const find = (label, within) =>
    [...document.querySelectorAll(`${within} button`)].find((button) => button.textContent === label)
  const button = `(${find})(...${JSON.stringify([label, within])})`
  // It is found anew each time: the page may replace it, and the removed one would stay disabled.
  // Not waitForFunction, which the extension's CSP stops in Firefox 140.
  await expect.poll(() => page.evaluate(`(${isPressable})(${button})`), { interval: 50, message: label }).toBe(true)
  await (await page.evaluateHandle(button)).click()
}
