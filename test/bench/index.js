// Usage: npm run bench [-- part…], where a part is one of the names below.
import { availableParallelism, cpus } from 'node:os'
import { scriptSizes } from '../support/sizes.js'
import { compareDoubts } from './doubts.js'
import { compareEveryday } from './everyday.js'
import { compareGrowth } from './growth.js'
import { compareHearing } from './hearing.js'
import { compareImageSizes } from './images.js'
import { compareFailures, compareQueues, compareRows, compareSessions } from './load.js'
import { compareLongInputs } from './long-inputs.js'
import { compareLongRecords } from './long-record.js'
import { compareOrders } from './orders.js'
import { compareColdLogin } from './painting.js'
import { comparePayments } from './payments.js'
import { printVerdict } from './report.js'
import {
  compareChecks,
  compareClients,
  compareDesktopCalls,
  compareHeaps,
  comparePostSizes,
  connectClients,
} from './requests.js'
import { compareSlowApprovals } from './slow-approvals.js'
import { setStage } from './stage.js'
import { countInterruptions } from './typing.js'

// The heap comes first, while the background has served nothing, and the login late, since it reloads the page.
const PARTS = {
  heap: compareHeaps,
  clients: compareClients,
  checks: compareChecks,
  desktop: compareDesktopCalls,
  posts: comparePostSizes,
  images: compareImageSizes,
  growth: compareGrowth,
  payments: comparePayments,
  record: compareLongRecords,
  inputs: compareLongInputs,
  orders: compareOrders,
  login: compareColdLogin,
  doubts: compareDoubts,
  hearing: compareHearing,
  approvals: compareSlowApprovals,
  queues: compareQueues,
  sessions: compareSessions,
  rows: compareRows,
  failures: compareFailures,
  typing: countInterruptions,
  everyday: compareEveryday,
}

const chosen = process.argv.slice(2)
if (chosen.some((name) => !(name in PARTS))) throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}`)

const stage = await setStage()
try {
  console.log(
    `${await stage.browser.version()}, Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`,
  )
  const { everyPage, atWake, all } = scriptSizes('chrome')
  console.log('\nScript')
  printVerdict('added to every page', everyPage, { must: 15_000, unit: ' bytes' })
  printVerdict('loaded when the background wakes', atWake / 1000, { must: 300, unit: ' kB' })
  console.log(`  in the whole extension: ${Math.round(all / 1000)} kB`)
  await connectClients(stage)
  for (const [name, measure] of Object.entries(PARTS))
    if (chosen.length === 0 || chosen.includes(name)) await measure(stage)
} finally {
  await stage.browser.close()
}
process.exit(0)
