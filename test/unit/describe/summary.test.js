import { expect, test } from 'vitest'
import { readKeychainCall } from '../../../src/calls/keychain/calls.ts'
import { summarise } from '../../../src/describe/summary.ts'
import { broadcastTask } from '../../../src/hive/operations/index.ts'
import { like } from '../../support/operations.js'
import { inWords } from '../../support/words.js'

test.each([
  ['Delegation', ['alice', 'bob', '100', 'HP'], /^Delegate 100 HP to @bob$/],
  ['PowerDown', ['alice', '12.50'], /^Power down 12.5 HP$/],
  ['Conversion', ['alice', '3', false], /^Convert 3.000 HBD to HIVE$/],
  ['SavingsOperation', ['alice', 'bob', '3', 'HBD', 'withdraw', ''], /^Withdraw 3.000 HBD from savings to @bob$/],
  ['AddAccountAuthority', ['alice', 'peakd.app', 'Posting', 1], /Add @peakd.app.*posting authority/],
  ['RemoveAccountAuthority', ['alice', 'peakd.app', 'Active'], /Remove @peakd.app.*active authority/],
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
