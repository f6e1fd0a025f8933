import { expect, test } from 'vitest'
import { noChanges } from '../../../../src/machine/stored.ts'
import { stateFrom } from '../../../../src/machine/requests/restart.ts'
import { runStep } from '../../../../src/machine/step.ts'

test('a socket that input keeps open is replaced once it has been silent for two minutes', () => {
  const origin = 'https://a.test'
  const session = { origin, account: 'alice', relay: 'wss://relay.test', wallet: 'service', expiresAt: Infinity }
  const state = stateFrom({ sessions: [session], requests: [], broadcasts: [] }, 0)
  const at = (now, event) => runStep(state, event, { now, nowAt: now }, noChanges())
  const ready = { type: 'ready', origin }
  expect(at(0, ready)).toMatchObject([{ type: 'connect', socket: 1 }])
  at(0, { type: 'frame', socket: 1, data: '{"cmd":"connected","protocol":1}' })
  for (let now = 8000; now <= 120_000; now += 8000) expect(at(now, ready)).toEqual([])
  expect(at(128_000, ready)).toMatchObject([
    { type: 'close', socket: 1 },
    { type: 'connect', socket: 2 },
  ])
})
