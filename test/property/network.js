import { createKeyring, encryptMemo } from '../../src/sandbox/keyring.ts'
import { seal, unseal } from '../../src/sandbox/wallet/cipher.ts'

const keyring = createKeyring('')
const signatures = new Map()

export function signatureFor(text) {
  if (!signatures.has(text)) signatures.set(text, keyring.sign('alice', 'posting', Buffer.from(text)))
  return signatures.get(text)
}

const ENCRYPTED = encryptMemo('alice', 'bob', '#private')

const withEncryptedMemo = ([name, body]) => [name, body.memo?.startsWith('#') ? { ...body, memo: ENCRYPTED } : body]

export const FORGED_ID = 'f'.repeat(40)
const KEYCHAIN_REFUSAL = { cmd: 'sign_nack', error: 'Request was canceled by the user.' }
/** A frame that is on its way for longer than this is lost. */
const IN_FLIGHT_MS = 5000

/** A node delivers late, as late as a slow wallet and a fast clock allow, or after the transaction has expired. */
const STALLS = [
  { delayMs: 12_000 },
  { delayMs: 0 },
  { delayMs: 55_000 },
  { delayMs: 105_000, lifeMs: 109_000 },
  { delayMs: 70_000 },
]

const JUNK = [
  '',
  'null',
  '{"cmd":"sign_ack"}',
  '{"cmd":"sign_wait","uuid":7}',
  '{"cmd":"news","uuid":"u1"}',
  `{"cmd":"sign_ack","uuid":"stranger","data":"${'f'.repeat(40)}"}`,
  '{"cmd":"attach_nack","uuid":"stranger"}',
  '{"cmd":"connected","protocol":1,"timeout":60}',
  '{"cmd":"error","error":"unprompted"}',
  new ArrayBuffer(4),
]

