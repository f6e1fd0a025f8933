import { basename } from 'node:path'
import { defineConfig } from 'vitest/config'
import { BaseSequencer, type TestSpecification } from 'vitest/node'
import { hiveTxSerialiser } from './scripts/hive-tx-serialiser.js'

/** Files that mostly wait alternate with files that compute, so that the cores are neither idle nor fought over. */
const ORDER =
  `proof invariants command docs zoom opening trust lifetime screens worlds mistakes retries desktop journeys operations
  check wallets faults images keychain readiness kit transactions everyday accounts`.split(/\s+/)

function rankOf({ moduleId }: TestSpecification): number {
  const rank = ORDER.indexOf(basename(moduleId, '.test.js'))
  return rank < 0 ? ORDER.length : rank
}

class Alternating extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b))
  }
}

const inBrowser = (name: string) => ({
  test: {
    name,
    include: ['test/browser/*.test.js'],
    globalSetup: 'test/support/install-browsers.js',
    env: { BROWSER: name },
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 100 } },
  },
})

export default defineConfig(({ mode }) => ({
  test: {
    // The browser tests mostly wait, so more of them fit than there are cores.
    maxWorkers: 5,
    sequence: { sequencer: Alternating },
    projects: [
      {
        plugins: [hiveTxSerialiser()],
        test: {
          name: 'node',
          server: { deps: { inline: [/\?serialiser$/] } },
          include: ['test/{unit,property,package}/**/*.test.js'],
          globalSetup: 'test/support/install-browsers.js',
          env: { SCHEDULES: process.env.SCHEDULES ?? (mode === 'soak' ? '100000' : '1000') },
          testTimeout: mode === 'soak' ? 0 : 300_000,
          hookTimeout: 300_000,
          expect: { poll: { timeout: 20_000 } },
        },
      },
      inBrowser('chrome'),
      inBrowser('firefox'),
    ],
  },
}))
