import { expect, test } from 'vitest'
import { fromRequestRecord, toRequestRecord } from '../../../../src/background/storage/records.ts'
import { noChanges } from '../../../../src/machine/stored.ts'
import { stateFrom } from '../../../../src/machine/requests/restart.ts'
import { runStep } from '../../../../src/machine/step.ts'

const origin = 'https://a.test'
const sessions = ['alice', 'bob'].map((account, order) => ({
  ...{ origin, account, order },
  ...{ key: account, relay: 'wss://relay.test', wallet: 'keychain', expiresAt: Infinity },
}))

function machineFrom(snapshot) {
  const state = stateFrom({ sessions, requests: [], broadcasts: [], ...snapshot }, 0)
  const happen = (event) => runStep(state, event, { now: 0, nowAt: 0 }, noChanges())
  /** Gives the phase that the vote comes to once the relay is there. */
  function vote(account) {
    const operations = [['vote', { voter: account, author: 'carol', permlink: 'p', weight: 1 }]]
    const task = { type: 'broadcast', keyType: 'posting', operations }
    const submission = { kind: 'broadcast', task, account, pairing: 'never' }
    happen({ type: 'submit', id: account, origin, fromPage: true, submission })
    happen({ type: 'frame', socket: state.sockets, data: '{"cmd":"connected","protocol":1,"timeout":60}' })
    return state.requests.get(account).phase
  }
  return { state, happen, vote, saved: (ok) => happen({ type: 'saved', id: 'alice', nonce: state.meta.nonce, ok }) }
}

test.each([
  ['is cancelled', ({ happen }) => happen({ type: 'cancel', id: 'alice' })],
  ['loses its page', ({ happen }) => happen({ type: 'abort', id: 'alice' })],
  ['cannot be stored', ({ saved }) => saved(false)],
])("a vote that %s before it is sent does not hold back another account's", (_, end) => {
  const machine = machineFrom()
  expect(machine.vote('alice')).toBe('saving')
  end(machine)
  expect(machine.vote('bob')).toBe('saving')
})

test("a vote that was sent and then cancelled holds back another account's", () => {
  const { vote, saved, happen } = machineFrom()
  vote('alice')
  saved(true)
  happen({ type: 'frame', socket: 1, data: '{"cmd":"sign_wait","uuid":"u"}' })
  happen({ type: 'cancel', id: 'alice' })
  expect(vote('bob')).toBe('queued')
})

test("a vote that may have been sent just before a restart holds back another account's", () => {
  const { state, vote } = machineFrom()
  expect(vote('alice')).toBe('saving')
  const next = machineFrom({
    meta: state.meta,
    requests: [fromRequestRecord(toRequestRecord(state.requests.get('alice')))],
  })
  next.happen({ type: 'restored' })
  expect(next.vote('bob')).toBe('queued')
})
