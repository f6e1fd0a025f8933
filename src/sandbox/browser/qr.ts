import jsQR from 'jsqr'
import { PNG } from 'pngjs'
import type { Browser, Page } from 'puppeteer-core'

export function qrCodeIn(png: Uint8Array): string {
  const { data, width, height } = PNG.sync.read(Buffer.from(png))
  const code = jsQR(new Uint8ClampedArray(data), width, height, { inversionAttempts: 'dontInvert' })
  if (!code) throw new Error('The QR code could not be read')
  return code.data
}

/** The code that one of a dApp's own pages shows, such as a shop's checkout. */
export async function readQrCodeAt(browser: Browser, origin: string): Promise<string | undefined> {
  for (const page of (await browser.pages()).filter((one) => one.url().startsWith(`${origin}/`))) {
    await page.bringToFront()
    const code = await page
      .screenshot({ fullPage: true })
      .then(qrCodeIn)
      .catch(() => undefined)
    if (code) return code
  }
  return undefined
}

/** Reads the popup's QR code as a phone would: from the pixels on screen. */
export async function readQrCode(popup: Page, timeout = 15_000): Promise<string> {
  await popup.bringToFront()
  await popup.waitForSelector('.qr', { timeout }).catch(async (cause: unknown) => {
    const isNaming = await popup.$('[data-stage=naming]').catch(() => null)
    const advice = isNaming ? 'Enter the account in its popup first.' : 'Start a login on the page first.'
    throw new Error(`The extension is showing no QR code. ${advice}`, { cause })
  })
  return qrCodeIn(await popup.screenshot())
}
