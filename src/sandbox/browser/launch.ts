import { rmSync } from 'node:fs'
import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'
import puppeteer, { type Browser, type LaunchOptions as PuppeteerOptions, type Page } from 'puppeteer-core'
import type { Browser as ExtensionApi } from 'webextension-polyfill'
import { cannotDrive, versionOf } from './by-hand.ts'
import { pointAtSandbox, type SandboxAddresses } from './commands.ts'
import { type BrowserName, findBrowser } from './find.ts'
import { launchFirefox } from './firefox.ts'
import { waitForPage } from './pages.ts'
import { readQrCode } from './qr.ts'

/** Exists in the extension's pages, where the functions below are evaluated. */
declare const chrome: ExtensionApi

export type DesktopWallet = 'keychain' | 'keeper'

export interface LaunchOptions {
  /** Defaults to 'chrome'. */
  browser?: BrowserName
  /** Defaults to true. */
  headless?: boolean
  /** Points the extension at this relay and node, and cuts the browser off from all but loopback. */
  sandbox?: SandboxAddresses
  /** The folder of another build of the extension. */
  extension?: string
  /** Installs a stand-in for that desktop wallet beside the extension. It runs on loopback only, and signs nothing. */
  desktopWallet?: DesktopWallet
  /** Added to what Puppeteer is launched with. */
  puppeteer?: PuppeteerOptions
}

export interface Bridge {
  browser: Browser
  /** Opens the extension's popup in a window of its own. */
  openPopup(): Promise<Page>
  /** The link in the QR code that the extension is showing, read from pixels. It waits 15 s for one, or `timeoutMs`. */
  readCode(timeoutMs?: number): Promise<string>
  close(): Promise<void>
}

/** The folder of the built extension, for loading it with other tools. */
export const extensionPath = (browser: BrowserName) =>
  fileURLToPath(new URL(`../../../dist/${browser}`, import.meta.url))

export const desktopWalletPath = (flavour: DesktopWallet) =>
  fileURLToPath(new URL(`../../../dist/sandbox/desktop-wallet/${flavour}`, import.meta.url))

const CHROME_OFFLINE =
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost, EXCLUDE *.localhost'

export const chromeSandboxArgs = ({ images }: SandboxAddresses) => [
  CHROME_OFFLINE,
  ...(images ? [`--proxy-server=https=127.0.0.1:${images.proxyPort}`] : []),
]

/** Loopback bypasses a proxy, and all else goes to this closed port. */
const FIREFOX_OFFLINE = {
  'network.proxy.type': 1,
  'network.proxy.socks': '127.0.0.1',
  'network.proxy.socks_port': 9,
  'network.proxy.socks5_remote_dns': true,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.trr.mode': 5,
}

/** On Ctrl+C Puppeteer kills the browser and exits, before it has removed the profile. That may hold real session keys. */
function withProfileRemoved(browser: Browser): Browser {
  const profile = browser
    .process()
    ?.spawnargs.map((arg) => arg.replace('--user-data-dir=', ''))
    .find((arg) => /^puppeteer_dev_\w+_profile-/.test(basename(arg)))
  if (!profile) return browser
  const remove = () => rmSync(profile, { recursive: true, force: true, maxRetries: 10, retryDelay: 50 })
  process.setMaxListeners(process.getMaxListeners() + 1).once('exit', remove)
  return browser
}

/** Starts the browser alone, in a throwaway profile. */
export const launchBrowser = (options: LaunchOptions) => startBrowser(options).then(withProfileRemoved)

function startBrowser({ browser = 'chrome', headless = true, sandbox, puppeteer: extra = {} }: LaunchOptions) {
  const proxyPort = sandbox?.images?.proxyPort
  // The image host's certificate is its own, and this browser can reach nothing else.
  const common = {
    acceptInsecureCerts: proxyPort !== undefined,
    browser,
    headless,
    executablePath: extra.executablePath ?? findBrowser(browser),
    defaultViewport: null,
    ...extra,
  }
  if (browser === 'firefox') {
    return launchFirefox({
      ...common,
      extraPrefsFirefox: {
        ...(sandbox && FIREFOX_OFFLINE),
        ...(proxyPort && { 'network.proxy.ssl': '127.0.0.1', 'network.proxy.ssl_port': proxyPort }),
        ...extra.extraPrefsFirefox,
      },
    })
  }
  const args = ['--disable-component-update', '--disable-quic', ...(extra.args ?? [])]
  if (headless) args.push('--screen-info={1366x900}')
  if (sandbox) args.push(...chromeSandboxArgs(sandbox))
  // Chromium refuses to start as root with its sandbox on.
  if (process.getuid?.() === 0) args.push('--no-sandbox')
  return puppeteer.launch({ ...common, args, pipe: true, enableExtensions: true })
}

/** The welcome page, which opens on install, is the way in: Firefox lets no driver navigate to an extension's page. */
export async function attachBridge(browser: Browser, { sandbox }: LaunchOptions): Promise<Bridge & { control: Page }> {
  const control = await waitForPage(browser, '/welcome.html')
  if (sandbox) await pointAtSandbox(control, sandbox)
  let opened = 0

  async function openPopup(): Promise<Page> {
    if (control.isClosed()) throw new Error('The welcome tab was closed. Use Copy link in the popup and paste it.')
    const suffix = `popup.html?${++opened}`
    await control.evaluate(
      async (path) =>
        void (await chrome.windows.create({
          url: chrome.runtime.getURL(`src/ui/popup/${path}`),
          type: 'popup',
          width: 560,
          height: 760,
        })),
      suffix,
    )
    const popup = await waitForPage(browser, suffix)
    await popup.waitForSelector('main')
    return popup
  }

  async function readCode(timeoutMs?: number): Promise<string> {
    const popup = await openPopup()
    return readQrCode(popup, timeoutMs).finally(() => popup.close())
  }

  return { browser, control, openPopup, readCode, close: () => browser.close() }
}

/** Starts a browser in a throwaway profile with the extension installed. */
export async function launchBridge(options: LaunchOptions = {}): Promise<Bridge> {
  const name = options.browser ?? 'chrome'
  // With no browser at all, the error says how to get one.
  const path = options.puppeteer?.executablePath ?? findBrowser(name)
  let browser: Browser | undefined
  try {
    browser = await launchBrowser(options)
    await browser.installExtension(options.extension ?? extensionPath(name))
    if (options.desktopWallet) await browser.installExtension(desktopWalletPath(options.desktopWallet))
    const bridge = await attachBridge(browser, options)
    // What reading a QR code will need, tried while the failure can still be explained.
    await bridge.control.bringToFront()
    await bridge.control.screenshot()
    return bridge
  } catch (error) {
    const version = await browser?.version().catch(() => undefined)
    await browser?.close()
    throw cannotDrive(name, version ?? versionOf(path), extensionPath(name), error)
  }
}
