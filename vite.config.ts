import { copyFile, readFile, writeFile } from 'node:fs/promises'
import { crx, type ManifestV3Export } from '@crxjs/vite-plugin'
import { build, defineConfig, type Plugin, type UserConfig } from 'vite'
import manifest from './manifest.json' with { type: 'json' }
import pkg from './package.json' with { type: 'json' }
import { lists } from './scripts/lists.js'

type Browser = 'chrome' | 'firefox'

const TARGETS = ['chrome127', 'firefox140']

/** Without its background, which crxjs would make a module. */
function manifestFor(browser: Browser) {
  const { minimum_chrome_version, ...common } = { ...manifest, version: pkg.version, background: undefined }
  if (browser === 'chrome') return { ...common, minimum_chrome_version }
  return {
    ...common,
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
            'websiteActivity',
          ],
        },
      },
    },
  }
}

/** Builds one classic script. With exports, it declares `var <name>`. */
const buildScript = (entry: string, outDir: string, file: string, name = 'unused') =>
  build({
    configFile: false,
    logLevel: 'warn',
    build: {
      outDir,
      emptyOutDir: false,
      copyPublicDir: false,
      lib: { entry, name, fileName: () => file, formats: ['iife'] },
    },
  })

/** Builds the scripts that are registered or injected at run time. Through crxjs they would become web-accessible resources. */
const registeredScripts = (outDir: string): Plugin => ({
  name: 'registered-scripts',
  async closeBundle() {
    for (const name of ['keychain-off', 'desktop-known', 'phone-chosen'])
      await buildScript(`src/page/${name}.ts`, outDir, `${name}.js`)
    await buildScript('src/notice/index.ts', outDir, 'notice.js')
  },
})

/** One classic script, which Chrome starts much sooner than modules. */
const background = (browser: Browser, outDir: string): Plugin => ({
  name: 'background',
  async closeBundle() {
    await build({
      configFile: false,
      logLevel: 'warn',
      build: {
        outDir,
        emptyOutDir: false,
        copyPublicDir: false,
        target: TARGETS,
        license: { fileName: 'background-licenses.md' },
        lib: {
          entry: manifest.background.service_worker,
          name: 'unused',
          fileName: () => 'background.js',
          formats: ['iife'],
        },
        // crypto-js looks for Node's crypto module, and carries on without it.
        rolldownOptions: { external: ['crypto'], output: { strict: true } },
      },
    })
    const path = `${outDir}/manifest.json`
    const built = JSON.parse(await readFile(path, 'utf8')) as object
    const background = browser === 'chrome' ? { service_worker: 'background.js' } : { scripts: ['background.js'] }
    await writeFile(path, JSON.stringify({ ...built, background }, null, 2))
  },
})

/** Builds the sandbox's second extension, in both flavours. */
const desktopWallets: Plugin = {
  name: 'desktop-wallets',
  async closeBundle() {
    for (const [flavour, global] of Object.entries({ keychain: 'hive_keychain', keeper: 'hive' })) {
      const [from, to] = ['src/sandbox/desktop-wallet', `dist/sandbox/desktop-wallet/${flavour}`]
      await buildScript(`${from}/${flavour}.ts`, to, 'page.js', global)
      await buildScript(`${from}/content.ts`, to, 'content.js')
      await copyFile(`${from}/manifest.json`, `${to}/manifest.json`)
    }
  },
}

const sandboxPages: UserConfig = {
  root: 'src/sandbox/pages',
  publicDir: '../../../public/icons',
  plugins: [desktopWallets],
  build: {
    outDir: '../../../dist/sandbox',
    emptyOutDir: true,
    rolldownOptions: { input: ['index', 'keychain', 'links', 'phone'].map((name) => `src/sandbox/pages/${name}.html`) },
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
      registeredScripts(outDir),
      lists(),
      background(browser, outDir),
    ],
    build: {
      outDir,
      target: TARGETS,
      assetsInlineLimit: 0,
      license: { fileName: 'licenses.md' },
      modulePreload: { polyfill: false },
      rolldownOptions: {
        input: {
          welcome: 'src/ui/welcome/welcome.html',
          check: 'src/ui/check/check.html',
          access: 'src/ui/access/access.html',
        },
      },
    },
  }
}

export default defineConfig(({ mode }) =>
  mode === 'sandbox' ? sandboxPages : extension(mode === 'firefox' ? mode : 'chrome'),
)
