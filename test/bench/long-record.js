// Activity with a record of payments that is far longer than most people's.
import { setTimeout as sleep } from 'node:timers/promises'
import { storePayments } from '../support/payments.js'
import { median, printTimes, printVerdict } from './report.js'
import { connectClients } from './requests.js'
import { setStage, timeCalls, transfer, until } from './stage.js'

const SIZES = { 'no payments': [0], '50,000 payments': [50_000], '5,000 batches of 200': [5000, 200] }

/** Runs in another page of the extension. From opening the toolbar popup until Activity's tab has been pressed and painted. */
async function timeOpening() {
  const shown = (selector) => chrome.extension.getViews({ type: 'popup' })[0]?.document.querySelector(selector)
  const waitFor = async (selector) => {
    while (!shown(selector)) {
      if (performance.now() - started > 20_000) throw new Error(`The popup does not show ${selector}`)
      await new Promise((resolve) => setTimeout(resolve, 4))
    }
    return shown(selector)
  }
  const started = performance.now()
  chrome.windows.getCurrent().then(({ id }) => chrome.action.openPopup({ windowId: id }))
  ;(await waitFor('#tab-activity')).click()
  const view = (await waitFor('#tab-activity[aria-current=page]'), await waitFor('.ended, p.empty')).ownerDocument
    .defaultView
  await new Promise((resolve) => view.requestAnimationFrame(() => view.setTimeout(resolve)))
  const ms = performance.now() - started
  view.close()
  return ms
}

const timeUntil = async (page, selector, started = performance.now()) => (
  await page.waitForSelector(selector, { timeout: 600_000 }),
  (performance.now() - started) / 1000
)

async function measure(size) {
  const stage = await setStage()
  const { browser, page, control, command, background } = stage
  await connectClients(stage)
  const stop = () => until(async () => (await background.kill(), await sleep(100), !(await background.isRunning())))
  let paid = 0
  const pay = () =>
    timeCalls(
      page,
      'hiveauth-bridge',
      'broadcast',
      Array.from({ length: 20 }, () => transfer('bob', `${++paid}`)),
    )
  // Otherwise each transfer would also wait for its block.
  await command('saveSettings', { lookUps: false, autoOpen: false })
  // The login may have opened a window, which has no toolbar for the popup.
  await until(() =>
    control.evaluate(
      () =>
        chrome.extension
          .getViews()
          .filter((view) => view !== window)
          .map((view) => view.close()).length === 0,
    ),
  )
  await stop()
  await control.evaluate(storePayments, ...size)
  const openings = []
  for (let round = 0; round < 5; round++) {
    await stop()
    await control.bringToFront()
    await sleep(700)
    openings.push(await control.evaluate(timeOpening))
  }
  const popup = await browser.newPage()
  await popup.goto(new URL('/src/ui/popup/popup.html', control.url()).href)
  await (await popup.waitForSelector('#tab-activity')).click()
  await (await popup.waitForSelector('[type=search]')).type('friend12')
  const searchSeconds = await timeUntil(popup, ':is(#export:not([disabled]), p.empty)')
  await (await browser.target().createCDPSession()).send('Browser.setDownloadBehavior', { behavior: 'deny' })
  await popup.click('#clear-activity')
  const exportAll = async () => (await popup.waitForSelector('#clear button:first-child:not([disabled])')).click()
  await exportAll()
  const exportSeconds = await timeUntil(popup, '.feedback:not(:empty, .bad)')
  // A payment takes the popup to its own tab, and this second export reads on behind that.
  await exportAll()
  const payments = await pay()
  await browser.close()
  return { openings, payments, searchSeconds, exportSeconds }
}

export async function compareLongRecords() {
  const results = []
  for (const [name, size] of Object.entries(SIZES)) results.push([name, await measure(size)])
  const rowsOf = (field) => Object.fromEntries(results.map(([name, result]) => [name, result[field]]))
  const [[, none], ...long] = results
  printTimes('Opening the popup and Activity, with a cold background', rowsOf('openings'))
  for (const [name, { openings }] of long)
    printVerdict(`${name} against none`, median(openings) / median(none.openings), { must: 1.5 })
  printTimes('A payment while an export reads the record', rowsOf('payments'))
  for (const [name, { searchSeconds, exportSeconds }] of long) {
    printVerdict(`the first search of ${name}`, searchSeconds, { unit: ' s' })
    printVerdict('their export', exportSeconds, { unit: ' s' })
  }
}
