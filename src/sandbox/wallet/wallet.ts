import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import * as v from 'valibot'
import { tryJson } from '../../messages/input.ts'
import { messageOf } from '../http.ts'
import { createKeyring, type Keyring } from '../keyring.ts'
import { answerChallenge, type Exchange, refusal, signText } from './answers.ts'
import { answerBroadcast, crashesKeychain, KEYCHAIN_FAILURE, trustNeededFor } from './broadcasts.ts'
import { seal, unseal, yieldsText } from './cipher.ts'
import { connectWallet } from './connection.ts'
import type { WalletKind } from './kinds.ts'
import { paymentIn } from './payment-codes.ts'
import { type Forwarded, openPayload, pairing, type Payload, PAYLOADS } from './requests.ts'
import { type Accident, createScreen, type Decision, type Question, type Screen } from './screen.ts'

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
  /** Defaults to a day. Keychain Mobile's user picks an hour, a day, a week or 30 days. */
  sessionMs?: number
  /** How far the phone's clock is ahead of this computer's, in milliseconds. */
  skew?: number
  keyring?: Keyring
  /** How HiveAuth Mobile fails to decrypt: with an empty text on iOS, the default, and in silence on Android. */
  platform?: 'android' | 'ios'
  /** Accounts that Keychain Mobile holds no posting key for. It votes and posts as another, and answers a text with no key. */
  withoutPostingKey?: string[]
  /** Accounts that Keychain Mobile holds through another's authority, as in `{ alice: 'bob' }`. It signs with that one's keys. */
  authorized?: Record<string, string>
  /** HiveAuth Mobile's token is marked for removal. With false it gives none. */
  givesToken?: boolean
}

export interface Wallet extends Screen {
  kind: WalletKind
  sessionMs: number
  /** Each request that would have crashed or hung the real wallet, oldest first. */
  readonly mishaps: string[]
  /** What Keychain Mobile's user has chosen not to be asked about. */
  trusts: ('vote' | 'post' | 'broadcast')[]
  /** Sends the app to the background, where it hears nothing. Returns a function that brings it back. */
  leave(): () => void
  /** Takes the link in a QR code: `has://` for a login, or `hive://` for a payment. */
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

/** When its node answers, Keychain Mobile closes whatever is on its screen by then. */
const NODE_ANSWERS_MS = 500
const PAYMENT_SHOWN_MS = 600_000

/** A simulated wallet on a real socket, with real signatures. */
export async function startWallet(options: WalletOptions): Promise<Wallet> {
  const { kind = 'keychain', policy = 'approve', accounts = ['alice'], sessionMs = 86_400_000, secret } = options
  const { platform = 'ios', withoutPostingKey = [], skew = 0, authorized = {}, givesToken = true } = options
  const phoneTime = () => Date.now() + skew
  const keyring =
    options.keyring ?? createKeyring(options.node, () => (wallet.kind === 'keychain' ? phoneTime() : Date.now()))
  const { screen, show, clear } = createScreen(policy)
  let unheard: Forwarded[] | undefined
  const connection = connectWallet(options.relay, accounts, (request) => unheard?.push(request) ?? onRequest(request))
  const sessions = new Map<string, Session>()

  /** A login needs both its request and its scanned key, which come in either order. */
  const [unscanned, scanned] = [new Map<string, Forwarded>(), new Map<string, string>()]

  const mishap = (what: string) => void wallet.mishaps.push(what)
  const exchangeFor = (request: Forwarded, key: string): Exchange => ({
    kind: wallet.kind,
    platform,
    keyring,
    holder: wallet.kind === 'keychain' ? authorized[request.account] : undefined,
    lacksPostingKey: wallet.kind === 'keychain' && withoutPostingKey.includes(request.account),
    request,
    key,
    mishap,
  })

  function answer({ kind, request: { uuid, account } }: Exchange, frame?: object): void {
    if (frame)
      connection.send({ ...frame, uuid, pok: kind === 'keychain' ? undefined : connection.proofs.get(account) })
  }

  type Approve = (picked: string, accident?: Accident) => unknown

  function prompt(exchange: Exchange, question: Omit<Question, 'account'>, approve: Approve): void {
    const { uuid: id, account, expire } = exchange.request
    const reject = () => answer(exchange, refusal(exchange))
    const singleScreen = exchange.kind === 'keychain'
    show(
      { ...question, account },
      { id, approve, reject, singleScreen, lifetimeMs: Math.max(1000, expire - phoneTime()) },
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
      const token = {
        keychain: known?.token ?? randomUUID(),
        hiveauth: givesToken ? randomUUID() : undefined,
        service: undefined,
      }[exchange.kind]
      const expire = known?.expire ?? phoneTime() + wallet.sessionMs
      sessions.set(key, { nonces: new Set(), highest: 0, ...known, account: request.account, key, app, token, expire })
      const grant = exchange.kind === 'keychain' ? { token, expire } : { expire, token }
      // The real one cannot scan, so a scanning wallet with no token is taken for a phone unless it says otherwise.
      const name = exchange.kind === 'service' && !request.auth_key ? { wallet: 'service' } : {}
      answer(exchange, { cmd: 'auth_ack', data: seal(JSON.stringify({ ...grant, ...name, challenge: signed }), key) })
    }
    if (known) approve()
    else
      prompt(exchange, { type: 'login', app, keyType: challenge?.key_type, challenge: challenge?.challenge }, approve)
  }

  function takeNonce(session: Session, nonce?: number): boolean {
    if (nonce === undefined) return wallet.kind !== 'service'
    if (wallet.kind === 'keychain') return !session.nonces.has(nonce) && Boolean(session.nonces.add(nonce))
    if (nonce <= session.highest) return false
    session.highest = nonce
    return true
  }

  function onBroadcast(exchange: Exchange, payload: Payload<'sign_req'>, app: Question['app']): void {
    const isKeychain = exchange.kind === 'keychain'
    const approve: Approve = async (picked, accident) => {
      const signer = [picked, ...connection.proofs.keys()].find((name) => !withoutPostingKey.includes(name)) ?? picked
      if (isKeychain && accident === 'close') answer(exchange, refusal(exchange))
      const result = await answerBroadcast(exchange, payload, signer)
      if (isKeychain && accident === 'close') await sleep(NODE_ANSWERS_MS).then(clear)
      if (accident === 'sleep') return
      answer(exchange, isKeychain && accident === 'stall' ? KEYCHAIN_FAILURE : result)
    }
    if (isKeychain && wallet.trusts.some((what) => what === trustNeededFor(payload))) approve(exchange.request.account)
    else if (isKeychain && crashesKeychain(payload)) mishap('metadata that is not JSON')
    else prompt(exchange, { type: 'broadcast', app, keyType: payload.key_type, operations: payload.ops }, approve)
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
      onBroadcast(exchange, payload, app)
    } else {
      const question = {
        type: payload.decrypt ? 'decrypt' : 'challenge',
        app,
        keyType,
        challenge: payload.challenge,
      } as const
      prompt(exchange, question, () => answer(exchange, answerChallenge(exchange, payload)))
    }
    return true
  }

