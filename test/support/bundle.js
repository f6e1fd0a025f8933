import { build } from 'vite'

/** Bundles npm packages for a page, as a dApp's own build would. */
export async function bundle(entry) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    define: { global: 'globalThis', 'process.env': '{}' },
    resolve: { alias: { assert: 'assert/', buffer: 'buffer/', events: 'events/', stream: 'stream-browserify' } },
    build: { write: false, minify: false, lib: { entry, formats: ['iife'], name: 'bundled' } },
  })
  return output[0].code
}

export const loadScript = (page, src) =>
  page.evaluate(
    (src) =>
      new Promise((onload, onerror) =>
        document.head.append(Object.assign(document.createElement('script'), { src, onload: () => onload(), onerror })),
      ),
    src,
  )
