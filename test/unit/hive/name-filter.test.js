import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { filterOf, mayHold } from '../../../src/hive/name-filter.ts'

const { names } = JSON.parse(readFileSync('dist/chrome/lists/bad-actors.json'))
const filter = filterOf(names)

test('the filter lets no bad actor by, and clears nine other names in ten', () => {
  expect(names.filter((name) => !mayHold(filter, name))).toEqual([])
  const others = Array.from({ length: 2000 }, (_, index) => `user${index}`)
  expect(others.filter((name) => mayHold(filter, name)).length).toBeLessThan(200)
})

test.each(['chrome', 'firefox'])("dist/%s's background has the filter of the list that ships", (browser) => {
  const unescaped = (text) => text.replaceAll('\\', '')
  expect(unescaped(readFileSync(`dist/${browser}/background.js`, 'utf8')).includes(unescaped(filter))).toBe(true)
})
