import { once } from 'node:events'
import { expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { authRequest, pairingCode, taskRequest } from '../../../src/has/requests.ts'
import { startSandbox } from '../../../src/sandbox/sandbox.ts'
import { unseal } from '../../../src/sandbox/wallet/cipher.ts'
import { OPERATIONS } from '../../support/operations.js'

/** An app that takes no precautions, logged in as alice and bob. It shows that the simulated wallets have the faults. */
async function carelessApp(wallet) {
  const sandbox = await startSandbox({ wallet: { accounts: ['alice', 'bob'], ...wallet } })
  onTestFinished(sandbox.close)
  const socket = new WebSocket(sandbox.relay.url)
  const frames = []
  socket.on('message', (data) => frames.push(JSON.parse(data)))
  await once(socket, 'open')
  const heard = (cmd) => frames.filter((frame) => frame.cmd === cmd)
  const sessions = {}
  for (const [index, account] of ['alice', 'bob'].entries()) {
    socket.send(authRequest({ account, key: account }, { origin: 'https://a.test' }))
    await expect.poll(() => heard('auth_wait').length).toBe(index + 1)
    sandbox.wallet.scan(pairingCode(account, heard('auth_wait')[index].uuid, account, sandbox.relay.url))
    await expect.poll(() => heard('auth_ack').length).toBe(index + 1)
    sessions[account] = {
      account,
      key: account,
      token: JSON.parse(unseal(heard('auth_ack')[index].data, account)).token,
    }
  }
  let nonce = 0
  const send = (account, task) => socket.send(taskRequest(sessions[account], { keyType: 'posting', ...task }, ++nonce))
  const vote = (voter) => send(voter, { type: 'broadcast', operations: [['vote', { ...OPERATIONS[0][1], voter }]] })
  const voters = () => sandbox.node.transactions.map(({ operations }) => operations[0][1].voter)
  return { ...sandbox, heard, send, vote, voters }
}

test("Keychain Mobile casts bob's vote as alice when it replaces hers", async () => {
  const { wallet, vote, voters } = await carelessApp({ kind: 'keychain' })
  wallet.script('ask', 'approve')
  vote('alice')
  vote('bob')
  await expect.poll(voters).toEqual(['alice'])
  expect(wallet.prompts).toEqual([])
})

test("Keychain Mobile closes its screen when the first request runs out by the phone's clock", async () => {
  const { wallet, vote } = await carelessApp({ kind: 'hiveauth', skew: 58_000 })
  // Only now, since Keychain Mobile would also close its screen 3 s after each login.
  wallet.kind = 'keychain'
  wallet.policy = 'ask'
  vote('alice')
  await wallet.nextPrompt()
  await expect.poll(() => wallet.prompts).toEqual([])
})

test('Keychain Mobile hears nothing in the background, skips trusted prompts, and borrows a posting key', async () => {
  const { wallet, vote, voters, heard } = await carelessApp({ kind: 'keychain', withoutPostingKey: ['bob'] })
  wallet.trusts.push('vote')
  const comeBack = wallet.leave()
  vote('bob')
  await expect.poll(() => heard('sign_wait').length).toBe(1)
  expect(voters()).toEqual([])
  comeBack()
  await expect.poll(voters).toEqual(['alice'])
  expect(wallet.history.map(({ type }) => type)).toEqual(['login', 'login'])
})

test.each([
  ['close', 1],
  ['stall', 0],
])("Keychain Mobile's %s sends a nack although it broadcasts", async (accident, acks) => {
  const { wallet, vote, voters, heard } = await carelessApp({ kind: 'keychain' })
  wallet.script(accident)
  vote('alice')
  await expect.poll(() => [voters(), heard('sign_nack').length, heard('sign_ack').length]).toEqual([['alice'], 1, acks])
})

test.each([
  ['keychain', { type: 'challenge', challenge: 'a\nb' }, 'a line break'],
  ['keychain', { type: 'broadcast', operations: [['comment', { json_metadata: '' }]] }, 'metadata that is not JSON'],
  ['hiveauth', { type: 'challenge', challenge: "Bob's" }, 'a quote or backslash'],
])('the %s wallet chokes on %j', async (kind, task, mishap) => {
  const { wallet, send } = await carelessApp({ kind })
  send('alice', task)
  await expect.poll(() => wallet.mishaps).toEqual([mishap])
})
