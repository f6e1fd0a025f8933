import { readFileSync } from 'node:fs'
import { domainToASCII } from 'node:url'

const PACKAGE = 'node_modules/@hiveio/hivescript'
/** The day on which each version was published. A new version needs its line, so that no list ships undated. */
const PUBLISHED = new Map([['1.3.4', '2025-03-04']])

/** @type {(file: string) => unknown} */
const read = (file) => JSON.parse(readFileSync(`${PACKAGE}/${file}`, 'utf8'))

/** Ships the bad actors and bad domains as data, with their source. @type {() => import('vite').Plugin} */
export const lists = () => ({
  name: 'lists',
  generateBundle() {
    const { name, version, license } = /** @type {{ name: string, version: string, license: string }} */ (
      read('package.json')
    )
    const date = PUBLISHED.get(version)
    if (!date) this.error(`The date of ${name} ${version} is missing from scripts/lists.js`)
    for (const list of ['bad-actors', 'bad-domains']) {
      const given = /** @type {string[]} */ (read(`${list}.json`))
      // Browsers give an origin in punycode.
      const names = list === 'bad-domains' ? given.map((domain) => domainToASCII(domain)) : given
      const source = JSON.stringify({ source: `${name} ${version}`, date, license, names })
      this.emitFile({ type: 'asset', fileName: `lists/${list}.json`, source })
    }
  },
})
