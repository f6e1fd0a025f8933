import { crx, type ManifestV3Export } from '@crxjs/vite-plugin'
import { build, defineConfig, type Plugin, type UserConfig } from 'vite'
import manifest from './manifest.json' with { type: 'json' }
import pkg from './package.json' with { type: 'json' }
import { hiveTxSerialiser } from './scripts/hive-tx-serialiser.js'
import { lists } from './scripts/lists.js'

type Browser = 'chrome' | 'firefox'

function manifestFor(browser: Browser) {
  const { minimum_chrome_version, background, ...common } = { ...manifest, version: pkg.version }
  if (browser === 'chrome') return { ...common, minimum_chrome_version, background }
  return {
    ...common,
    background: { scripts: [background.service_worker], type: 'module' },
    browser_specific_settings: {
      gecko: {
        id: '{6d0f7a3e-52b1-4c8e-9a47-b3e1c0d94f26}',
        strict_min_version: '140.0',
        // docs/privacy.md says what each of these stands for.
        data_collection_permissions: {
          required: [
            'authenticationInfo',
            'personallyIdentifyingInfo',
            'financialAndPaymentInfo',
            'personalCommunications',
            'browsingActivity',
            'websiteContent',
          ],
        },
      },
    },
  }
}

/** Builds the script that is registered at run time. Through crxjs it would become a web-accessible resource. */
const keychainOff = (outDir: string): Plugin => ({
  name: 'keychain-off',
  async closeBundle() {
    const lib = { entry: 'src/page/keychain-off.ts', name: 'unused', fileName: () => 'keychain-off.js' }
    const options = { outDir, emptyOutDir: false, copyPublicDir: false }
    await build({ configFile: false, logLevel: 'warn', build: { ...options, lib: { ...lib, formats: ['iife'] } } })
  },
})

const sandboxPages: UserConfig = {
  root: 'src/sandbox/pages',
  publicDir: '../../../public/icons',
  build: {
    outDir: '../../../dist/sandbox',
    emptyOutDir: true,
    rolldownOptions: { input: ['index', 'keychain', 'phone'].map((name) => `src/sandbox/pages/${name}.html`) },
  },
}

function extension(browser: Browser): UserConfig {
  const outDir = `dist/${browser}`
  return {
    logLevel: 'warn',
    plugins: [
      crx({
        browser,
        manifest: manifestFor(browser) as ManifestV3Export,
        contentScripts: { standaloneFiles: manifest.content_scripts.flatMap(({ js }) => js) },
      }),
      keychainOff(outDir),
      hiveTxSerialiser(),
      lists(),
    ],
    build: {
      outDir,
      target: ['chrome127', 'firefox140'],
      assetsInlineLimit: 0,
      license: { fileName: 'licenses.md' },
      modulePreload: { polyfill: false },
      rolldownOptions: {
        input: { welcome: 'src/popup/welcome.html' },
        // crypto-js looks for Node's crypto module, and carries on without it.
        external: ['crypto'],
      },
    },
  }
}

export default defineConfig(({ mode }) =>
  mode === 'sandbox' ? sandboxPages : extension(mode === 'firefox' ? mode : 'chrome'),
)
