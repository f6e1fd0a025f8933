// The extension under Playwright, which loads extensions only in Chromium. These types are the parts of its own that are
// used here, so that the package need not depend on it.
import { type DrivenPage, pointAtSandbox, type SandboxAddresses } from './commands.ts'
import { findBrowser } from './find.ts'
import { chromeSandboxArgs, extensionPath } from './launch.ts'
import { qrCodeIn } from './qr.ts'

interface PlaywrightPage extends DrivenPage {
  goto(url: string): Promise<unknown>
  waitForSelector(selector: string, options: { timeout?: number }): Promise<unknown>
  screenshot(): Promise<Uint8Array>
  close(): Promise<void>
}

interface PlaywrightContext<Page> {
  serviceWorkers(): { url(): string }[]
  waitForEvent(event: 'serviceworker'): Promise<{ url(): string }>
  newPage(): Promise<Page>
}

export interface PlaywrightBridge<Page> {
  /** Opens the extension's popup in a tab. */
  openPopup(): Promise<Page>
  /** The link in the QR code that the extension is showing, read from pixels. It waits 15 s for one, or `timeoutMs`. */
  readCode(timeoutMs?: number): Promise<string>
}

/** For `chromium.launchPersistentContext`. It loads the extension, and cuts the browser off from all but loopback. */
export function playwrightOptions(sandbox: SandboxAddresses, executablePath = findBrowser('chrome')) {
  const path = extensionPath('chrome')
  return {
    executablePath,
    args: [`--disable-extensions-except=${path}`, `--load-extension=${path}`, ...chromeSandboxArgs(sandbox)],
    ignoreHTTPSErrors: sandbox.images !== undefined,
  }
}

/** Points the extension at the sandbox. Call it before any page makes a request. */
export async function attachPlaywright<Page extends PlaywrightPage>(
  context: PlaywrightContext<Page>,
  sandbox: SandboxAddresses,
): Promise<PlaywrightBridge<Page>> {
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'))

  async function openPopup(): Promise<Page> {
    const popup = await context.newPage()
    await popup.goto(new URL('/src/ui/popup/popup.html', worker.url()).href)
    await popup.waitForSelector('main', {})
    return popup
  }

  async function withPopup<Result>(use: (popup: Page) => Promise<Result>): Promise<Result> {
    const popup = await openPopup()
    return use(popup).finally(() => popup.close())
  }

  await withPopup((popup) => pointAtSandbox(popup, sandbox))
  return {
    openPopup,
    readCode: (timeout = 15_000) =>
      withPopup(async (popup) => {
        await popup.waitForSelector('.qr', { timeout })
        return qrCodeIn(await popup.screenshot())
      }),
  }
}
