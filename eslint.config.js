import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

/** Keeps imports pointing one way. */
const forbid = (files, group) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns: [{ group }] }] } })

const folders = (...names) => names.map((name) => `**/${name}/**`)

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
  forbid(['src/{background,popup}/**'], folders('sandbox', 'kit', 'page', 'content')),
  forbid(['src/{page,content}/**'], [...folders('sandbox', 'kit', 'background', 'popup', 'has', 'hive'), 'valibot']),
  forbid(
    ['src/{has,hive,messages,keychain}/**'],
    [...folders('sandbox', 'kit', 'background', 'popup'), 'webextension-polyfill'],
  ),
  forbid(
    ['src/background/machine/**', 'src/background/engine.ts'],
    [...folders('sandbox', 'kit', 'popup'), 'webextension-polyfill'],
  ),
)
