import { basename } from 'node:path'
import { defineConfig } from 'vitest/config'
import { BaseSequencer, type TestSpecification } from 'vitest/node'

/** The files that take longest start first, so that none is left running alone at the end. */
const LONGEST = ['cards', 'lifetime', 'proof', 'journeys', 'invariants', 'retries', 'keychain', 'operations']

function rankOf({ moduleId }: TestSpecification): number {
  const rank = LONGEST.indexOf(basename(moduleId, '.test.js'))
  return rank < 0 ? LONGEST.length : rank
}

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b))
  }
}

const globalSetup = 'test/support/install-browsers.js'

const inBrowser = (name: string, browser: string, include: string[], exclude: string[] = []) => ({
  test: {
    name,
    include,
    exclude,
    globalSetup,
    env: { BROWSER: browser },
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 100 } },
  },
})

const ALL_BROWSER_TESTS = ['test/browser/**/*.test.js']
const QUICK_IN_CHROME = ['test/browser/main/*.test.js']
const QUICK_IN_FIREFOX = ['test/browser/main/pay-once.test.js']

// `npm test` runs the `quick-` projects. The `rest-` projects hold every other test, and none of those.
export default defineConfig(({ mode }) => ({
  test: {
    // The browser tests mostly wait, so more of them fit than there are cores.
    maxWorkers: 5,
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          name: 'quick-node',
          include: ['test/{unit,property}/**/*.test.js'],
          env: { SCHEDULES: process.env.SCHEDULES ?? (mode === 'soak' ? '100000' : '1000') },
          testTimeout: mode === 'soak' ? 0 : 300_000,
          expect: { poll: { timeout: 20_000 } },
        },
      },
      inBrowser('quick-chrome', 'chrome', QUICK_IN_CHROME),
      inBrowser('quick-firefox', 'firefox', QUICK_IN_FIREFOX),
      { test: { name: 'rest-package', include: ['test/package/*.test.js'], globalSetup, testTimeout: 300_000 } },
      inBrowser('rest-chrome', 'chrome', ALL_BROWSER_TESTS, QUICK_IN_CHROME),
      inBrowser('rest-firefox', 'firefox', ALL_BROWSER_TESTS, QUICK_IN_FIREFOX),
    ],
  },
}))
