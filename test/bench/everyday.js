import { setTimeout as sleep } from 'node:timers/promises'
import { installBare, loadBare } from './bare-extension.js'
import { median, printTimes, printVerdict } from './report.js'
import { connectClients } from './requests.js'
import { setStage, stranger, transfer, VOTE } from './stage.js'

const ROUNDS = Number(process.env.ROUNDS ?? 7)
const [ROUND_TRIP_MS, READING_MS, APPROACH_MS] = [80, 40_000, 400]

async function during(ms, everyMs, act) {
  const start = performance.now()
  for (let step = 0; step < ms / everyMs; step++) {
    await act(step)
    await sleep(start + (step + 1) * everyMs - performance.now())
  }
}

/** Each ends by making the page's button call. */
const INPUTS = {
  async mouse(page) {
    await during(APPROACH_MS, 20, (step) => page.mouse.move(300 - 10 * step, 200 - 5 * step))
    await page.mouse.click(30, 20)
  },
  async keyboard(page) {
    await during(APPROACH_MS, 100, () => page.keyboard.press('a'))
    await page.keyboard.press('Enter')
  },
  'no input': (page) => page.evaluate(() => document.querySelector('button').click()),
}

/** From the click to the wallet's having the request, and to the page's having the result. */
async function timeClick({ page, wallet }, client, input, operations) {
  await page.evaluate(
    (client, operations) => {
      const button = document.querySelector('button')
      button.focus()
      window.timed = new Promise((resolve, reject) => {
        button.onclick = () => {
          const clicked = Date.now()
          window.clients[client].broadcast(operations).then(() => resolve([clicked, Date.now()]), reject)
        }
      })
    },
    client,
    operations,
  )
  await input(page)
  const [clicked, settled] = await page.evaluate(() => window.timed)
  return { wallet: wallet.history.at(-1).shownAt - clicked, result: settled - clicked }
}

const LIBRARIES = ['hive-auth-wrapper', '@aioha/aioha']

/** Each has a browser of its own, so that their waits overlap. Only one is ever measured at a time. */
const CASES = {
  vote: { input: 'mouse', rivals: LIBRARIES },
  'vote, keyboard': { input: 'keyboard' },
  transfer: { input: 'mouse', operations: () => transfer() },
  'transfer, new name': { input: 'mouse', operations: () => transfer(stranger()) },
  'vote, no input': { input: 'no input', rivals: ['bare'] },
  'Firefox, vote': { input: 'mouse', browser: 'firefox', rivals: LIBRARIES },
}

async function setDistantStage({ browser, rivals }) {
  const stage = await setStage({ roundTripMs: ROUND_TRIP_MS, browser })
  const sleepers = [stage.background, ...(rivals?.includes('bare') ? [await installBare(stage)] : [])]
  await connectClients(stage)
  await stage.page.evaluate(async (operations) => {
    document.body.innerHTML = '<button style="width: 90px; height: 40px">Vote</button>'
    await hiveauth.broadcast({ operations })
  }, transfer())
  await stage.leaveWorkerAlone()
  return { ...stage, sleepers, usedAt: performance.now() }
}

function printResults(toWallet, toResult) {
  const fasterRival = (rows, name) =>
    Math.min(...LIBRARIES.map((library) => median(rows[name.startsWith('Firefox') ? `Firefox, ${library}` : library])))
  const clicked = Object.keys(CASES).filter((name) => CASES[name].input !== 'no input')
  printTimes(`Everyday use, ${ROUND_TRIP_MS} ms from the relay: from the click to the wallet`, toWallet)
  for (const name of clicked) {
    printVerdict(`${name}, against the faster library`, median(toWallet[name]) / fasterRival(toWallet, name), {
      must: 1.6,
    })
  }
  printVerdict('no input, against the bare extension', median(toWallet['vote, no input']) / median(toWallet.bare), {})
  printTimes('From the click to the result, approved at once', toResult)
  for (const name of clicked) {
    const lead = fasterRival(toResult, name) / median(toResult[name])
    printVerdict(`${name}, faster than the faster library`, lead, { must: 4, atLeast: true })
  }
}

export async function compareEveryday() {
  const stages = {}
  const [toWallet, toResult, untilAsleep] = [{}, {}, []]
  const note = (name, { wallet, result }) => {
    ;(toWallet[name] ??= []).push(wallet)
    ;(toResult[name] ??= []).push(result)
  }
  try {
    for (const [name, options] of Object.entries(CASES)) stages[name] = await setDistantStage(options)
    for (let round = 0; round < ROUNDS; round++) {
      for (const [name, { input, browser, rivals = [], operations = () => VOTE }] of Object.entries(CASES)) {
        const stage = stages[name]
        await sleep(stage.usedAt + READING_MS - performance.now())
        // The worst case: after 40 s the background may well still be up.
        for (const background of stage.sleepers) while (await background.isRunning()) await sleep(250)
        if (round > 0 && name === 'vote') untilAsleep.push(performance.now() - stage.usedAt)
        await sleep(500)
        note(name, await timeClick(stage, 'hiveauth-bridge', INPUTS[input], operations()))
        if (await stage.background.isDebugged?.()) throw new Error('A debugger is attached to the worker')
        for (const rival of rivals) {
          if (rival === 'bare') await sleep(1000).then(() => loadBare(stage))
          note(browser ? `Firefox, ${rival}` : rival, await timeClick(stage, rival, INPUTS[input], VOTE))
        }
        stage.usedAt = performance.now()
        await sleep(1000)
      }
    }
  } finally {
    await Promise.all(Object.values(stages).map(({ browser }) => browser.close()))
  }
  printResults(toWallet, toResult)
  if (ROUNDS > 1)
    printVerdict('from the last input until the background sleeps', Math.max(...untilAsleep) / 1000, {
      must: 60,
      unit: ' s',
    })
}
