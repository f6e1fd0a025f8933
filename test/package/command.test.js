import { execFile, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { listen } from '../../src/sandbox/http.ts'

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

test('--url opens that dApp, and prints the address of the Hive node', async () => {
  const [dapp, spare] = [await listen((_, response) => response.end('A dApp')), await listen(() => undefined)]
  await spare.close()
  const args = [
    'lib/sandbox/cli.js',
    '--headless',
    '--url',
    `localhost:${dapp.port}/shop`,
    '--node-port',
    `${spare.port}`,
  ]
  const { stdout } = await promisify(execFile)(process.execPath, args).finally(dapp.close)
  expect(stdout).toContain(`Hive node  http://127.0.0.1:${spare.port}\n`)
  expect(stdout).toContain(`http://localhost:${dapp.port}/shop has window.hiveauth`)
})

test('--desktop-wallet shows the three choices', () => {
  const lines = [
    'desktop +the vote went to the desktop wallet, and the transfer went to the desktop wallet',
    'split +the vote went to the desktop wallet, and the transfer went to the phone',
    'phone +the vote went to the phone',
  ]
  expect(run(['--headless', '--desktop-wallet'])).toEqual({
    status: 0,
    output: expect.stringMatching(lines.join('\n')),
  })
})

test.each([
  [['--help'], {}, 0, 'Usage'],
  [['--fierfox'], {}, 2, '--fierfox'],
  [['--wallet', 'paper'], {}, 2, 'paper'],
  [['--url', 'https://app.example'], {}, 2, 'only this computer'],
  [['--url', 'file:///tmp/index.html'], {}, 2, 'https or localhost'],
  [['--node-port', '70000'], {}, 2, 'not a port'],
  [['--url', 'localhost:2'], {}, 1, 'Is your dApp running?'],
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

test.skipIf(process.platform === 'win32').each([
  ['Mozilla Firefox 999.0', 'FIREFOX_PATH', ['--firefox'], /about:debugging[^]*dist.firefox.manifest\.json/],
  ['Chromium 999.0', 'CHROME_PATH', [], /chrome:..extensions[^]*dist.chrome/],
])(
  '%s cannot be driven: it is named, with the way to load the extension by hand',
  (version, variable, flags, steps) => {
    mkdirSync('artifacts', { recursive: true })
    const path = `artifacts/future-${variable}`
    writeFileSync(path, `#!/bin/sh\n[ "$1" = --version ] && echo '${version}'\n`, { mode: 0o755 })
    const { status, output } = run(['--headless', ...flags], { [variable]: path })
    expect([status, output]).toEqual([1, expect.stringMatching(steps)])
    expect(output).toContain(`${version} could not be driven`)
  },
)

test.skipIf(process.platform === 'win32').each([[[]], [['--firefox']]])(
  'Ctrl+C leaves no browser profile on disk, with %j',
  async (flags) => {
    const folder = mkdtempSync(join(tmpdir(), 'interrupted-'))
    onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
    const dapp = await listen(() => undefined)
    onTestFinished(dapp.close)
    const args = ['lib/sandbox/cli.js', '--headless', '--url', `localhost:${dapp.port}`, ...flags]
    const command = spawn(process.execPath, args, { env: { ...process.env, TMPDIR: folder } })
    const profiles = () => readdirSync(folder).filter((name) => name.includes('profile'))
    await once(dapp.server, 'request')
    expect(profiles()).toHaveLength(1)
    command.kill('SIGINT')
    await once(command, 'exit')
    expect(profiles()).toEqual([])
  },
)

test('one command runs the example shop against the sandbox', async () => {
  const free = await Promise.all([0, 1].map(() => listen(() => undefined)))
  await Promise.all(free.map(({ close }) => close()))
  const env = { ...process.env, PORT: free[0].port, NODE_PORT: free[1].port }
  const { stdout } = await promisify(execFile)(process.execPath, ['examples/shop/in-sandbox.js', '--headless'], { env })
  expect(stdout).toMatch(new RegExp(`The shop is at [^]*:${free[1].port}[^]*:${free[0].port}/ has window.hiveauth`))
})
