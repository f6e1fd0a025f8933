import { setTimeout as sleep } from 'node:timers/promises'
import { storePayments } from '../support/payments.js'
import { timeColdPaint } from './painting.js'
import { median, printTimes, printVerdict } from './report.js'
import { timeCalls, transfer, until, VOTE } from './stage.js'

const ROUNDS = 4
const SIZES = { 'no payments': 0, '5,000 payments': 5000 }

/** From each key's event to the frame that shows its result, with real keys. */
async function timeKeystrokes({ browser, control }) {
  const popup = await browser.newPage()
  await popup.goto(new URL('/src/ui/popup/popup.html', control.url()).href)
  await (await popup.waitForSelector('#tab-activity')).click()
  await popup.waitForSelector('#export:not([disabled])')
  await popup.evaluate(() => {
    window.times = []
    const timeFrom = ({ timeStamp }) =>
      requestAnimationFrame(() => setTimeout(() => window.times.push(performance.now() - timeStamp)))
    addEventListener('keydown', timeFrom)
  })
  for (const query of ['friend12', 'invoice 4711', 'shop3 99.250']) {
    // News of an earlier round's vote, far down the list, would have changed the filter.
    await popup.click('.filters button')
    await popup.click('[type=search]')
    await popup.keyboard.type(query, { delay: 120 })
    if (!(await popup.$('.ended'))) throw new Error(`Nothing was found for ${query}`)
    for (let left = query.length; left > 0; left--) await popup.keyboard.press('Backspace', { delay: 120 })
  }
  const times = await popup.evaluate(() => window.times)
  await popup.close()
  return times
}

export async function comparePayments(stage) {
  const { page, control, command, background } = stage
  const openPopup = () => control.evaluate(() => [Date.now(), chrome.action.openPopup()][0])
  const [popups, votes, transfers, keystrokes] = [{}, {}, {}, []]
  const add = (rows, name, times) => (rows[name] = [...(rows[name] ?? []), ...times])
  let paid = 0
  // Otherwise each transfer would also wait for its block.
  await command('saveSettings', { lookUps: false })
  const timeAll = (inputs) => timeCalls(page, 'hiveauth-bridge', 'broadcast', inputs)

  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, count] of Object.entries(SIZES)) {
      await command('clearActivity')
      await until(async () => (await background.kill(), await sleep(100), !(await background.isRunning())))
      await control.evaluate(storePayments, count)
      for (let n = 0; n < 4; n++) add(popups, name, [await timeColdPaint(stage, 'nav', openPopup)])
      if (count > 0) keystrokes.push(...(await timeKeystrokes(stage)))
      await page.bringToFront()
      await timeAll(Array(30).fill(VOTE))
      add(votes, name, await timeAll(Array(50).fill(VOTE)))
      add(transfers, name, await timeAll(Array.from({ length: 25 }, () => transfer('bob', `${++paid}`))))
    }
  }
  for (const [title, rows] of Object.entries({
    'Opening the popup with a cold background': popups,
    'A vote': votes,
    'A transfer': transfers,
  })) {
    printTimes(`${title}, as payments gather`, rows)
    printVerdict('5,000 against none', median(rows['5,000 payments']) / median(rows['no payments']), { must: 1.3 })
  }
  printTimes('A keystroke in the search', { '5,000 payments': keystrokes })
  printVerdict('the median', median(keystrokes), { must: 50, unit: ' ms' })
  printVerdict('the slowest', Math.max(...keystrokes), { unit: ' ms' })
  await command('saveSettings', { lookUps: true })
  await command('clearActivity')
}
