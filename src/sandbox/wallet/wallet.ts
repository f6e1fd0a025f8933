import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import * as v from 'valibot'
import { WebSocket } from 'ws'
import { tryJson } from '../../messages/input.ts'
import { objectIn } from '../http.ts'
import { createKeyring, encryptMemo, type Keyring } from '../keyring.ts'
import { answerBroadcast, answerChallenge, type Exchange, refusal, signText } from './answers.ts'
import { seal, unseal } from './cipher.ts'
import type { WalletKind } from './kinds.ts'
import { type Forwarded, forwarded, openPayload, pairing, PAYLOADS } from './requests.ts'
import { createScreen, type Decision, type Question, type Screen } from './screen.ts'

export interface WalletOptions {
  relay: string
  node: string
  /** Defaults to 'keychain'. */
  kind?: WalletKind
  /** Defaults to 'approve'. */
  policy?: Decision
  /** Lets it take Service Mode logins for `accounts`. */
  secret?: string
  /** Defaults to alice. Scanning a code adds that code's account. */
  accounts?: string[]
  /** Defaults to a day. */
  sessionMs?: number
  keyring?: Keyring
}

export interface Wallet extends Screen {
  kind: WalletKind
  sessionMs: number
  /** Takes the `has://` link of a QR code. */
  scan(link: string): void
  /** Drops every session, as a reinstalled app would. */
  forget(): void
  close(): void
}

interface Session {
  account: string
  key: string
  app: Question['app']
  token?: string
  expire: number
  nonces: Set<number>
  highest: number
}

/** A simulated wallet on a real socket, with real signatures. */
export async function startWallet(options: WalletOptions): Promise<Wallet> {
  const { kind = 'keychain', policy = 'approve', accounts = ['alice'], sessionMs = 86_400_000, secret } = options
  const keyring = options.keyring ?? createKeyring(options.node)
  const { screen, show } = createScreen(policy)
  const socket = new WebSocket(options.relay)
  const sessions = new Map<string, Session>()
  const registered = new Set<string>()
  /** A login needs both its request and its scanned key, which come in either order. */
  const [unscanned, scanned] = [new Map<string, Forwarded>(), new Map<string, string>()]

  const send = (frame: object) => socket.send(JSON.stringify(frame))
  const answer = ({ request }: Exchange, frame?: object) => frame && send({ ...frame, uuid: request.uuid })
  const exchangeFor = (request: Forwarded, key: string): Exchange => ({ kind: wallet.kind, keyring, request, key })

  function register(name: string): void {
    if (registered.has(name)) return
    registered.add(name)
    send({
      cmd: 'register_req',
      app: 'sandbox',
      accounts: [{ name, pok: encryptMemo(name, 'relay', `#${Date.now()}`) }],
    })
  }

  function ask(exchange: Exchange, question: Omit<Question, 'account'>, approve: () => unknown): void {
    const { uuid: id, account, expire } = exchange.request
    const reject = () => answer(exchange, refusal(exchange))
    const singleScreen = exchange.kind === 'keychain'
    show(
      { ...question, account },
      { id, approve, reject, singleScreen, lifetimeMs: Math.max(1000, expire - Date.now()) },
    )
  }

  function onLogin(request: Forwarded, key: string, known?: Session): void {
    const payload = openPayload(PAYLOADS.auth_req, request.data, key)
    if (!payload) return
    const exchange = exchangeFor(request, key)
    const { app, challenge } = payload
    const approve = () => {
      const signed = challenge && signText(exchange, challenge)
      if (challenge && !signed) return
      const token = { keychain: known?.token ?? randomUUID(), hiveauth: randomUUID(), service: undefined }[
        exchange.kind
      ]
      const expire = known?.expire ?? Date.now() + wallet.sessionMs
      sessions.set(key, { nonces: new Set(), highest: 0, ...known, account: request.account, key, app, token, expire })
      answer(exchange, { cmd: 'auth_ack', data: seal(JSON.stringify({ expire, token, challenge: signed }), key) })
    }
    if (known) approve()
    else ask(exchange, { type: 'login', app, keyType: challenge?.key_type, challenge: challenge?.challenge }, approve)
  }

  function takeNonce(session: Session, nonce?: number): boolean {
    if (nonce === undefined) return wallet.kind !== 'service'
    if (wallet.kind === 'keychain') return !session.nonces.has(nonce) && Boolean(session.nonces.add(nonce))
    if (nonce <= session.highest) return false
    session.highest = nonce
    return true
  }

  /** False when the request is not for this session. */
  function serve(request: Forwarded, session: Session): boolean {
    const { app, key } = session
    const exchange = exchangeFor(request, key)
    if (request.cmd === 'auth_req') {
      const isKnown = openPayload(PAYLOADS.auth_req, request.data, key) !== undefined
      if (isKnown) onLogin(request, key, session)
      return isKnown
    }
    const payload = openPayload(PAYLOADS[request.cmd], request.data, key)
    if (!payload || !takeNonce(session, payload.nonce)) return payload !== undefined
    const keyType = payload.key_type
    if ('ops' in payload) {
      const approve = async () => answer(exchange, await answerBroadcast(exchange, payload))
      ask(exchange, { type: 'broadcast', app, keyType, operations: payload.ops }, approve)
    } else {
      const question = {
        type: payload.decrypt ? 'decrypt' : 'challenge',
        app,
        keyType,
        challenge: payload.challenge,
      } as const
      ask(exchange, question, () => answer(exchange, answerChallenge(exchange, payload)))
    }
    return true
  }

  function onRequest(request: Forwarded): void {
    const fits = ({ account, expire, token }: Session) =>
      account === request.account && expire > Date.now() && token === request.token
    if ([...sessions.values()].some((session) => fits(session) && serve(request, session))) return
    if (request.cmd !== 'auth_req') return
    const key = request.auth_key && secret ? unseal(request.auth_key, secret) : scanned.get(request.uuid)
    if (key) onLogin(request, key)
    else unscanned.set(request.uuid, request)
  }

  const wallet: Wallet = Object.assign(screen, {
    kind,
    sessionMs,
    scan(link: string) {
      const encoded = /^has:\/\/auth_req\/(.+)$/.exec(link.trim())?.[1] ?? ''
      const code = tryJson(Buffer.from(encoded, 'base64').toString())
      if (!v.is(pairing, code)) throw new Error('That is not a HiveAuth link')
      if (code.host !== options.relay) throw new Error(`That code is for another relay: ${code.host}`)
      const request = unscanned.get(code.uuid)
      scanned.set(code.uuid, code.key)
      register(code.account)
      if (request && unscanned.delete(code.uuid)) onLogin(request, code.key)
    },
    forget: () => sessions.clear(),
    close: () => socket.terminate(),
  })

  let unacknowledged = new Set(accounts).size + 1
  socket.on('message', (data: Buffer) => {
    const frame = objectIn(data.toString())
    if (v.is(forwarded, frame)) onRequest(frame)
    else if (/^(key|register)_ack$/.test(String(frame.cmd)) && --unacknowledged === 0) socket.emit('ready')
  })
  await once(socket, 'open')
  send({ cmd: 'key_req' })
  accounts.forEach(register)
  await once(socket, 'ready')
  return wallet
}
