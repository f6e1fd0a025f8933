import { expect, test } from 'vitest'
import { shapeOf } from '../../../src/ui/check/shapes.ts'

const shape = (frame, plain) => shapeOf(JSON.stringify(frame), plain && JSON.stringify(plain), 'alice')

test('a shape keeps names, order and types, also inside the encryption', () => {
  expect(shape({ cmd: 'auth_ack', data: 'U2Fs', uuid: 'u', pok: null }, { token: 't', expire: 1, list: [true] })).toBe(
    '{cmd: auth_ack, data: encrypted {token: string, expire: number, list: [boolean]}, uuid: string, pok: null}',
  )
})

test('nothing that the other side chose gets in, as a name or as a command', () => {
  const frame = { cmd: 'alice', Alice_key: 1, ['ab'.repeat(20)]: 1, STM5key: { cmd: 'sign_ack' } }
  expect(shape(frame)).toBe('{cmd: string, ?: number, ?: number, ?: {cmd: string}}')
})

test('junk and endless nesting give a short shape', () => {
  expect(shapeOf('not JSON', undefined, 'alice')).toBe('undefined')
  expect(shapeOf('['.repeat(1000) + ']'.repeat(1000), undefined, 'alice')).toBe('[[[[[…]]]]]')
})
