import { mkdtemp, readFile, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { extname, join } from 'node:path'
import { createWaxFoundation } from '@hiveio/wax'
import { listen } from '../../src/sandbox/http.ts'
import { transactionOf } from './operations.js'

/** The chain's own code, as WebAssembly. */
export let wax = await createWaxFoundation()

/** Each error that it throws leaks some of its stack, and after several hundred it hangs. */
export const renewWax = async () => void (wax = await createWaxFoundation())

export const inWax = (...operations) =>
  wax.createTransactionFromLegacyJson(JSON.stringify(transactionOf(...operations)))

const TYPES = { '.js': 'text/javascript', '.wasm': 'application/wasm' }

/** A dApp that is built from wax and its Keychain signer as they are published. */
export async function startWaxSite() {
  const { build } = await import('vite')
  const outDir = await mkdtemp(join(tmpdir(), 'wax-site-'))
  const rolldownOptions = { input: 'test/fixtures/wax-client.js', output: { entryFileNames: 'client.js' } }
  await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    build: { outDir, minify: false, rolldownOptions },
  })
  const http = await listen(async ({ url }, response) => {
    const body =
      url === '/'
        ? '<!doctype html><script type="module" src="/client.js"></script>'
        : await readFile(join(outDir, url))
    response.writeHead(200, { 'content-type': TYPES[extname(url)] ?? 'text/html' }).end(body)
  })
  const close = () => Promise.all([http.close(), rm(outDir, { recursive: true })])
  return { origin: `http://wax.localhost:${http.port}`, close }
}
