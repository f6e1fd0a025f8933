import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { createServer as createTlsServer } from 'node:tls'
import { generate } from 'selfsigned'

const listening = async (server) => (await once(server.listen(0, '127.0.0.1'), 'listening'), server.address().port)

/** Passes on what `from` sends `delayMs` later, in order, and nothing before `opensAt`. */
function delay(from, to, delayMs, opensAt = 0) {
  let queue = Promise.resolve()
  const later = (act) => {
    const due = Math.max(performance.now(), opensAt) + delayMs
    queue = queue.then(() => new Promise((resolve) => setTimeout(resolve, due - performance.now()))).then(act)
  }
  from.setNoDelay(true).on('error', () => to.destroy())
  from.on('data', (bytes) => later(() => to.write(bytes))).on('close', () => later(() => to.destroy()))
}

/** The relay over TLS, at the end of a line on loopback with this round trip. TCP's handshake costs one too. */
export async function startLine(relayUrl, roundTripMs) {
  const pems = await generate([{ name: 'commonName', value: 'relay' }], { keyType: 'ec', algorithm: 'sha256' })
  const secure = createTlsServer({ key: pems.private, cert: pems.cert }, (socket) => {
    const relay = connect(new URL(relayUrl).port, '127.0.0.1').setNoDelay(true)
    socket
      .setNoDelay(true)
      .on('error', () => relay.destroy())
      .pipe(relay.on('error', () => socket.destroy()))
      .pipe(socket)
  })
  const securePort = await listening(secure)
  const line = createServer((near) => {
    const far = connect(securePort, '127.0.0.1')
    delay(near, far, roundTripMs / 2, performance.now() + roundTripMs)
    delay(far, near, roundTripMs / 2)
  })
  return `wss://127.0.0.1:${await listening(line)}`
}
