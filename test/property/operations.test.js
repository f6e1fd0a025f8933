import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readKeychainCall } from '../../src/calls/keychain/calls.ts'
import { broadcastTask } from '../../src/hive/operations/index.ts'
import { FailureError } from '../../src/messages/errors.ts'
import { KEYCHAIN_CASES } from '../support/keychain-cases.js'
import { OPERATIONS } from '../support/operations.js'
import { inWax, renewWax } from '../support/wax.js'

const options = { seed: Number(process.env.SEED ?? 1), numRuns: 6 * Number(process.env.SCHEDULES) }

const NAMES = ['alice', 'bob', 'carol', 'a-b.c0d', 'ab', 'Bob', 'a'.repeat(16), '1bob', '']
const AMOUNTS = ['0.000', '0.001', '7.250', '1000000.000', '1000000.001'].flatMap((n) => [
  `${n} HIVE`,
  `${n} HBD`,
  `${n}000 VESTS`,
])
const NUMBERS = [0, 1, 2, 23, 24, 255, 9999, 10000, 10001, 32767]
const TEXTS = [
  '',
  '{}',
  '[1]',
  '"x"',
  'plain',
  'é',
  ...[32, 33, 80, 81, 255, 256, 2047, 2048, 2049].map((n) => 'x'.repeat(n)),
]
const DATES = [
  '1970-01-01T00:00:00',
  '2030-01-31T00:00:00',
  '2030-02-28T12:00:00',
  '2038-01-19T03:14:07',
  '2038-01-19T03:14:08',
]

/** Other values of the same type, on both sides of the chain's limits. */
function alternatives(value, field) {
  if (typeof value === 'boolean') return fc.boolean()
  // wax would cut a larger one down to its byte, which is no way to be valid.
  if (field === 'pair_id') return fc.constantFrom(0, 1, 255)
  // An extension's tag is its type, not a value of it.
  if (typeof value === 'number' && (field === '0' || field === 'type')) return fc.constant(value)
  if (typeof value === 'number') return fc.constantFrom(...NUMBERS)
  if (field === 'proposal_ids') return fc.subarray([0, 1, 2, 3, 4, 5, 6])
  if (typeof value === 'object' && value) return varied(value)
  if (typeof value !== 'string' || /^STM|^c0ffee/.test(value)) return fc.constant(value)
  if (/^[\d.]+ [A-Z]+$/.test(value)) return fc.constantFrom(...AMOUNTS)
  if (/^\d+\.\d+$/.test(value)) return fc.constantFrom('0', '0.000', '1.5', '2.0001')
  if (/^\d{4}-/.test(value)) return fc.constantFrom(...DATES)
  return fc.constantFrom(...(/^(alice|bob|carol|zed)$/.test(value) ? NAMES : TEXTS))
}

/** The same value with one part changed. */
function varied(whole) {
  if (Object.keys(whole).length === 0) return fc.constant(whole)
  return fc
    .constantFrom(...Object.keys(whole))
    .chain((field) =>
      alternatives(whole[field], field).map((part) => Object.assign(structuredClone(whole), { [field]: part })),
    )
}

let errors = 0

async function isValid(operations) {
  try {
    inWax(...operations).validate()
    return true
  } catch {
    if (++errors % 100 === 0) await renewWax()
    return false
  }
}

function attempt(build) {
  try {
    return { operations: build() }
  } catch (error) {
    if (!(error instanceof FailureError)) throw error
    return { refusal: error.message }
  }
}

/** `validate()` leaves these to the step that applies the operation, where no such account can be found. */
const NO_SUCH_ACCOUNT =
  /(account_create\.creator|required_(posting_)?auths\.\d|account_update2?\.\w+\.account_auths\.\d\.0) must be a Hive account name/

test('all that we let through is valid, and nothing valid is refused', async () => {
  const seen = { taken: 0, refused: 0 }
  const operations = fc.constantFrom(...OPERATIONS).chain(([name, body]) =>
    varied(body)
      .chain((once) => fc.oneof(fc.constant(once), varied(once)))
      .map((changed) => [name, changed]),
  )
  const property = fc.asyncProperty(operations, async (operation) => {
    const { operations, refusal } = attempt(() => broadcastTask([operation]).operations)
    seen[refusal ? 'refused' : 'taken']++
    if (!refusal) expect(await isValid(operations)).toBe(true)
    else if (!NO_SUCH_ACCOUNT.test(refusal)) expect(await isValid([operation]), refusal).toBe(false)
  })
  await fc.assert(property, options)
  expect(Math.min(seen.taken, seen.refused)).toBeGreaterThan(options.numRuns / 5)
})

test("all that we build from Keychain's arguments is valid", async () => {
  let count = 0
  const calls = fc.constantFrom(...KEYCHAIN_CASES).chain(({ name, args }) => fc.tuple(fc.constant(name), varied(args)))
  const property = fc.asyncProperty(calls, async ([name, before]) => {
    const reading = readKeychainCall(`request${name}`, JSON.stringify({ request_id: 1, before, after: [] }))
    const { operations } = attempt(() => reading.plan('alice').submission.task.operations)
    if (operations) expect([++count, await isValid(operations)]).toEqual([count, true])
  })
  await fc.assert(property, options)
  expect(count).toBeGreaterThan(options.numRuns / 5)
})

test.each(KEYCHAIN_CASES)('$name builds what wax finds valid', async ({ operations }) =>
  expect(await isValid(operations)).toBe(true),
)
