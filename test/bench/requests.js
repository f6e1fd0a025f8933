import { seal } from '../../lib/sandbox/wallet/cipher.js'
import { loadScript } from '../support/bundle.js'
import { median, printTimes, printVerdict } from './report.js'
import { post, setStage, stranger, timeCalls, transfer, VOTE } from './stage.js'

const [WARM_UP, FAST_CALLS, SLOW_CALLS] = [20, 300, 12]

export async function connectClients({ page, relayUrl, scanLink, wallet }) {
  await loadScript(page, '/rivals.js')
  // Aioha insists on a token. This wallet gives one, and still answers at once.
  wallet.kind = 'hiveauth'
  await page.exposeFunction('scan', scanLink)
  await page.evaluate(async (host) => {
    const { withWrapper, withAioha, withBareSocket } = window.bundled
    window.clients = {
      'hiveauth-bridge': {
        broadcast: (operations) => hiveauth.broadcast({ operations }),
        challenge: (challenge) => hiveauth.signChallenge({ challenge }),
      },
      'hive-auth-wrapper': await withWrapper(host, window.scan),
      '@aioha/aioha': await withAioha(host, window.scan),
      'bare WebSocket': await withBareSocket(host),
    }
  }, relayUrl)
}

export async function compareClients({ page, keyring }) {
  const texts = Array.from({ length: WARM_UP + FAST_CALLS }, (_, index) => `challenge ${index}`)
  for (const text of texts) keyring.sign('alice', 'posting', Buffer.from(text))
  const { key, token } = await page.evaluate(() => window.clients['hive-auth-wrapper'].auth)

  for (const [method, inputs, targets] of [
    ['broadcast', texts.map(() => VOTE), { must: 50 }],
    ['challenge', texts, { must: 30 }],
  ]) {
    const time = async (client, inputs, warmUp) => (await timeCalls(page, client, method, inputs)).slice(warmUp)
    const rows = { 'hiveauth-bridge': await time('hiveauth-bridge', inputs, WARM_UP) }
    for (const rival of ['hive-auth-wrapper', '@aioha/aioha'])
      rows[rival] = await time(rival, inputs.slice(0, SLOW_CALLS + 1), 1)
    let nonce = Date.now()
    const frames = inputs.map((input) => {
      const [cmd, payload] =
        method === 'broadcast' ? ['sign_req', { ops: input, broadcast: true }] : ['challenge_req', { challenge: input }]
      return JSON.stringify({
        cmd,
        account: 'alice',
        token,
        data: seal(JSON.stringify({ key_type: 'posting', ...payload, nonce: nonce++ }), key),
      })
    })
    rows['bare WebSocket'] = await time('bare WebSocket', frames, WARM_UP)
    printTimes(`A ${method}, from call to settled promise`, rows)
    const fasterRival = Math.min(median(rows['hive-auth-wrapper']), median(rows['@aioha/aioha']))
    printVerdict('faster than the faster library', fasterRival / median(rows['hiveauth-bridge']), {
      ...targets,
      atLeast: true,
    })
  }
}

export async function comparePostSizes({ page }) {
  const rows = { '6 kB': [], '60 kB': [] }
  for (let round = 0; round < 5; round++) {
    for (const size of [6, 60]) {
      rows[`${size} kB`].push(
        ...(await timeCalls(page, 'hiveauth-bridge', 'broadcast', Array(20).fill(post(size * 1000)))),
      )
    }
  }
  printTimes('A post', rows)
  printVerdict('60 kB against 6 kB', median(rows['60 kB']) / median(rows['6 kB']), { must: 10 })
}

/** A vote meets none of the checks of a receiver, so all that a transfer costs more is put down to them and to its strict write. */
export async function compareChecks({ page, command }) {
  const kinds = {
    vote: () => VOTE,
    'transfer, paid before': () => transfer(),
    'transfer, new name': () => transfer(stranger()),
  }
  const time = (batches) => timeCalls(page, 'hiveauth-bridge', 'broadcast', batches)
  // Otherwise each transfer would also wait for its block.
  await command('saveSettings', { lookUps: false })
  await time([Array.from({ length: 200 }, () => transfer(stranger())[0])])
  // In turn, so that the machine's changes of pace fall on all alike.
  const times = await time(Array.from({ length: FAST_CALLS }, () => Object.values(kinds).map((make) => make())).flat())
  const rows = Object.fromEntries(
    Object.keys(kinds).map((name, kind) => [name, times.filter((_, at) => at % 3 === kind)]),
  )
  await command('clearActivity')
  await command('saveSettings', { lookUps: true })
  printTimes('A warm broadcast, and the checks for costly mistakes with 200 receivers remembered', rows)
  printVerdict('added at most', Math.max(...Object.values(rows).map(median)) - median(rows.vote), {
    must: 1,
    unit: ' ms',
  })
}

/** Keeper's own object stays within reach, as `window.hive`. */
export async function compareDesktopCalls() {
  const { page, browser } = await setStage({ desktopWallet: 'keeper' })
  await page.evaluate(() => {
    const through = (wallet) => ({
      vote: () => new Promise((done) => wallet.requestVote('alice', 'p', 'bob', 1, done)),
    })
    window.clients = { 'through the bridge': through(window.hive_keychain), directly: through(window.hive) }
  })
  const rows = {}
  for (const name of ['directly', 'through the bridge'])
    rows[name] = (await timeCalls(page, name, 'vote', Array(WARM_UP + FAST_CALLS).fill(0))).slice(WARM_UP)
  const { result } = await page
    .evaluate(() => window.clients['through the bridge'].vote())
    .finally(() => browser.close())
  if (result !== 'desktop wallet') throw new Error('The calls did not reach the desktop wallet')
  printTimes('A call to a desktop wallet, with the background awake', rows)
  printVerdict('added', median(rows['through the bridge']) - median(rows.directly), { must: 10, unit: ' ms' })
}

export async function compareHeaps({ page, background }) {
  async function heapAfter(thousands) {
    for (let done = 0; done < thousands; done++)
      await timeCalls(page, 'hiveauth-bridge', 'broadcast', Array(1000).fill(VOTE))
    return background.inspect(async (session) => {
      await session.send('HeapProfiler.collectGarbage')
      return (await session.send('Runtime.getHeapUsage')).usedSize / 1e6
    })
  }
  const [early, late] = [await heapAfter(1), await heapAfter(9)]
  console.log(
    `\nThe background's heap\n  after 1,000 requests ${early.toFixed(2)} MB, after 10,000 ${late.toFixed(2)} MB`,
  )
  printVerdict('growth', late - early, { must: 2, unit: ' MB' })
}
