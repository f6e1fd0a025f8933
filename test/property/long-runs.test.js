import fc from 'fast-check'
import { expect, test } from 'vitest'
import { withDecimals } from '../../src/hive/operations/amounts.ts'
import { FailureError } from '../../src/messages/errors.ts'
import { FRAMES, READERS, runOf, UNITS } from '../support/long-runs.js'

// How long each takes is for the benchmark.
test('a long run in any input is read or refused, and breaks nothing', () => {
  const ends = { read: 0, refused: 0 }
  const choices = [READERS, UNITS, FRAMES].map((list) => fc.constantFrom(...list))
  const property = fc.property(...choices, ([, read], unit, frame) => {
    try {
      read(runOf(unit, frame, 60_000))
      ends.read++
    } catch (error) {
      if (!(error instanceof FailureError)) throw error
      ends.refused++
    }
  })
  fc.assert(property, { seed: 1, numRuns: 600 })
  expect(Math.min(ends.read, ends.refused)).toBeGreaterThan(30)
})

test('a digit after a long run of zeros is not taken for dust', () => {
  expect([120_000, 40, 15].map((zeros) => withDecimals(`1.${'0'.repeat(zeros)}1`, 3))).toEqual([
    undefined,
    undefined,
    '1.000',
  ])
})
