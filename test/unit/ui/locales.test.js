import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { isRefusal } from '../../../src/messages/errors.ts'

const messages = (language) => JSON.parse(readFileSync(`public/_locales/${language}/messages.json`))
const placeholders = (language) =>
  Object.entries(messages(language)).map(([name, { message }]) => [name, message.match(/\$\d/g)?.sort()])
const source = (path) => readFileSync(path, 'utf8')

test('Spanish has every English message, with the same placeholders', () => {
  expect(placeholders('es')).toEqual(placeholders('en'))
})

test('every refusal has advice', () => {
  const reasons = Object.keys(messages('en')).flatMap((name) => /^reason_(\w+)/.exec(name)?.[1] ?? [])
  const refusals = reasons.filter((reason) => isRefusal({ reason }))
  expect(refusals.length).toBeGreaterThan(10)
  expect(refusals.filter((reason) => !messages('en')[`advice_${reason}`])).toEqual([])
})

// The popup's own message names are checked by the compiler. These cross a port as plain strings.
test('every phrase that the background can name has a message', () => {
  const code = readdirSync('src', { recursive: true })
    .filter((name) => /^(background|describe|machine|wallets).*\.ts$/.test(name))
    .map((name) => source(`src/${name}`))
    .join('')
  const named = [
    ...code.matchAll(/(?:say|detail|warn|aside|holdersLine)\('(\w+)'|\b((?:op|app|warn|concern)[A-Z]\w+)[':]/g),
  ].map(([, first, second]) => first ?? second)
  const tasks = [...source('src/messages/task.ts').matchAll(/\{ type: '(\w+)'/g)].map(([, type]) =>
    `task_${type}`.replace('probe', 'check'),
  )
  expect(named.length).toBeGreaterThan(30)
  expect([...named, ...tasks].filter((name) => !(name in messages('en')))).toEqual([])
})
