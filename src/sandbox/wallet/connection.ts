import { once } from 'node:events'
import * as v from 'valibot'
import { WebSocket } from 'ws'
import { objectIn } from '../http.ts'
import { encryptMemo } from '../keyring.ts'
import { type Forwarded, forwarded } from './requests.ts'

/** A wallet's side of the relay. */
export function connectWallet(relay: string, accounts: string[], onRequest: (request: Forwarded) => void) {
  const socket = new WebSocket(relay)
  /** Each registered account's proof of key. */
  const proofs = new Map<string, string>()
  const send = (frame: object) => socket.send(JSON.stringify(frame))

  function register(name: string): void {
    if (proofs.has(name)) return
    proofs.set(name, encryptMemo(name, 'relay', `#${Date.now()}`))
    send({ cmd: 'register_req', app: 'sandbox', accounts: [{ name, pok: proofs.get(name) }] })
  }

  let unacknowledged = new Set(accounts).size + 1
  socket.on('message', (data: Buffer) => {
    const frame = objectIn(data.toString())
    if (v.is(forwarded, frame)) onRequest(frame)
    else if (/^(key|register)_ack$/.test(String(frame.cmd)) && --unacknowledged === 0) socket.emit('ready')
  })
  const ready = once(socket, 'open').then(() => {
    send({ cmd: 'key_req' })
    accounts.forEach(register)
    return once(socket, 'ready')
  })
  return { ready, proofs, send, register, close: () => socket.terminate() }
}
