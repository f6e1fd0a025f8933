import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import regexp from 'eslint-plugin-regexp'
import globals from 'globals'
import ts from 'typescript-eslint'

/** What each folder of `src` may import besides `messages`. Anything else would point the wrong way. */
const IMPORTS = {
  messages: [],
  hive: [],
  has: ['hive'],
  wallets: ['has', 'hive'],
  describe: ['hive'],
  calls: ['hive'],
  machine: ['describe', 'wallets', 'has', 'hive'],
  background: ['machine', 'calls', 'describe', 'wallets', 'has', 'hive'],
  ui: ['has', 'hive'],
  notice: ['ui'],
  content: [],
  page: [],
  kit: ['hive'],
  sandbox: ['kit', 'hive'],
}

const PAGES = ['popup', 'welcome', 'check', 'access']

/** Folders within a folder, each with the siblings that it may not import. */
const CLOSED_TO = {
  // `requests` calls the other three, which only say what they found.
  'machine/guards': ['requests', 'relay'],
  'machine/relay': ['requests', 'guards', 'ledger'],
  'machine/ledger': ['requests', 'guards', 'relay'],
  // A page is built from `shared`, and never from another page.
  ...Object.fromEntries(['shared', ...PAGES].map((own) => [`ui/${own}`, PAGES.filter((page) => page !== own)])),
  'hive/operations': ['nodes', 'fingerprints'],
  'hive/access': ['nodes', 'fingerprints'],
  'hive/signing': ['nodes', 'fingerprints'],
  'hive/fingerprints': ['nodes'],
}

const forbid = (regex) => ({ regex, message: 'See docs/architecture.md.' })

function directions(folder, files = `src/${folder}/**`, ...more) {
  const others = Object.keys(IMPORTS).filter((other) => ![folder, 'messages', ...IMPORTS[folder]].includes(other))
  const patterns = [forbid(`^(\\.\\./)+(${others.join('|')})/`), forbid('/machine/.+/'), ...more]
  if (folder !== 'ui') {
    patterns.push({ group: ['webextension-polyfill'], allowTypeImports: true })
  }
  if (['page', 'content'].includes(folder)) patterns.push({ group: ['valibot'] })
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

export default defineConfig(
  { ignores: ['dist', 'lib', 'release', 'artifacts'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { ...globals.node, ...globals.browser, chrome: 'readonly', hiveauth: 'readonly' } },
  },
  {
    files: ['**/*.ts', '**/*.tsx'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // Nothing here uses `this`: objects are closures, and their methods may be passed around.
      '@typescript-eslint/unbound-method': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  // One pattern that takes quadratic time on a page's text holds up every site.
  {
    files: ['src/**'],
    plugins: { regexp },
    rules: {
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential', ignorePartial: false }],
    },
  },
  // It imports the installed package, and CI type-checks it there.
  { files: ['test/**/*.ts'], extends: [ts.configs.disableTypeChecked] },
  { files: ['src/**'], ignores: ['src/sandbox/**'], rules: { 'no-console': 'error' } },
  Object.keys(IMPORTS).map((folder) => directions(folder)),
  Object.entries(CLOSED_TO).map(([path, closed]) =>
    directions(path.split('/')[0], `src/${path}/**`, forbid(`^(\\.\\./)+(${closed.join('|')})/`)),
  ),
)
