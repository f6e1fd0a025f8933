import { expect, onTestFinished, test, vi } from 'vitest'
import { rehearse } from '../../../src/background/pages/rehearsal.ts'

test('the rehearsal takes each call to its end, with no socket, node or timer', () => {
  const outside = vi.fn()
  for (const name of ['WebSocket', 'fetch', 'setTimeout', 'setInterval']) vi.stubGlobal(name, outside)
  onTestFinished(vi.unstubAllGlobals)
  const posted = []
  rehearse((message) => posted.push(message))
  expect(posted).toMatchObject([
    { type: 'result', value: { success: true, data: { type: 'vote' } } },
    { type: 'result', value: { success: true, data: { type: 'transfer' } } },
    { type: 'result', value: { id: expect.any(String) } },
  ])
  expect(outside).not.toHaveBeenCalled()
})
