/**
 * Runs a script that navigates or reloads, and does not wait for its reply, which can be lost with the page:
 * Chromium then throws, and Firefox may never answer. The caller waits for what the next page does.
 */
export function startLeaving(page, script, ...args) {
  page.evaluate(script, ...args).catch(() => undefined)
}

/** Runs such a script and waits for the next page to load. Not for going back: a restored page does not load again. */
export async function navigateBy(page, script, ...args) {
  const arrival = page.waitForNavigation()
  startLeaving(page, script, ...args)
  await arrival
}
