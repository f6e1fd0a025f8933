import { execFileSync } from 'node:child_process'
import { mkdirSync } from 'node:fs'
import { build } from 'vite'
import { printVerdict } from './report.js'

const LENGTH = 120_000
const OUT = 'artifacts/long-runs'

/** Runs in a process of its own, on the source. */
function findSlowest({ FRAMES, READERS, runOf, UNITS }, length) {
  let slowest = { ms: 0 }
  // Fields of one name are read alike in every operation.
  for (const [name, read] of new Map(READERS.map(([name, read]) => [name.replace(/^[a-z_2]+\./, ''), read]))) {
    for (const [at, unit] of UNITS.entries()) {
      for (const frame of /^\d/.test(unit) ? FRAMES.slice(1, 4) : [FRAMES[1 + (at % 2) * 3]]) {
        const [text, started] = [runOf(unit, frame, length), performance.now()]
        try {
          read(text)
        } catch {
          // A refusal takes its time too.
        }
        const ms = performance.now() - started
        if (ms > slowest.ms) slowest = { ms, name, unit, frame }
      }
    }
  }
  return slowest
}

export async function compareLongInputs() {
  mkdirSync(OUT, { recursive: true })
  await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    build: { ssr: 'test/support/long-runs.js', outDir: OUT },
  })
  const script = `console.log(JSON.stringify((${findSlowest})(await import('./${OUT}/long-runs.js'), ${LENGTH})))`
  const { ms, name, unit, frame } = JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script]))
  console.log(
    `\nA run of ${LENGTH} characters in each input. The slowest: ${JSON.stringify([frame[0], unit, frame[1]])} in ${name}`,
  )
  printVerdict('reading it', ms, { must: 250, unit: ' ms' })
}
