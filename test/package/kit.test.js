import { spawnSync } from 'node:child_process'
import { EdgeVM } from '@edge-runtime/vm'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { createKeyring } from '../../src/sandbox/keyring.ts'
import { startNode } from '../../src/sandbox/node.ts'

test('the types take every library’s operations, and `HiveOperation` finds mistakes', () => {
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node'
  const args = ['node_modules/typescript/bin/tsc', ...flags.split(' '), 'test/fixtures/operation-types.ts']
  expect(spawnSync(process.execPath, args, { encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' })
})

test('the server part verifies a login and a payment in an edge runtime, which has nothing of Node', async () => {
  const lib = { entry: 'lib/kit/server.js', name: 'kit', formats: ['iife'] }
  const [{ output }] = await build({ configFile: false, logLevel: 'error', build: { lib, write: false } })
  const edge = new EdgeVM({ initialCode: output[0].code })
  const node = await startNode()
  onTestFinished(node.close)
  const json = JSON.stringify
  expect(edge.evaluate('typeof process + typeof Buffer')).toBe('undefinedundefined')

  edge.evaluate(`var verifier = kit.createLoginVerifier(${json({ origin: 'https://app.test', nodes: [node.url] })})`)
  const challenge = await edge.evaluate(`verifier.createChallenge('alice')`)
  const { challenge: signature } = createKeyring('').sign('alice', 'posting', Buffer.from(challenge))
  expect((await edge.evaluate(`verifier.verify('alice', ${json({ challenge, signature })})`)).account).toBe('alice')

  const owed = { from: 'alice', to: 'shop', amount: '1.000 HBD', memo: 'order 7' }
  const id = node.record([['transfer', owed]], 10_000)
  const options = `{ nodes: ['${node.url}'], claims: kit.createMemoryClaimStore() }`
  expect((await edge.evaluate(`kit.verifyPayment('${id}', ${json(owed)}, ${options})`)).id).toBe(id)

  const invoice = edge.evaluate(`kit.createInvoice(${json(owed)})`)
  const paid = node.record([['transfer', { ...owed, memo: invoice.memo }]])
  expect((await edge.evaluate(`kit.findPayment(${json(invoice)}, ${options})`)).id).toBe(paid)
})
