import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { listen } from '../../lib/sandbox/http.js'
import { printVerdict } from './report.js'
import { setStage, transfer } from './stage.js'

const VOTES_PER_BLOCK = 40

/** Counts what passes between the extension and the node, without headers. */
async function startMeter(nodeUrl) {
  const used = { requests: 0, bytes: 0 }
  const { port } = await listen(async (request, response) => {
    const body = await text(request)
    const reply = await (await fetch(nodeUrl, { method: 'POST', body })).text()
    used.requests++
    used.bytes += body.length + reply.length
    response.writeHead(200, { 'content-type': 'application/json' }).end(reply)
  })
  return { used, url: `http://127.0.0.1:${port}` }
}

/** The wallet fails every broadcast, and the chain is read until each is proved absent. */
async function costOf(count, { page, node, keyring, command, browser }) {
  const { used, url } = await startMeter(node.url)
  await command('saveSettings', { nodes: [url] })
  keyring.broadcast = () => Promise.reject(new Error('The node is slow'))
  const vote = (_, n) => [
    'vote',
    { voter: `voter${n}`, author: 'bob', permlink: 'a-post-of-the-usual-length', weight: 1 },
  ]
  const traffic = setInterval(
    () => Array.from({ length: VOTES_PER_BLOCK }, vote).forEach((one) => node.record([one], 1)),
    3000,
  )
  const batches = Array.from({ length: count }, (_, n) => transfer('bob', `${n}`))
  await page.evaluate(
    (batches) => Promise.allSettled(batches.map((operations) => hiveauth.broadcast({ operations }))),
    batches,
  )
  const findings = async () => (await command('activity')).slice(0, count).map(({ finding }) => finding?.is)
  while ((await findings()).includes('looking')) await sleep(2000)
  if ((await findings()).some((is) => is !== 'absent')) throw new Error(`Not proved absent: ${await findings()}`)
  clearInterval(traffic)
  await browser.close()
  return used
}

export async function compareDoubts() {
  const stages = [await setStage(), await setStage()]
  const [one, ten] = await Promise.all([costOf(1, stages[0]), costOf(10, stages[1])])
  console.log('\nWhat nodes are asked until doubtful broadcasts are proved absent')
  for (const [name, { requests, bytes }] of Object.entries({ one, ten }))
    console.log(`  ${name}: ${requests} requests, ${Math.round(bytes / 1000)} kB`)
  for (const what of ['requests', 'bytes'])
    printVerdict(`${what}, ten against one`, ten[what] / one[what], { must: 1.5 })
}
