import { setTimeout as sleep } from 'node:timers/promises'
import { median, printTimes, printVerdict } from './report.js'
import { connectClients } from './requests.js'
import { setStage, VOTE } from './stage.js'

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
async function timeClick({ page, wallet }, client, input) {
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
    VOTE,
  )
  await input(page)
  const [clicked, settled] = await page.evaluate(() => window.timed)
  return { wallet: wallet.history.at(-1).shownAt - clicked, result: settled - clicked }
}

/** A browser of its own for each kind of input, so that their waits overlap. Only one is ever measured at a time. */
async function setDistantStage() {
  const stage = await setStage({ roundTripMs: ROUND_TRIP_MS })
  await connectClients(stage)
  await stage.page.evaluate(
    () => void (document.body.innerHTML = '<button style="width: 90px; height: 40px">Vote</button>'),
  )
  await stage.leaveWorkerAlone()
  return { ...stage, usedAt: performance.now() }
}

export async function compareEveryday() {
  const stages = {}
  for (const name of Object.keys(INPUTS)) stages[name] = await setDistantStage()
  const [toWallet, toResult, untilAsleep] = [{}, {}, []]
  const note = (name, { wallet, result }) => {
    ;(toWallet[name] ??= []).push(wallet)
    ;(toResult[name] ??= []).push(result)
  }
  try {
    for (let round = 0; round < ROUNDS; round++) {
      for (const [name, stage] of Object.entries(stages)) {
        await sleep(stage.usedAt + READING_MS - performance.now())
        // The worst case: after 40 s the background may well still be up.
        while (await stage.background.isRunning()) await sleep(250)
        if (round > 0 && name === 'mouse') untilAsleep.push(performance.now() - stage.usedAt)
        await sleep(500)
        note(`bridge, ${name}`, await timeClick(stage, 'hiveauth-bridge', INPUTS[name]))
        if (await stage.background.isDebugged()) throw new Error('A debugger is attached to the worker')
        if (name === 'mouse') {
          for (const rival of ['hive-auth-wrapper', '@aioha/aioha'])
            note(rival, await timeClick(stage, rival, INPUTS.mouse))
        }
        stage.usedAt = performance.now()
        await sleep(1000)
      }
    }
  } finally {
    await Promise.all(Object.values(stages).map(({ browser }) => browser.close()))
  }

  const fasterRival = (rows) => Math.min(median(rows['hive-auth-wrapper']), median(rows['@aioha/aioha']))
  printTimes(`Everyday use, ${ROUND_TRIP_MS} ms from the relay: from the click to the wallet`, toWallet)
  for (const name of ['mouse', 'keyboard']) {
    printVerdict(`${name}, against the faster library`, median(toWallet[`bridge, ${name}`]) / fasterRival(toWallet), {
      must: 1.4,
      aim: 1.1,
    })
  }
  printTimes('From the click to the result, approved at once', toResult)
  for (const name of ['mouse', 'keyboard']) {
    const lead = fasterRival(toResult) / median(toResult[`bridge, ${name}`])
    printVerdict(`${name}, faster than the faster library`, lead, { must: 4, aim: 5, atLeast: true })
  }
  if (ROUNDS > 1)
    printVerdict('from the last input until the background sleeps', Math.max(...untilAsleep) / 1000, {
      must: 60,
      unit: ' s',
    })
}
