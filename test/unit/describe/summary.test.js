import { expect, test } from 'vitest'
import { readKeychainCall } from '../../../src/calls/keychain/calls.ts'
import { summarise } from '../../../src/describe/summary.ts'
import { broadcastTask } from '../../../src/hive/operations/index.ts'
import { like } from '../../support/operations.js'
import { inWords } from '../../support/words.js'

test.each([
  ['Delegation', ['alice', 'bob', '100', 'HP'], /^Delegate 100 HP to @bob This is the new total/],
  ['PowerDown', ['alice', '12.50'], /^Power down 12.5 HP$/],
  ['Conversion', ['alice', '3', false], /^Convert 3.000 HBD to HIVE$/],
  ['SavingsOperation', ['alice', 'bob', '3', 'HBD', 'withdraw', ''], /^Withdraw 3.000 HBD from savings to @bob$/],
  ['AddAccountAuthority', ['alice', 'peakd.app', 'Posting', 1], /^Give @peakd.app your posting authority$/],
  ['RemoveAccountAuthority', ['alice', 'peakd.app', 'Active'], /^Take your active authority away from @peakd.app$/],
  ['Transfer', [null, 'bob', '1', '', 'HIVE'], /^Transfer 1.000 HIVE to @bob$/],
  ['Post', [null, 'Hi', 'Body', 'hive', '', '{}', 'hi'], /^Publish “Hi”.*rewards of @alice\/hi$/],
])('request%s is put in words before its operations exist', (name, before, words) => {
  const { task } = readKeychainCall(`request${name}`, JSON.stringify({ request_id: 1, before, after: [] })).plan()
    .submission
  expect(task.type).toBe('draft')
  expect(
    summarise({ task, account: 'alice' }, 'full')
      .map((line) => inWords(line))
      .join(' '),
  ).toMatch(words)
})

test('Activity keeps an unknown app action whole, wherever it stands in a posting-key request', () => {
  const json = JSON.stringify({ note: 'x'.repeat(1000), to: 'eve' })
  const task = broadcastTask([...Array(4).fill(like('vote')), like('custom_json', { json })])
  expect(
    summarise({ task, account: 'alice' }, 'brief')
      .map((line) => inWords(line))
      .slice(3),
  ).toEqual(['Send the app action “app”', json, 'And 1 more'])
})

const wordsOf = (operation) => summarise({ task: broadcastTask([operation]) }, 'full').map((line) => inWords(line))

test.each([
  ['2030-03-02T00:00:00', '10.000'],
  ['2030-03-02T23:59:59', '10.000'],
  ['2030-03-03T00:00:00', '11.000'],
  ['2031-01-01T00:00:00', '315.000'],
])('a proposal from the start of 2030 to %s costs %s HBD', (end_date, fee) => {
  expect(wordsOf(like('create_proposal', { start_date: '2030-01-01T00:00:00', end_date })).at(-1)).toContain(
    `costs ${fee} HBD`,
  )
})

test.each(['😀', '👍🏽', '🇪🇸', '👨‍👩‍👧', 'e\u0301'])('an excerpt never ends inside %s', (symbol) => {
  for (let letters = 128; letters < 141; letters++) {
    const excerpt = wordsOf(like('comment', { body: 'a'.repeat(letters) + symbol.repeat(20) }))[1]
    expect(excerpt.replaceAll(symbol, '')).toBe(`${'a'.repeat(letters)}…`)
  }
})
