// Sets photographs of the extension on a background, for the stores and the README.
import { readFileSync } from 'node:fs'
import { findBrowser } from 'hiveauth-bridge/sandbox'
import puppeteer from 'puppeteer-core'

/** @typedef {import('puppeteer-core').Page} Page */

const STYLE = `
  body { display: flex; align-items: center; justify-content: center; gap: 56px; height: 100vh; margin: 0;
    background: linear-gradient(135deg, #fff5f6, #e9e9f0); color: #1b1b21; font: 24px/1.4 system-ui, sans-serif }
  h1 { margin: 20px 0 16px; font-size: 44px; line-height: 1.15 }
  p { margin: 0; color: #4a4a58 }
  .screen { border-radius: 14px; box-shadow: 0 8px 32px #0003 }`

/** @type {(bytes: Uint8Array, type: string) => string} */
const dataUrl = (bytes, type) => `data:image/${type};base64,${Buffer.from(bytes).toString('base64')}`

/** @type {(size: number) => string} */
const logo = (size) => `<img width="${size}" src="${dataUrl(readFileSync('public/icons/icon.svg'), 'svg+xml')}">`

/** @type {(png: Uint8Array, style: string) => string} */
const screen = (png, style) => `<img class="screen" style="${style}" src="${dataUrl(png, 'png')}">`

/** @type {(canvas: Page, width: number, height: number, body: string) => Promise<Uint8Array>} */
async function draw(canvas, width, height, body) {
  await canvas.setViewport({ width, height })
  await canvas.setContent(`<!doctype html><meta charset="utf-8"><style>${STYLE}</style>${body}`)
  return canvas.screenshot()
}

/** @param {(canvas: Page) => Promise<void>} use */
export async function withCanvas(use) {
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND', ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])]
  const browser = await puppeteer.launch({ executablePath: findBrowser('chrome'), args, pipe: true })
  await use(await browser.newPage()).finally(() => browser.close())
}

/** @type {(canvas: Page, png: Uint8Array, caption: { title: string, text: string }) => Promise<Uint8Array>} */
export function drawSlide(canvas, png, { title, text }) {
  const words = `<div style="width: 420px">${logo(64)}<h1>${title}</h1><p>${text}</p></div>`
  return draw(canvas, 1280, 800, words + screen(png, 'max-width: 680px; max-height: 720px'))
}

/** @type {(canvas: Page, text: string) => Promise<Uint8Array>} */
export function drawTile(canvas, text) {
  const words = `<h1 style="margin: 10px 0 6px; font-size: 34px">HiveAuth Bridge</h1><p style="font-size: 18px">${text}</p>`
  return draw(canvas, 440, 280, `<div style="text-align: center">${logo(96)}${words}</div>`)
}

/** @type {(canvas: Page, pngs: Uint8Array[]) => Promise<Uint8Array>} */
export function drawRow(canvas, pngs) {
  const screens = pngs.map((png) => screen(png, 'zoom: 0.5')).join('')
  return draw(canvas, 1440, 540, `<div style="display: flex; align-items: center; gap: 36px">${screens}</div>`)
}
