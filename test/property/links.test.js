import fc from 'fast-check'
import * as hiveUri from 'hive-uri'
import { expect, test } from 'vitest'
import { planLink } from '../../src/calls/links/plan.ts'
import { readSigningLink } from '../../src/calls/links/read.ts'
import { summarise } from '../../src/describe/summary.ts'
import { FailureError } from '../../src/messages/errors.ts'
import { OPERATIONS } from '../support/operations.js'

const options = { seed: Number(process.env.SEED ?? 1), numRuns: 3000 }

function tryReading(link) {
  try {
    return readSigningLink(link)
  } catch (error) {
    expect(error, link).toBeInstanceOf(FailureError)
    return undefined
  }
}

const inQuery = ([name, body]) =>
  `https://hivesigner.com/sign/${name}?${Object.entries(body)
    .map(
      ([field, value]) => `${field}=${encodeURIComponent(typeof value === 'object' ? JSON.stringify(value) : value)}`,
    )
    .join('&')}`

const operation = fc.constantFrom(...OPERATIONS)
const junk = fc.oneof(
  fc.constantFrom('', '__signer', '__proto__', '%', '#', '&', '=', '/', '..', '5 HP'),
  fc.string({ unit: 'binary', maxLength: 6 }),
)

const withBentField = fc
  .tuple(operation, fc.nat(), fc.oneof(junk, fc.jsonValue({ maxDepth: 2 })))
  .map(([[name, body], at, value]) =>
    hiveUri.encodeOp([name, { ...body, [Object.keys(body)[at % Object.keys(body).length]]: value }]),
  )

const withBentText = fc
  .tuple(operation, fc.constantFrom(inQuery, hiveUri.encodeOp), fc.nat(), fc.nat(4), junk)
  .map(([one, write, at, cut, piece]) => [...write(one)].toSpliced(at % write(one).length, cut, piece).join(''))

test('a damaged link is refused with a reason, or else can be put in words', () => {
  const counts = { read: 0, refused: 0 }
  const property = fc.property(fc.oneof(withBentField, withBentText), (href) => {
    const link = tryReading(href)
    counts[link ? 'read' : 'refused']++
    if (link) expect(summarise(planLink(link).submission, 'full')[0].key, href).not.toBe('task_draft')
  })
  fc.assert(property, options)
  expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(200)
})

test('an amount is taken only if it is the very number that was written', () => {
  let taken = 0
  const number = fc.string({ unit: fc.constantFrom(...'0011559..,e- '), maxLength: 8 })
  const property = fc.property(number, (written) => {
    const link = tryReading(`hive://sign/transfer?to=bob&amount=${written} HBD`)
    if (!link) return
    taken++
    expect(written.trim()).toMatch(/^\d+(\.\d+)?$/)
    expect(parseFloat(link.operations[0][1].amount)).toBe(Number(written))
  })
  fc.assert(property, options)
  expect(taken).toBeGreaterThan(200)
})
