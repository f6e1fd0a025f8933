import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parsePageMessage } from '../../src/background/pages/gateway.ts'
import { readHiveAuthCall } from '../../src/calls/hiveauth.ts'
import { readKeychainCall } from '../../src/calls/keychain/calls.ts'
import { summarise } from '../../src/describe/summary.ts'
import { readAck, readDenial, readGrant } from '../../src/has/answers.ts'
import { parseFrame } from '../../src/has/frames.ts'
import { isRecord } from '../../src/messages/input.ts'
import { FailureError } from '../../src/messages/errors.ts'
import { KEYCHAIN_METHODS } from '../../src/messages/keychain-methods.ts'
import { seal, unseal } from '../../src/sandbox/wallet/cipher.ts'
import { KEYCHAIN_CASES } from '../support/keychain-cases.js'
import { OPERATIONS } from '../support/operations.js'

const options = { seed: Number(process.env.SEED ?? 1), numRuns: 3 * Number(process.env.SCHEDULES) }

const awkward = fc.constantFrom(
  { toString: 1, valueOf: 1 },
  '__proto__',
  'constructor',
  '',
  '#x',
  '\ud800',
  1e21,
  -0,
  [[]],
  null,
)
const anything = fc.oneof(awkward, fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' }))

/** A good value with one part replaced, so that the fuzzing gets past the first check. */
function damaged(good) {
  if (typeof good !== 'object' || good === null || Object.keys(good).length === 0) return anything
  const withOnePart = fc
    .constantFrom(...Object.keys(good))
    .chain((key) => damaged(good[key]).map((part) => Object.assign(structuredClone(good), { [key]: part })))
  return fc.oneof({ arbitrary: withOnePart, weight: 8 }, { arbitrary: anything, weight: 1 })
}

const anyOf = (samples) => fc.constantFrom(...samples).chain(damaged)

test('the frame parser gives a well-formed frame or nothing', () => {
  const frames = anyOf([
    { cmd: 'connected', protocol: 1, timeout: 60, version: '1' },
    { cmd: 'auth_wait', uuid: 'u', expire: 1, account: 'alice' },
    { cmd: 'sign_nack', uuid: 'u', data: seal('u', 'key'), error: { message: 'no' } },
    { cmd: 'attach_ack', uuid: 'u' },
  ])
  let accepted = 0
  const property = fc.property(fc.oneof(frames.map(JSON.stringify), anything), (data) => {
    const frame = parseFrame(data)
    if (!frame) return
    accepted++
    if (frame.cmd === 'connected') expect(frame.timeout > 0 && frame.timeout <= 600).toBe(true)
    else if (frame.cmd !== 'error') expect(frame.uuid).toMatch(/^\S{1,128}$/)
    if (frame.cmd !== 'sign_nack') return
    // Only the session's key can make a refusal sure.
    const denial = readDenial(frame, 'key')
    const isSure = denial?.reason === 'rejected' && !denial.mayHaveBroadcast
    expect(isSure).toBe(!frame.error && typeof frame.data === 'string' && unseal(frame.data, 'key') === frame.uuid)
  })
  fc.assert(property, options)
  expect(accepted).toBeGreaterThan(100)
})

test('no made-up answer becomes a proof or a transaction', () => {
  const payloads = anyOf([
    { pubkey: 'STM1', challenge: '1f'.repeat(65) },
    { expire: 2e12, token: 't' },
  ])
  let grants = 0
  const property = fc.property(payloads, fc.boolean(), (payload, sealed) => {
    const data = sealed ? seal(JSON.stringify(payload), 'key') : payload
    expect(readAck(data, 'key', { type: 'challenge', challenge: 'x', keyType: 'posting' })).toEqual({
      reason: sealed && isRecord(payload) && payload.pubkey == null ? 'keyMissing' : 'badReply',
    })
    expect(readAck(data, 'key', { type: 'broadcast' })).toEqual({ reason: 'badReply' })
    const grant = readGrant(data, 'key')
    if (!grant || 'reason' in grant) return
    expect([sealed, Number.isFinite(grant.expire), grant.expire === payload.expire]).toEqual([true, true, true])
    grants++
  })
  fc.assert(property, options)
  expect(grants).toBeGreaterThan(10)
})

test('the page-message parser passes on only the fields that it knows, each of its type', () => {
  const good = { type: 'call', id: '1', method: 'login', args: '{}', gesture: '', resumed: false, aborted: false }
  const typesOf = (message) => Object.entries(message).map(([key, value]) => [key, typeof value])
  const fits = (input) =>
    typesOf(good).every(([key, type]) => typeof input?.[key] === type) &&
    input.type === 'call' &&
    ['id', 'method', 'gesture'].every((key) => input[key].length <= 100)
  const seen = { true: 0, false: 0 }
  const property = fc.property(damaged({ ...good, origin: 'https://bank.test' }), (input) => {
    seen[fits(input)]++
    expect(parsePageMessage(input)).toEqual(fits(input) ? { ...input, origin: undefined } : undefined)
  })
  fc.assert(property, options)
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(100)
})

/** A call is either planned, and can then be put in words, or refused with one of our own errors. */
function planOrRefuse(reading) {
  try {
    const { submission } = reading.plan('alice')
    const phrases = summarise(submission, 'full')
    expect(phrases.length).toBeGreaterThan(0)
    // That phrase is the fallback for an operation whose description threw.
    if (submission.task.type === 'broadcast') expect(phrases.map(({ key }) => key)).not.toContain('task_draft')
    return 1
  } catch (error) {
    if (!(error instanceof FailureError)) throw error
    return 0
  }
}

test('window.hiveauth plans or refuses any arguments', () => {
  const samples = [
    ['login', { account: 'alice', app: { name: 'n', icon: 'i' }, challenge: 'c', keyType: 'posting', fresh: true }],
    ['signChallenge', { challenge: 'c', keyType: 'active' }],
    ['decryptMemo', { memo: '#abc' }],
    ...OPERATIONS.map((operation) => ['broadcast', { operations: [operation] }]),
  ]
  let planned = 0
  const calls = fc.constantFrom(...samples).chain(([method, args]) => fc.tuple(fc.constant(method), damaged(args)))
  fc.assert(
    fc.property(
      calls,
      ([method, args]) => void (planned += planOrRefuse(readHiveAuthCall(method, JSON.stringify(args)))),
    ),
    { ...options, numRuns: 3 * options.numRuns },
  )
  expect(planned).toBeGreaterThan(100)
})

test('window.hive_keychain plans or refuses any arguments', () => {
  let planned = 0
  const samples = [...KEYCHAIN_CASES, ...KEYCHAIN_METHODS.map((name) => ({ name, args: ['alice', 'a', 'b'] }))]
  const calls = fc.constantFrom(...samples).chain(({ name, args }) => fc.tuple(fc.constant(name), damaged(args)))
  const property = fc.property(calls, ([name, before]) => {
    planned += planOrRefuse(readKeychainCall(`request${name}`, JSON.stringify({ request_id: 1, before, after: [] })))
  })
  fc.assert(property, options)
  expect(planned).toBeGreaterThan(100)
})
