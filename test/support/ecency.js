import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import dhive from '@hiveio/dhive'
import { WebSocketServer } from 'ws'
import { listen, readBody, sendJson } from '../../src/sandbox/http.ts'
import { publicKeyOf } from '../../src/sandbox/keyring.ts'

/** The account whose posting key signed a code for ecency.app, checked with another library than ours. */
function authorOf(code) {
  if (!/^[\w.-]+$/.test(code)) return undefined
  const json = Buffer.from(code.replaceAll('.', '='), 'base64url').toString()
  const { signed_message, authors, timestamp, signatures } = JSON.parse(json)
  const digest = dhive.cryptoUtils.sha256(JSON.stringify({ signed_message, authors, timestamp }))
  const signer = dhive.Signature.fromString(signatures[0]).recover(digest).toString()
  const isFresh = Math.abs(timestamp - Date.now() / 1000) < 600
  const isForEcency = signed_message.type === 'code' && signed_message.app === 'ecency.app'
  return isFresh && isForEcency && signer === publicKeyOf(authors[0], 'posting') ? authors[0] : undefined
}

/** A stand-in for Ecency's token exchange and chat. */
export async function startEcency() {
  const tokens = { access: new Map(), refresh: new Map(), chat: new Map() }
  const issue = (kind, username) => [...tokens[kind].set(randomUUID(), username).keys()].at(-1)
  const log = []

  const http = await listen(async (request, response) => {
    response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*')
    if (request.method !== 'POST') return response.end()
    const { code, username: claimed, accessToken } = await readBody(request)
    const isExchange = request.url === '/auth-api/hs-token-refresh'
    const username = isExchange ? (tokens.refresh.get(code) ?? authorOf(code)) : tokens.access.get(accessToken)
    const ok = username && (isExchange || (request.url === '/api/mattermost/bootstrap' && username === claimed))
    const status = !ok ? 401 : !isExchange && ecency.banned ? 403 : 200
    log.push(`${isExchange ? 'exchange' : 'bootstrap'} ${status}`)
    if (status !== 200) return sendJson(response, {}, status)
    if (!isExchange) await sleep(ecency.bootstrapMs)
    if (!isExchange)
      return sendJson(response, { ok: true, userId: 'u', channelId: null, token: issue('chat', username) })
    const granted = { access_token: issue('access', username), refresh_token: issue('refresh', username) }
    sendJson(response, { username, ...granted, expires_in: 604800 })
  })

  const ecency = {
    url: `http://127.0.0.1:${http.port}`,
    tokens,
    log,
    outages: 0,
    bootstrapMs: 0,
    banned: false,
    followsDocs: false,
  }
  const isKnown = ({ headers }) => tokens.chat.has(/mm_pat=([\w-]+)/.exec(headers.cookie)?.[1])
  const chat = new WebSocketServer({
    server: http.server,
    path: '/api/mattermost/websocket',
    verifyClient({ req }, done) {
      const status = ecency.outages-- > 0 ? 502 : isKnown(req) || !ecency.followsDocs ? 101 : 401
      log.push(`socket ${status}`)
      done(status === 101, status)
    },
  })
  chat.on('connection', (socket, request) => {
    if (isKnown(request)) socket.send(JSON.stringify({ event: 'hello', data: {}, seq: 0 }))
    else socket.close(1008)
  })
  const drop = () => chat.clients.forEach((socket) => socket.terminate())
  const send = (text) => chat.clients.forEach((socket) => socket.send(text))
  const post = (message) =>
    send(JSON.stringify({ event: 'posted', data: { post: JSON.stringify({ message }) }, seq: 1 }))
  return Object.assign(ecency, { drop, send, post, close: () => (drop(), http.close()) })
}