  function onRequest(request: Forwarded): void {
    const fits = ({ account, expire, token }: Session) =>
      (account === request.account || wallet.kind === 'keychain') && expire > phoneTime() && token === request.token
    if ([...sessions.values()].some((session) => fits(session) && serve(request, session))) return
    if (request.cmd !== 'auth_req') return
    const takesForItsOwn = ({ account, key }: Session) =>
      account === request.account && yieldsText(request.data, key) && !unseal(request.data, key)?.startsWith('{')
    if (wallet.kind === 'hiveauth' && [...sessions.values()].some(takesForItsOwn))
      return mishap('junk under an old key')
    const key = request.auth_key && secret ? unseal(request.auth_key, secret) : scanned.get(request.uuid)
    if (key) onLogin(request, key)
    else unscanned.set(request.uuid, request)
  }

  /** No relay and no session has a part in this. The first account pays. */
  function payByCode(link: string): void {
    const [account = 'alice'] = accounts
    const operations = [paymentIn(link, account)]
    const approve = () =>
      keyring.broadcast(account, 'active', operations).catch((error: unknown) => mishap(messageOf(error)))
    show(
      { type: 'broadcast', account, app: { name: 'Scanned code' }, keyType: 'active', operations },
      {
        id: randomUUID(),
        approve,
        reject: () => undefined,
        singleScreen: wallet.kind === 'keychain',
        lifetimeMs: PAYMENT_SHOWN_MS,
      },
    )
  }

  const wallet: Wallet = Object.assign(screen, {
    kind,
    sessionMs,
    mishaps: [],
    trusts: [],
    leave() {
      const missed = (unheard ??= [])
      return () => {
        unheard = undefined
        for (const request of missed.splice(0)) if (request.expire > Date.now()) onRequest(request)
      }
    },
    scan(link: string) {
      if (link.trim().startsWith('hive://')) return payByCode(link.trim())
      const encoded = /^has:\/\/auth_req\/(.+)$/.exec(link.trim())?.[1] ?? ''
      const code = tryJson(Buffer.from(encoded, 'base64').toString())
      if (!v.is(pairing, code)) throw new Error('That is not a HiveAuth link')
      if (code.host !== options.relay) throw new Error(`That code is for another relay: ${code.host}`)
      const request = unscanned.get(code.uuid)
      scanned.set(code.uuid, code.key)
      connection.register(code.account)
      if (request && unscanned.delete(code.uuid)) onLogin(request, code.key)
    },
    forget: () => sessions.clear(),
    close: connection.close,
  })

  await connection.ready
  return wallet
}
