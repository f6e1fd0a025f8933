import { readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** Bytes of script as shipped: minified, not compressed. */
export function scriptSizes(browser) {
  const sum = (files) => files.reduce((bytes, file) => bytes + statSync(`dist/${browser}/${file}`).size, 0)
  const { content_scripts, background } = JSON.parse(readFileSync(`dist/${browser}/manifest.json`))
  /** A module and all that it imports. A Set also visits what is added on the way. */
  const woken = new Set([background.service_worker ?? background.scripts[0]])
  for (const file of woken) {
    const imports = readFileSync(`dist/${browser}/${file}`, 'utf8').matchAll(
      /(?:from|import)\s*["']([./][^"']+\.js)["']/g,
    )
    for (const [, path] of imports) woken.add(path.startsWith('/') ? path.slice(1) : join(dirname(file), path))
  }
  return {
    atWake: sum([...woken]),
    everyPage: sum([...content_scripts.flatMap(({ js }) => js), 'keychain-off.js', 'desktop-known.js']),
    all: sum(readdirSync(`dist/${browser}`, { recursive: true }).filter((file) => file.endsWith('.js'))),
  }
}
