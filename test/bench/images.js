import { execFileSync } from 'node:child_process'
import { uploadInPage } from '../support/upload.js'
import { median, printTimes, printVerdict } from './report.js'

const SIZES = { '1.5 MB': 1_500_000, '15 MB': 14_999_500 }
const ROUNDS = 5

/** The most memory that each of the browser's renderers has held, in MB. Linux only. */
function peaks() {
  const list = execFileSync('sh', [
    '-c',
    'for p in $(pgrep -f type=rendere[r]); do echo $p $(grep VmHWM /proc/$p/status); done',
  ])
  return new Map([...String(list).matchAll(/^(\d+) VmHWM: (\d+)/gm)].map(([, pid, kB]) => [pid, kB / 1000]))
}

export async function compareImageSizes({ browser, page: first, wallet, command, scan }) {
  const origin = first.url().replace('//localhost', '//images.localhost').replace(/\/$/, '')
  const [rows, memory] = [{}, {}]
  const { kind } = wallet
  wallet.kind = 'keychain'
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, size] of Object.entries(SIZES)) {
      // A new tab has a new process, whose peak is this image's alone.
      const page = await browser.newPage()
      await page.goto(origin)
      await Promise.all([page.evaluate(() => hiveauth.login('alice')), Object.keys(rows).length === 0 && scan()])
      // The phone's own pause is not what is measured.
      await new Promise((resolve) => setTimeout(resolve, 3300))
      const before = process.platform === 'linux' ? peaks() : new Map()
      const { signingMs, url } = await page.evaluate(uploadInPage, { account: 'alice', size })
      if (!url) throw new Error('The upload failed')
      ;(rows[name] ??= []).push(signingMs)
      if (before.size)
        (memory[name] ??= []).push(Math.max(...[...peaks()].map(([pid, peak]) => peak - (before.get(pid) ?? peak))))
      await page.close()
    }
  }
  wallet.kind = kind
  await command('logout', { origin, account: 'alice' })
  await first.bringToFront()
  printTimes('An image, from requestSignBuffer to its signature', rows)
  printVerdict('15 MB against 1.5 MB', median(rows['15 MB']) / median(rows['1.5 MB']), { must: 12 })
  if (!memory['15 MB']) return
  const [small, large] = Object.values(memory).map(median)
  console.log(
    `  growth of the tab's peak memory, with the site's own copies: ${small.toFixed(0)} MB and ${large.toFixed(0)} MB`,
  )
  printVerdict('15 MB against 1.5 MB', large / small, { must: 12 })
}
