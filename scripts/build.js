// Installs and builds everything. Plain JavaScript, because on a fresh clone it runs before any compiler exists.
import { execSync, spawnSync } from 'node:child_process'
import { chmodSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

const COMMAND = 'lib/sandbox/cli.js'
const INPUTS = ['src', 'public', 'scripts', 'manifest.json', 'package.json', 'package-lock.json', 'vite.config.ts']

/** @type {(path: string) => number} */
function changedAt(path) {
  if (!existsSync(path)) return 0
  const stats = statSync(path)
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : []
  return Math.max(stats.mtimeMs, ...inside)
}

/** Runs a tool, and shows its output only if it fails. @type {(...args: string[]) => void} */
function run(...args) {
  const env = { ...process.env, NODE_ENV: 'production' }
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8' })
  if (status === 0) return
  console.error(stdout, stderr)
  process.exit(1)
}

// npm writes its own record just before or after the lock file, hence the margin.
const isInstalled = changedAt('node_modules/.package-lock.json') > changedAt('package-lock.json') - 2000
if (!isInstalled && !process.argv.includes('--no-install')) {
  console.error('Installing packages…')
  execSync('npm ci --ignore-scripts --include=dev', { stdio: ['ignore', 2, 2] })
}

if (!process.argv.includes('--if-stale') || changedAt(COMMAND) < Math.max(...INPUTS.map(changedAt))) {
  console.error('Building…')
  for (const folder of ['dist', 'lib']) rmSync(folder, { recursive: true, force: true })
  for (const mode of ['chrome', 'firefox', 'sandbox']) run('node_modules/vite/bin/vite.js', 'build', '--mode', mode)
  // Last, so that a build that was cut short is never taken for a fresh one.
  run('node_modules/typescript/bin/tsc', '--project', 'tsconfig.lib.json')
  chmodSync(COMMAND, 0o755)
}
