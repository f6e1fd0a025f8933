import { text } from 'node:stream/consumers'
import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { isHiveAuthError } from '../../../src/kit/index.ts'
import { createLoginVerifier, createMemoryNonceStore } from '../../../src/kit/server.ts'
import { createKeyring, publicKeyOf } from '../../../src/sandbox/keyring.ts'
import { startNode } from '../../../src/sandbox/node.ts'
import { fakeNode, mirrorOf } from '../../support/nodes.js'

const node = await startNode()
afterAll(node.close)
afterEach(() => vi.useRealTimers())

const server = (options) => createLoginVerifier({ origin: 'https://app.test', nodes: [node.url], ...options })

function prove(challenge, account = 'alice', role = 'posting') {
  const signed = createKeyring('').sign(account, role, Buffer.from(challenge))
  return { challenge, signature: signed.challenge, publicKey: publicKeyOf('alice', 'posting'), keyType: 'posting' }
}

const codeOf = (verifying) =>
  verifying.then(
    () => 'ok',
    (error) => error.code,
  )

test('a proof is accepted once, even when two servers that share a store race for it', async () => {
  const nonces = createMemoryNonceStore()
  const [first, second] = [server({ nonces }), server({ nonces })]
  const proof = prove(await first.createChallenge('@Alice'))
  expect(await codeOf(server().verify('alice', proof))).toBe('replayed')
  expect((await Promise.all([first, second].map(({ verify }) => codeOf(verify('alice', proof))))).sort()).toEqual([
    'ok',
    'replayed',
  ])
})

test('a wrong origin, account or key is refused, and does not use the challenge up', async () => {
  const nonces = createMemoryNonceStore()
  const { createChallenge, verify } = server({ nonces })
  const challenge = await createChallenge('alice')
  expect(await codeOf(server({ nonces, origin: 'https://evil.test' }).verify('alice', prove(challenge)))).toBe(
    'wrong_origin',
  )
  expect(await codeOf(verify('bob', prove(challenge, 'bob')))).toBe('wrong_account')
  expect(await codeOf(verify('alice', prove(challenge, 'mallory')))).toBe('wrong_key')
  expect(await codeOf(verify('alice', prove(challenge, 'alice', 'memo')))).toBe('wrong_key')
  expect(await codeOf(server({ nonces, keyType: 'active' }).verify('alice', prove(challenge)))).toBe('wrong_key')
  expect(await codeOf(server({ nonces, nodes: ['http://127.0.0.1:1'] }).verify('alice', prove(challenge)))).toBe(
    'node_error',
  )
  for (const junk of [null, 'text', {}, prove('hello')]) expect(await codeOf(verify('alice', junk))).toBe('malformed')
  expect(await verify('alice', prove(challenge))).toEqual({
    account: 'alice',
    publicKey: publicKeyOf('alice', 'posting'),
  })
})

test("a key must meet the threshold by itself, and a granted app's key does not count", async () => {
  const { createChallenge, verify } = server()
  Object.assign(node.account('shared').posting, { weight_threshold: 2, account_auths: [['some.app', 2]] })
  const challenge = await createChallenge('shared')
  for (const signer of ['shared', 'some.app'])
    expect(await codeOf(verify('shared', prove(challenge, signer)))).toBe('wrong_key')
})

test('an old challenge is stale, and giving it a new date does not help', async () => {
  const { createChallenge, verify } = server()
  const challenge = await createChallenge('alice')
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 301_000 })
  expect(await codeOf(verify('alice', prove(challenge)))).toBe('stale')
  expect(await codeOf(verify('alice', prove(JSON.stringify({ ...JSON.parse(challenge), issued: new Date() }))))).toBe(
    'replayed',
  )
})

