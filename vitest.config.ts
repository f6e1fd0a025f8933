import { defineConfig } from 'vitest/config'
import { hiveTxSerialiser } from './scripts/hive-tx-serialiser.js'

const inBrowser = (name: string) => ({
  test: {
    name,
    include: ['test/browser/*.test.js'],
    globalSetup: 'test/support/install-browsers.js',
    env: { BROWSER: name },
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
  },
})

export default defineConfig(({ mode }) => ({
  test: {
    // The browser tests mostly wait, so more of them fit than there are cores.
    maxWorkers: 4,
    projects: [
      {
        plugins: [hiveTxSerialiser()],
        test: {
          name: 'node',
          server: { deps: { inline: [/\?serialiser$/] } },
          include: ['test/{unit,property,package}/*.test.js'],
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