/** A relay and a wallet that do nothing until the schedule says so. Every call carries a mark by which it is known. */
export function createNetwork(time, keys, chain, violate) {
  const sockets = []
  const held = []
  const network = { down: false, sent: new Set(), verdicts: new Map(), lastNonce: 0, sockets, encrypts: true }
  let uuids = 0

  function read(text) {
    const frame = JSON.parse(text)
    if (!frame.data) return { frame }
    let plain
    const key = keys.findLast((candidate) => (plain = unseal(frame.data, candidate))?.match(/^\{"(app|key_type)":/))
    const payload = JSON.parse(plain)
    const inBytes = payload.challenge?.startsWith?.('{"type":"Buffer"') && Buffer.from(JSON.parse(payload.challenge))
    return { frame, key, payload, mark: /mark-\d+/.exec(inBytes || plain)?.[0] }
  }

  network.open = (url, listeners) => {
    if (sockets.some((socket) => socket.live)) violate('two live sockets')
    const socket = { live: true, cut: network.down, listeners, up: [], down: [], history: [] }
    socket.down.push(network.down ? 'CLOSE' : '{"cmd":"connected","protocol":0.8,"timeout":60,"version":"sim"}')
    sockets.push(socket)
    return {
      close: () => (socket.live = false),
      send(text) {
        const request = read(text)
        const { frame, payload, mark } = request
        if (frame.cmd === 'sign_req') {
          request.call = network.callWith(payload.nonce)
          if (network.sent.has(request.call)) violate(`${mark} was sent twice`)
          network.sent.add(request.call)
          network.onBroadcast?.(request)
        }
        request.sentAt = time.now
        if (payload?.nonce <= network.lastNonce) violate('a nonce did not rise')
        network.lastNonce = payload?.nonce ?? network.lastNonce
        if (frame.cmd === 'auth_req' && frame.token && payload.challenge) violate('a challenge rode on a known key')
        if (!socket.cut) socket.up.push(request)
      },
    }
  }

  const toApp = (socket, frame) => socket.cut || socket.down.push(JSON.stringify(frame))
  const live = () => sockets.find((socket) => socket.live)
  const unexpired = () => held.filter(({ expire, delivered }) => expire > time.now && !delivered)

  function deliver(request) {
    if (!request.answer || !request.socket.live) return
    request.delivered = true
    toApp(request.socket, { ...request.answer, uuid: request.uuid })
  }

  /** `fault` is undefined, 'error' or 'no wait'. A frame still arrives after its socket was closed. */
  network.relayReads = (fault) => {
    const socket = sockets.find(({ up }) => up.length > 0)
    if (!socket) return false
    const request = socket.up.shift()
    const { cmd, uuid, account } = request.frame
    if (time.now - request.sentAt >= IN_FLIGHT_MS) return true
    if (cmd === 'attach_req') {
      const found = unexpired().find((other) => other.uuid === uuid)
      toApp(socket, { cmd: found ? 'attach_ack' : 'attach_nack', uuid })
      if (found) deliver(Object.assign(found, { socket }))
    } else if (fault === 'error') {
      toApp(socket, { cmd: 'error', error: `bad token ${request.frame.token}` })
    } else {
      const entry = { ...request, socket, uuid: `u${++uuids}`, expire: time.now + 60_000 }
      held.push(entry)
      const wait = { cmd: cmd.replace('req', 'wait'), uuid: entry.uuid, expire: entry.expire }
      if (!fault) toApp(socket, cmd === 'auth_req' ? { ...wait, account } : wait)
    }
    return true
  }

  function approval({ frame, key, payload, mark, call }, verdict, pick = 0) {
    if (frame.cmd === 'sign_req') {
      if (verdict === 'forge') return FORGED_ID
      const isCosigned = frame.token && chain.cosigned.includes(frame.account)
      const timing = verdict === 'stall' ? STALLS[pick % STALLS.length] : {}
      const cosigning = verdict === 'stall' && isCosigned && { delayMs: pick * 3000, lifeMs: 86_400_000 }
      return chain.add(network.encrypts ? payload.ops.map(withEncryptedMemo) : payload.ops, {
        mark,
        call,
        ...timing,
        ...cosigning,
      })
    }
    const challenge = payload.challenge && signatureFor(verdict === 'replay' ? 'an earlier challenge' : mark)
    if (frame.cmd === 'challenge_req') return seal(JSON.stringify(challenge), key)
    const token = frame.account === 'alice' ? `secret-token-${uuids}` : undefined
    const wallet = token && uuids % 2 ? 'keychain' : undefined
    return seal(JSON.stringify({ expire: time.now + 3_600_000, token, challenge, wallet }), key)
  }

  network.walletAnswers = (wished, pick) => {
    const waiting = unexpired().filter(({ answer }) => !answer)
    const request = waiting.at(pick % waiting.length)
    if (!request) return
    const verdict = request.call || !/lose|forge|close|decline|stall|feign/.test(wished) ? wished : 'approve'
    // The relay makes up a refusal, and the phone goes on showing the request.
    if (verdict === 'feign') return toApp(request.socket, { ...KEYCHAIN_REFUSAL, uuid: request.uuid })
    const cmd = (suffix) => request.frame.cmd.replace('req', suffix)
    const answers = {
      reject: () => ({ cmd: cmd('nack'), data: seal(request.uuid, request.key) }),
      decline: () => KEYCHAIN_REFUSAL,
      stall: () => (approval(request, verdict, pick), { cmd: cmd('nack'), error: {} }),
      fail: () => (pick % 2 ? { cmd: cmd('err'), error: 'no' } : { cmd: cmd('nack'), error: {} }),
    }
    request.answer = answers[verdict]?.() ?? { cmd: cmd('ack'), data: approval(request, verdict) }
    // A login may have several codes, and one approval is enough.
    const name = request.call ?? request.mark
    if (!/approve|replay/.test(network.verdicts.get(name))) network.verdicts.set(name, verdict)
    if (verdict === 'close') toApp(request.socket, { ...KEYCHAIN_REFUSAL, uuid: request.uuid })
    if (verdict === 'lose') request.delivered = true
    else deliver(request)
  }

  network.appReads = () => {
    const socket = live()
    if (!socket || socket.down.length === 0) return false
    const data = socket.down.shift()
    socket.history.push(data)
    if (data === 'CLOSE') socket.listeners.closed()
    else socket.listeners.message(data)
    return true
  }

  network.faults = {
    drop: (socket) => Object.assign(socket, { cut: true, up: [], down: ['CLOSE'] }),
    halfDead: (socket) => Object.assign(socket, { cut: true, down: [] }),
    junk: (socket, pick) => socket.down.unshift(JUNK[pick % JUNK.length]),
    duplicate: ({ down, history }, pick) => history.length > 0 && down.unshift(history[pick % history.length]),
    reorder: ({ down }) => down.reverse(),
  }
  network.inflict = (fault, pick) => live() && network.faults[fault](live(), pick)

  return network
}
