// Runs in the page. Each client logs in through `scan`, and gives a broadcast and a challenge to time.
import { Aioha } from '@aioha/aioha'
import aiohaWrapper from '@aioha/aioha/build/lib/hiveauth-wrapper.js'
import wrapper from 'hive-auth-wrapper'

const linkTo = (host, { account, uuid, key }) => `has://auth_req/${btoa(JSON.stringify({ account, uuid, key, host }))}`

export async function withWrapper(host, scan) {
  wrapper.setOptions({ host })
  const auth = { username: 'alice' }
  await wrapper.authenticate(auth, { name: 'bench' }, undefined, (waiting) => scan(linkTo(host, waiting)))
  return {
    auth,
    broadcast: (operations) => wrapper.broadcast(auth, 'posting', operations),
    challenge: (challenge) => wrapper.challenge(auth, { key_type: 'posting', challenge, nonce: Date.now() }),
  }
}

export async function withAioha(host, scan) {
  aiohaWrapper.setOptions({ host })
  const aioha = new Aioha()
  aioha.registerHiveAuth({ name: 'bench' })
  // Aioha's own link always names the public relay.
  const cbWait = (_, waiting) => scan(linkTo(host, waiting))
  const orThrow = (reply) => (reply.success ? reply : Promise.reject(new Error(reply.error)))
  await aioha.login('hiveauth', 'alice', { msg: 'bench', keyType: 'posting', hiveauth: { cbWait } }).then(orThrow)
  return {
    broadcast: (operations) => aioha.signAndBroadcastTx(operations, 'posting').then(orThrow),
    challenge: (challenge) => aioha.signMessage(challenge, 'posting').then(orThrow),
  }
}

/** The floor: a ready-made frame out and the ack back, with no cipher, storage or check. */
export async function withBareSocket(host) {
  const socket = new WebSocket(host)
  await new Promise((resolve) => (socket.onmessage = resolve))
  const exchange = (frame) =>
    new Promise((resolve) => {
      socket.onmessage = ({ data }) => data.includes('_ack"') && resolve()
      socket.send(frame)
    })
  return { broadcast: exchange, challenge: exchange }
}
