import fc from 'fast-check'
import { expect, test } from 'vitest'
import { decrypt, encrypt } from '../../../src/has/cipher.ts'
import { seal, unseal } from '../../../src/sandbox/wallet/cipher.ts'

const text = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 200 })

test('node:crypto reads what the cipher writes, and the cipher reads what node:crypto writes', () => {
  const property = fc.property(text, text, (plain, key) => {
    expect(unseal(encrypt(plain, key), key)).toBe(plain)
    expect(decrypt(seal(plain, key), key)).toBe(plain)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('it reads what `openssl enc -aes-256-cbc -md md5 -a -A` wrote', () => {
  expect(decrypt('U2FsdGVkX18QrvoAKHCvuDQu6WavU7yDJISMwzEH+2s=', 'key')).toBe('{"héllo":1}')
})

test('each encryption has its own salt', () => {
  expect(encrypt('same', 'key')).not.toBe(encrypt('same', 'key'))
})

test('a wrong key or a damaged text never throws, and never gives the plain text', () => {
  const sealed = seal('{"expire":1}', 'key')
  for (let n = 0; n < 200; n++) expect(decrypt(sealed, `wrong ${n}`)).not.toBe('{"expire":1}')
  for (const junk of [undefined, {}, '', 'plain', sealed.slice(0, 20)]) expect(decrypt(junk, 'key')).toBeUndefined()
})
