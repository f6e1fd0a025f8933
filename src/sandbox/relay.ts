import { randomUUID } from 'node:crypto'
import { type WebSocket, WebSocketServer } from 'ws'
import { listen, objectIn } from './http.ts'
import { publicKeyOf } from './keyring.ts'

export type RelayFrame = Record<string, unknown>

export interface RelayOptions {
  port?: number
  /** 1 by default. The public relay was reported to run 0.8. */
  protocol?: number
  /** Seconds until a request expires. Defaults to 60. */
  timeout?: number
  /** How far the relay's clock is ahead of this computer's, in milliseconds. */
  skew?: number
  /** Whether it removes the `pok` from a wallet's frames. Nobody knows if the public relay does. */
  stripsPok?: boolean
}

export interface Relay {
  url: string
  /** Read for each new connection and request, so a test may change them. */
  options: Required<Omit<RelayOptions, 'port'>>
  /** Every frame that an app sent, oldest first. */
  received: RelayFrame[]
  /** For faults: returns what to send to an app in place of a frame. */
  intercept?: (frame: RelayFrame) => (RelayFrame | string)[]
  /** The number of open sockets that are not a wallet's. */
  apps(): number
  /** Cuts every app's socket. Their requests stay, to be attached again. */
  dropApps(): void
  close(): Promise<void>
}

interface Pending {
  request: RelayFrame
  app: WebSocket
  answer?: RelayFrame
  delivered?: boolean
}

/** The public relay is reported to close the socket at about this size. */
const MAX_FRAME_BYTES = 250_000

/** A HiveAuth relay on loopback. It does not ask wallets to prove that they hold an account's keys. */
export async function startRelay(options: RelayOptions = {}): Promise<Relay> {
  const { port, protocol = 1, timeout = 60, skew = 0, stripsPok = false } = options
  const http = await listen((_, response) => response.writeHead(426).end(), port)
  const server = new WebSocketServer({ server: http.server, maxPayload: MAX_FRAME_BYTES })
  const pending = new Map<unknown, Pending>()
  const wallets = new Map<WebSocket, Set<unknown>>()
  const appSockets = () => [...server.clients].filter((socket) => !wallets.has(socket))

  const send = (socket: WebSocket, frame: RelayFrame | string) =>
    socket.send(typeof frame === 'string' ? frame : JSON.stringify(frame))

  function toApp(socket: WebSocket, frame: RelayFrame): void {
    for (const actual of relay.intercept?.(frame) ?? [frame]) send(socket, actual)
  }

  function deliver(uuid: unknown): void {
    const found = pending.get(uuid)
    if (!found?.answer || found.app.readyState !== found.app.OPEN) return
    found.delivered = true
    toApp(found.app, found.answer)
  }

  function onRequest(app: WebSocket, frame: RelayFrame, exchange: string): void {
    const { account, data } = frame
    if (typeof account !== 'string' || typeof data !== 'string')
      return toApp(app, { cmd: 'error', error: 'Invalid request' })
    const lifetime = relay.options.timeout * 1000
    const [uuid, expire] = [randomUUID(), Date.now() + relay.options.skew + lifetime]
    const request = { ...frame, uuid, expire }
    pending.set(uuid, { request, app })
    setTimeout(() => pending.delete(uuid), lifetime).unref()
    toApp(app, { cmd: `${exchange}_wait`, uuid, expire, ...(exchange === 'auth' && { account }) })
    for (const [wallet, accounts] of wallets) if (accounts.has(account)) send(wallet, request)
  }

  function onAppFrame(app: WebSocket, frame: RelayFrame): void {
    relay.received.push(frame)
    const exchange = /^(auth|challenge|sign)_req$/.exec(String(frame.cmd))?.[1]
    if (exchange) return onRequest(app, frame, exchange)
    if (frame.cmd !== 'attach_req') return toApp(app, { cmd: 'error', error: 'Unknown command' })
    const found = pending.get(frame.uuid)
    if (!found || found.delivered) return toApp(app, { cmd: 'attach_nack', uuid: frame.uuid })
    found.app = app
    toApp(app, { cmd: 'attach_ack', uuid: frame.uuid })
    deliver(frame.uuid)
  }

  function onWalletFrame(wallet: WebSocket, accounts: Set<unknown>, frame: RelayFrame): void {
    if (frame.cmd === 'register_req' && Array.isArray(frame.accounts)) {
      for (const { name } of frame.accounts as { name: unknown }[]) {
        accounts.add(name)
        for (const { request, answer } of pending.values())
          if (request.account === name && !answer) send(wallet, request)
        send(wallet, { cmd: 'register_ack', account: name })
      }
      return
    }
    const found = pending.get(frame.uuid)
    if (!found || (found.answer && !found.delivered) || !accounts.has(found.request.account)) return
    // A second answer is passed on too, as Keychain Mobile can send a refusal and then an ack.
    found.answer = relay.options.stripsPok ? { ...frame, pok: undefined } : frame
    deliver(frame.uuid)
  }

  server.on('connection', (socket) => {
    socket.on('error', () => socket.terminate())
    socket.on('close', () => wallets.delete(socket))
    socket.on('message', (data: Buffer) => {
      const frame = objectIn(data.toString())
      if (frame.cmd === 'key_req' || frame.cmd === 'register_req') wallets.set(socket, wallets.get(socket) ?? new Set())
      const accounts = wallets.get(socket)
      if (frame.cmd === 'key_req') send(socket, { cmd: 'key_ack', key: publicKeyOf('relay', 'memo') })
      else if (accounts) onWalletFrame(socket, accounts, frame)
      else onAppFrame(socket, frame)
    })
    toApp(socket, {
      cmd: 'connected',
      version: 'sandbox',
      protocol: relay.options.protocol,
      timeout: relay.options.timeout,
    })
  })

  const relay: Relay = {
    url: `ws://127.0.0.1:${http.port}`,
    options: { protocol, timeout, skew, stripsPok },
    received: [],
    apps: () => appSockets().length,
    dropApps: () => appSockets().forEach((socket) => socket.terminate()),
    close() {
      for (const socket of server.clients) socket.terminate()
      return http.close()
    },
  }
  return relay
}
