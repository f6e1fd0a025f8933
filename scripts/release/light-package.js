// Packs the page and server parts alone: the files that they import, and only the dependencies of those.
import { execSync } from 'node:child_process'
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { posix } from 'node:path'
import ts from 'typescript'
import pkg from '../../package.json' with { type: 'json' }

const NAME = `${pkg.name}-kit`
const FOLDER = `release/${NAME}`

const README = `# ${NAME}

The page and server parts of \`${pkg.name}\`, without its sandbox and browser extension.

- \`${NAME}\` has the types, \`getProvider\`, \`isHiveAuthError\` and the Ecency helpers.
- \`${NAME}/server\` verifies Hive logins and payments, whichever wallet made them.

The guide is \`docs/dapps.md\` in the \`${pkg.name}\` package. The project is unofficial.
`

/** @param {string[]} entries */
function importsFrom(entries) {
  const files = new Set(entries)
  const packages = new Set()
  for (const file of files) {
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      const extension = file.endsWith('.d.ts') ? '.d.ts' : '.js'
      if (fileName.startsWith('.')) files.add(posix.join(posix.dirname(file), fileName.replace(/\.[jt]s$/, extension)))
      else packages.add(/^(@[^/]+\/)?[^/]+/.exec(fileName)?.[0])
    }
  }
  return { files, packages }
}

export function writeLightPackage() {
  const { version, keywords, license, type, engines } = pkg
  const exports = { '.': pkg.exports['.'], './server': pkg.exports['./server'] }
  const { files, packages } = importsFrom(Object.values(exports).flatMap((entry) => [entry.types, entry.default]))
  const dependencies = Object.fromEntries(Object.entries(pkg.dependencies).filter(([name]) => packages.has(name)))
  const description = 'Types for window.hiveauth, and verification of Hive logins and payments on a server'
  const manifest = { name: NAME, version, description, keywords, license, type, engines, exports, dependencies }
  for (const file of [...files, 'LICENSE']) cpSync(file, `${FOLDER}/${file}`)
  writeFileSync(`${FOLDER}/package.json`, JSON.stringify(manifest, null, 2))
  writeFileSync(`${FOLDER}/README.md`, README)
  execSync('npm pack --silent --pack-destination ..', { cwd: FOLDER, stdio: ['ignore', 'ignore', 'inherit'] })
  rmSync(FOLDER, { recursive: true })
}
