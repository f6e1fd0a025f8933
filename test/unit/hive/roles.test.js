import { expect, test } from 'vitest'
import { actorOf, broadcastTask, OPERATION_NAMES, roleFor } from '../../../src/hive/operations/index.ts'
import { OPERATIONS, OWNER_OPERATIONS } from '../../support/operations.js'
import { inWax } from '../../support/wax.js'

test.each([...OPERATIONS, ...OWNER_OPERATIONS])('%s has the role and the actor that wax gives (%#)', (...operation) => {
  const { posting, active, owner } = inWax(operation).requiredAuthorities
  const needed = Object.entries({ posting, active, owner }).flatMap(([role, names]) =>
    [...names].map((name) => [role, name]),
  )
  expect([[roleFor(operation), actorOf(operation)]]).toEqual(needed)
})

test('the examples leave out only what no role of an account can sign', () => {
  const covered = new Set([...OPERATIONS, ...OWNER_OPERATIONS].map(([name]) => name))
  expect(OPERATION_NAMES.filter((name) => !covered.has(name)).sort()).toEqual([
    'recover_account',
    'reset_account',
    'set_reset_account',
    'witness_set_properties',
  ])
})

const [vote, transfer] = ['vote', 'transfer'].map((wanted) => OPERATIONS.find(([name]) => name === wanted))
const app = (lists) => ['custom_json', { id: 'app', json: '{}', ...lists }]

test.each([[[vote, transfer]], [[app({ required_auths: ['alice'], required_posting_auths: ['bob'] })]]])(
  'what needs both keys is refused, with advice (%#)',
  (operations) => expect(() => broadcastTask(operations, 'active')).toThrow(/Split it/),
)

test('posting operations go with the posting key though active is asked, and a missing auth list is empty', () => {
  expect(broadcastTask([vote, app({ required_posting_auths: ['alice'] })], 'active')).toMatchObject({
    keyType: 'posting',
    operations: [vote, ['custom_json', { required_auths: [], required_posting_auths: ['alice'] }]],
  })
})
