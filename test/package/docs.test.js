import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { KEYCHAIN_METHODS } from '../../src/messages/keychain-methods.ts'
import { DEFAULT_SETTINGS, DEFAULT_TOKEN_NODE } from '../../src/messages/settings.ts'

const pages = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const read = (path) => readFileSync(path, 'utf8')

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' })
  return { status, output: stdout + stderr }
}

test('every TypeScript snippet compiles against the built package, and those that use the sandbox run', () => {
  // Inside the project, so that 'hiveauth-bridge' resolves through the package's own exports.
  const folder = 'artifacts/snippets'
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  const snippets = pages.flatMap((page) =>
    [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => ({
      code,
      file: `${folder}/${basename(page, '.md')}-${index}`,
    })),
  )
  for (const { code, file } of snippets) writeFileSync(`${file}.ts`, code)
  const flags = '--ignoreConfig --strict --skipLibCheck --module nodenext --target es2023 --types node'.split(' ')
  expect(node('node_modules/typescript/bin/tsc', ...flags, ...snippets.map(({ file }) => `${file}.ts`))).toEqual({
    status: 0,
    output: '',
  })

  const runnable = snippets.filter(({ code }) => code.includes('hiveauth-bridge/sandbox'))
  expect(runnable.length).toBeGreaterThan(0)
  for (const { file } of runnable) expect(node(`${file}.js`)).toEqual({ status: 0, output: '' })
})

const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test('every link and picture within the docs leads to a file, and to a heading if it names one', () => {
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/(?:\]\(|src=")(?!https?:)([^)#"]*)(?:#([^)]+))?/g)].map(([, to, anchor]) => ({
      path: to ? join(dirname(page), to) : page,
      anchor,
    })),
  )
  expect(links.filter(({ anchor }) => anchor).length).toBeGreaterThan(10)
  expect(
    links.filter(({ path, anchor }) => !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor))),
  ).toEqual([])
})

test('the Keychain page has one row for each method', () => {
  const rows = [
    ...read('docs/keychain.md')
      .split(/^## (?:Methods|Replies)$/m)[1]
      .matchAll(/(?<=^\| [^|]*)`request(\w+)`/gm),
  ].map(([, name]) => name)
  expect(rows.sort()).toEqual(['Handshake', ...KEYCHAIN_METHODS].sort())
})

test('the privacy page names every default server, and no other', () => {
  const hosts = [DEFAULT_SETTINGS.relay, ...DEFAULT_SETTINGS.nodes, DEFAULT_TOKEN_NODE].map((url) => new URL(url).host)
  const listed = read('docs/privacy.md')
    .match(/^- The .+$/gm)
    .flatMap((line) => line.match(/(?<=`)[\w.-]+(?=`)/g))
  expect(listed).toEqual(hosts)
})
