// A payment that takes over 25 s is remembered for a day. Nobody can wait for a thousand of those, so the real machine
// runs on the tests' simulated clock, in a process of its own for each size.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { runnerImport } from 'vite'
import { median, printVerdict } from './report.js'

const ROUNDS = 3

async function approveSlowly(createWorld, count) {
  // Only the machine's own work counts, and not that of the models around it.
  let [ms, start] = [0, 0]
  const plant = {
    beforeEvent: () => (start ||= performance.now()),
    afterEvent: () => ([ms, start] = [ms + performance.now() - start, 0]),
  }
  const { host, tabs, network, flow, chain } = createWorld(plant)
  for (const site of host.engine.state.sessions.values()) site.forEach((session) => (session.expiresAt = Infinity))
  for (let n = 1; n <= count; n++) {
    const transfer = { from: 'alice', to: 'bob', amount: `${n}.000 HIVE`, memo: `Invoice ${n}` }
    tabs.make('broadcast', { account: 'alice', operations: [['transfer', transfer]] })
    await flow()
    await host.wait(26_000, flow)
    network.walletAnswers('approve', 0)
    await flow()
    await host.wait(7000, flow)
  }
  const remembered = host.engine.state.broadcasts.size
  if (chain.transactions.length !== count || remembered !== count) throw new Error(`Only ${remembered} are remembered`)
  return ms
}

export function compareSlowApprovals() {
  const measure = (count) => Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), count]))
  const [few, many] = [100, 1000].map((count) => median(Array.from({ length: ROUNDS }, () => measure(count))))
  console.log(
    `\nPayments that are each approved after 26 s\n  100: ${few.toFixed(0)} ms\n  1000: ${many.toFixed(0)} ms`,
  )
  printVerdict('processor time, 1000 against 100', many / few, { must: 12 })
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { createWorld } = (await runnerImport('./test/property/world.js')).module
  // Compiling the code would otherwise be most of the smaller size's time, and would hide the growth.
  await approveSlowly(createWorld, 200)
  console.log(await approveSlowly(createWorld, Number(process.argv[2])))
}
