// Writes the store packages. Names are sorted and dates are fixed, so the same source gives the same bytes.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { posix } from 'node:path'
import { zipSync } from 'fflate'
import pkg from '../../package.json' with { type: 'json' }

/** All that Mozilla's reviewers need to build the same bytes, and to read why. */
const SOURCE =
  `src public scripts store docs LICENSE README.md manifest.json package.json package-lock.json tsconfig.json
  tsconfig.lib.json vite.config.ts`.split(/\s+/)

/** @type {(path: string) => string[]} */
const filesIn = (path) =>
  statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesIn(posix.join(path, name))) : [path]

/** @type {(name: string, root: string, paths: string[]) => void} */
function writeZip(name, root, paths) {
  const files = paths.flatMap(filesIn).sort()
  const entries = Object.fromEntries(files.map((file) => [posix.relative(root, file), readFileSync(file)]))
  // Zip dates have no time zone, so this one is given in local time.
  const zip = zipSync(entries, { level: 9, mtime: new Date(2020, 0, 1) })
  const path = `release/${pkg.name}-${pkg.version}-${name}.zip`
  writeFileSync(path, zip)
  console.log(`${createHash('sha256').update(zip).digest('hex')}  ${path}`)
}

export function writeZips() {
  for (const browser of ['chrome', 'firefox']) writeZip(browser, `dist/${browser}`, [`dist/${browser}`])
  writeZip('source', '.', SOURCE)
}
