// Runs the shop beside the sandbox's browser, phone and node. Flags such as --firefox go to the sandbox's command.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

const { PORT = '3000', NODE_PORT = '8091' } = process.env
const fileAt = (/** @type {string} */ path) => fileURLToPath(new URL(path, import.meta.url))

// The sandbox's chain starts afresh each time, so the orders do too.
const env = {
  ...process.env,
  PORT,
  SHOP_ACCOUNT: 'honey-shop',
  SHOP_DATABASE: ':memory:',
  HIVE_NODES: `http://127.0.0.1:${NODE_PORT}`,
}
const shop = spawn(process.execPath, [fileAt('server.js')], { env, stdio: ['ignore', 'pipe', 'inherit'] })
process.on('exit', () => shop.kill())
shop.stdout.pipe(process.stdout)
await once(shop.stdout, 'data')

const flags = ['--url', `localhost:${PORT}`, '--node-port', NODE_PORT, ...process.argv.slice(2)]
const [status] = await once(
  spawn(process.execPath, [fileAt('../../lib/sandbox/cli.js'), ...flags], { stdio: 'inherit' }),
  'exit',
)
process.exit(status ?? 1)
