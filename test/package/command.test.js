import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'

function run(args, env) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['lib/sandbox/cli.js', ...args], {
    encoding: 'utf8',
    env: { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '', ...env },
  })
  return { status, output: stdout + stderr }
}

test.each([
  ['Chrome', ['--headless']],
  ['Chrome', ['--headless', '--wallet', 'service']],
  ['firefox', ['--headless', '--firefox', '--wallet', 'hiveauth']],
])('the journey runs by itself in %s with %j', (browser, args) => {
  const output = expect.stringMatching(
    new RegExp(`${browser}/[^]*@alice[^]*[0-9a-f]{130}[^]*transaction id [0-9a-f]{40}`),
  )
  expect(run(args)).toEqual({ status: 0, output })
})

test.each([
  [['--help'], {}, 0, 'Usage'],
  [['--fierfox'], {}, 2, '--fierfox'],
  [['--wallet', 'paper'], {}, 2, 'paper'],
  [['--live', '--headless'], {}, 2, 'needs a window'],
  [['--headless'], { CHROME_PATH: '/no/such/browser' }, 1, 'CHROME_PATH is /no/such/browser'],
])('%j with %j exits with %i and says "%s"', (args, env, status, words) => {
  expect(run(args, env)).toEqual({ status, output: expect.stringContaining(words) })
})

test.runIf(process.platform === 'linux')(
  'with no browser and no way to install one, it prints the command to run',
  () => {
    expect(run(['--firefox'], { PATH: '', FIREFOX_PATH: '' })).toEqual({
      status: 1,
      output: expect.stringContaining('sudo apt-get install firefox-esr'),
    })
  },
)
