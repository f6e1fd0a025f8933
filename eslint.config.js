import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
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
  popup: ['hive'],
  content: [],
  page: [],
  kit: ['hive'],
  sandbox: ['kit', 'hive'],
}

function directions([folder, allowed]) {
  const others = Object.keys(IMPORTS).filter((other) => ![folder, 'messages', ...allowed].includes(other))
  const patterns = [{ regex: `^(\\.\\./)+(${others.join('|')})/`, message: 'See docs/architecture.md.' }]
  if (!['background', 'popup'].includes(folder)) {
    patterns.push({ group: ['webextension-polyfill'], allowTypeImports: true })
  }
  if (['page', 'content'].includes(folder)) patterns.push({ group: ['valibot'] })
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } }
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
    },
  },
  // It imports the installed package, and CI type-checks it there.
  { files: ['test/**/*.ts'], extends: [ts.configs.disableTypeChecked] },
  { files: ['src/**'], ignores: ['src/sandbox/**'], rules: { 'no-console': 'error' } },
  Object.entries(IMPORTS).map(directions),
)
