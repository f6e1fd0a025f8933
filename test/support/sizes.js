import { readdirSync, readFileSync, statSync } from 'node:fs'

/** Bytes of script as shipped: minified, not compressed. */
export function scriptSizes(browser) {
  const sum = (files) => files.reduce((bytes, file) => bytes + statSync(`dist/${browser}/${file}`).size, 0)
  const { content_scripts, background } = JSON.parse(readFileSync(`dist/${browser}/manifest.json`))
  if (background.type === 'module') throw new Error('What a module imports is not counted')
  return {
    atWake: sum(background.scripts ?? [background.service_worker]),
    everyPage: sum([
      ...content_scripts.flatMap(({ js }) => js),
      'keychain-off.js',
      'desktop-known.js',
      'phone-chosen.js',
    ]),
    all: sum(readdirSync(`dist/${browser}`, { recursive: true }).filter((file) => file.endsWith('.js'))),
  }
}
