import { timeColdPaint } from './painting.js'
import { median, printTimes, printVerdict } from './report.js'
import { timeCalls, VOTE } from './stage.js'

const ROUNDS = 5

/** Leaves the page's own session in the database, with `extra` copies for other sites. */
export const storeSessions = (control, extra) =>
  control.evaluate(async (extra) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const database = await done(indexedDB.open('hiveauth-bridge'))
    const store = database.transaction('sessions', 'readwrite').objectStore('sessions')
    const own = (await done(store.getAll())).find(({ origin }) => origin.includes('localhost'))
    store.clear()
    for (let n = 0; n < extra; n++) store.put({ ...own, origin: `https://site${n}.example`, key: crypto.randomUUID() })
    await done(store.put(own))
    database.close()
  }, extra)

export async function compareGrowth(stage) {
  const { page, control, command } = stage
  const votes = (count) => timeCalls(page, 'hiveauth-bridge', 'broadcast', Array(count).fill(VOTE))
  const openPopup = () => control.evaluate(() => [Date.now(), chrome.action.openPopup()][0])
  const sizes = { 'one session': 0, '1,000 and 200 rows': 999 }
  const [requests, popups] = [{}, {}]

  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, extra] of Object.entries(sizes)) {
      const keepSize = () => extra || command('clearActivity')
      await storeSessions(control, extra)
      await votes(200)
      await keepSize()
      // Stopped before it has stored the last vote's end, the background would take the next one for a retry.
      await command('saveSettings')
      for (let n = 0; n < 3; n++) (popups[name] ??= []).push(await timeColdPaint(stage, 'nav', openPopup))
      const { stored } = await command('sessions', { filter: '', limit: 0 })
      if (stored !== extra + 1) throw new Error(`The background has ${stored} sessions`)
      await votes(50)
      for (let n = 0; n < 5; n++) {
        await keepSize()
        requests[name] = [...(requests[name] ?? []), ...(await votes(20))]
      }
    }
  }
  const ratio = (rows) =>
    Object.values(rows)
      .map(median)
      .reduce((small, large) => large / small)
  printTimes('A broadcast, as use grows', requests)
  printVerdict('full against fresh', ratio(requests), { must: 1.2 })
  printTimes('Opening the popup with a cold background, as use grows', popups)
  printVerdict('full against fresh', ratio(popups), { must: 1.5 })
  await storeSessions(control, 0)
}
