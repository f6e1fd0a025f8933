// Ten times the work may cost twelve times the processor time and memory.
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { storePayments } from '../support/payments.js'
import { storeSessions } from './growth.js'
import { printVerdict } from './report.js'
import { setStage, stranger, transfer, until, VOTE } from './stage.js'

/** The processor time and peak memory of the extension's own process. The whole browser's fixed costs would hide any growth. */
async function meterOf(browser) {
  const cdp = await browser.target().createCDPSession()
  const isExtension = ({ id }) => readFileSync(`/proc/${id}/cmdline`, 'utf8').includes('--extension-process')
  return async () => {
    const { id, cpuTime } = (await cdp.send('SystemInfo.getProcessInfo')).processInfo.find(isExtension)
    const status = readFileSync(`/proc/${id}/status`, 'utf8')
    return { seconds: cpuTime, megabytes: /VmHWM:\s+(\d+)/.exec(status)[1] / 1024 }
  }
}

/** What a job costs in a browser of its own. */
async function costOf(job, size, prepare) {
  const stage = await setStage()
  await prepare?.(stage)
  await sleep(4000)
  const read = await meterOf(stage.browser)
  const before = await read()
  await job(stage, size)
  const after = await read()
  await stage.browser.close()
  return { seconds: after.seconds - before.seconds, megabytes: after.megabytes - before.megabytes }
}

const callAll = (page, batches) =>
  page.evaluate(
    async (batches) =>
      (await Promise.allSettled(batches.map((operations) => hiveauth.broadcast({ operations })))).map(
        ({ reason }) => reason?.code ?? 'ok',
      ),
    batches,
  )

function expectAll(codes, expected) {
  if (codes.some((code) => code !== expected)) throw new Error(`Expected ${expected}, and got ${[...new Set(codes)]}`)
}

/** A phone takes one request at a time, so the others wait in the queue. */
async function pairWithPhone({ page, wallet, scan }) {
  wallet.kind = 'keychain'
  await Promise.all([page.evaluate(() => hiveauth.login({ account: 'alice', fresh: true })), scan()])
}

async function queueBatches({ page }, count) {
  const batches = Array.from({ length: count }, () => Array.from({ length: 200 }, () => transfer(stranger())[0]))
  expectAll(await callAll(page, batches), 'ok')
}

/** Until each is proved not to be on the chain. */
async function failVotes({ page, keyring, command }, count) {
  keyring.broadcast = () => Promise.reject(new Error('The node is slow'))
  for (let made = 0; made < count; made += 30) {
    const vote = (_, n) => [['vote', { voter: 'alice', author: 'bob', permlink: `post-${made + n}`, weight: 1 }]]
    expectAll(await callAll(page, Array.from({ length: 30 }, vote)), 'wallet_error')
  }
  do await sleep(20_000)
  while ((await command('activity')).some(({ finding }) => finding?.is === 'looking'))
}

/** Starts the background on what is stored, searches that list in the popup, and votes. */
async function useStored({ browser, control, background, page }, tab, query, found) {
  await until(async () => (await background.kill(), await sleep(100), !(await background.isRunning())))
  const popup = await browser.newPage()
  await popup.goto(new URL('/src/ui/popup/popup.html', control.url()).href)
  await (await popup.waitForSelector(`#tab-${tab}`)).click()
  await (await popup.waitForSelector('[type=search]')).type(query, { delay: 120 })
  await popup.waitForSelector(found)
  await page.bringToFront()
  await page.reload()
  for (let n = 0; n < 20; n++) expectAll(await callAll(page, [VOTE]), 'ok')
}

async function keepSessions(stage, count) {
  await storeSessions(stage.control, count - 1)
  await useStored(stage, 'sessions', 'site42', '.session')
}

async function keepRows(stage, count) {
  await stage.control.evaluate(storePayments, count)
  await useStored(stage, 'activity', 'friend12', '.ended')
}

async function compare(title, job, [few, many], prepare) {
  const [small, large] = await Promise.all([costOf(job, few, prepare), costOf(job, many, prepare)])
  console.log(`\n${title}`)
  for (const [size, { seconds, megabytes }] of [
    [few, small],
    [many, large],
  ]) {
    console.log(`  ${size}: ${seconds.toFixed(2)} s of processor time, ${megabytes.toFixed(0)} MB more at the peak`)
  }
  printVerdict(`processor time, ${many} against ${few}`, large.seconds / small.seconds, { must: 12 })
  printVerdict(`memory, ${many} against ${few}`, large.megabytes / small.megabytes, { must: 12 })
}

export const compareQueues = () => compare('Queued batches of 200 transfers', queueBatches, [3, 30], pairWithPhone)

export const compareSessions = () => compare('Stored sessions', keepSessions, [100, 1000])

export const compareRows = () => compare('Payments in Activity', keepRows, [1000, 10_000])

export const compareFailures = () => compare('Votes that fail, until all are proved absent', failVotes, [30, 300])
