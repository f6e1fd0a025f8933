/** Opens Settings in the popup, with Advanced unfolded. */
export async function openAdvanced(popup) {
  await popup.bringToFront()
  await (await popup.waitForSelector('#tab-settings')).click()
  const summary = await popup.waitForSelector('#advanced > summary')
  // It stays open for a while, also from an earlier test.
  if (!(await popup.$('#advanced[open]'))) await summary.click()
}