test('a result that does not name its challenge is matched to one that was issued, and counts once', async () => {
  const { createChallenge, verify } = server()
  const [first] = [await createChallenge('alice'), await createChallenge('alice'), await createChallenge('bob')]
  const asAioha = (proof) => ({ provider: 'keychain', success: true, result: proof.signature, username: 'alice' })
  expect(await codeOf(verify('alice', asAioha(prove(first, 'mallory'))))).toBe('wrong_key')
  expect(await codeOf(verify('alice', asAioha(prove('another text'))))).toBe('wrong_key')
  expect(await codeOf(verify('alice', asAioha(prove(first))))).toBe('ok')
  expect(await codeOf(verify('alice', asAioha(prove(first))))).toBe('wrong_key')
  expect(await codeOf(verify('carol', asAioha(prove(first))))).toBe('replayed')
  expect(await codeOf(verify('alice', { success: false, error: 'user_cancel', result: null }))).toBe('malformed')
})

test('a store that cannot list challenges takes such a result once the page has added its challenge', async () => {
  const { add, take } = createMemoryNonceStore()
  const { createChallenge, verify } = server({ nonces: { add, take } })
  const { challenge, signature: result } = prove(await createChallenge('alice'))
  expect(await codeOf(verify('alice', { result }))).toBe('malformed')
  expect(await codeOf(verify('alice', { result, challenge }))).toBe('ok')
})

test('the memory store stays within its capacity', () => {
  const store = createMemoryNonceStore(2)
  for (const key of 'abc') store.add(key, Infinity, { account: 'alice', challenge: key })
  expect([...'abcc'].map(store.take)).toEqual([false, true, true, false])
})

test('the error guard tells our errors, and their codes, from anything else', () => {
  const error = Object.assign(new Error(), { name: 'HiveAuthError', code: 'rejected' })
  expect([undefined, 'rejected', 'expired'].map((code) => isHiveAuthError(error, code))).toEqual([true, true, false])
  expect([null, 'rejected', { code: 'rejected' }].some((other) => isHiveAuthError(other))).toBe(false)
})

test('a thousand logins at once are read in a few requests', async () => {
  // The sandbox's node would derive every account's keys in this process, which can outlast a read's time limit.
  const authority = { weight_threshold: 1, account_auths: [], key_auths: [[publicKeyOf('bob', 'posting'), 1]] }
  let requests = 0
  const url = await fakeNode(async (request, response) => {
    requests++
    const [asked] = JSON.parse(await text(request)).params
    response.end(JSON.stringify({ result: asked.map((name) => ({ name, active: authority, posting: authority })) }))
  })
  const verifier = server({ nodes: [url] })
  const names = Array.from({ length: 1000 }, (_, at) => `user${at}`)
  // Only alice's key signs, so a login that gets as far as the keys fails for its own reason.
  const { signature } = prove(await verifier.createChallenge('alice'))
  const challenges = await Promise.all(names.map(verifier.createChallenge))
  const codes = await Promise.all(
    names.map((name, at) => codeOf(verifier.verify(name, { challenge: challenges[at], signature }))),
  )
  expect([new Set(codes), requests]).toEqual([new Set(['wrong_key']), 20])
})

test("one node's word about an account's keys is not enough", async () => {
  const lying = (text) => text.replace(publicKeyOf('bob', 'posting'), publicKeyOf('alice', 'posting'))
  const [liar, honest] = [await mirrorOf(node, lying), await mirrorOf(node)]
  async function codeWith(...nodes) {
    const verifier = server({ nodes })
    return codeOf(verifier.verify('bob', prove(await verifier.createChallenge('bob'))))
  }
  expect([await codeWith(liar), await codeWith(liar, honest), await codeWith(liar, honest, node.url)]).toEqual([
    'ok',
    'node_error',
    'wrong_key',
  ])
})

test('a connection that the node has dropped does not fail a login', async () => {
  let requests = 0
  const url = await fakeNode(async (request, response) => {
    if (requests++ === 0) return request.socket.destroy()
    response.end(await (await fetch(node.url, { method: 'POST', body: await text(request) })).text())
  })
  const { createChallenge, verify } = server({ nodes: [url] })
  expect([await codeOf(verify('alice', prove(await createChallenge('alice')))), requests]).toEqual(['ok', 2])
})
