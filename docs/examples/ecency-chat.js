// Follows Ecency's chat from a backend, given a code from requestHivesignerCode. See docs/dapps.md.
import { setTimeout as sleep } from 'node:timers/promises'
import { EcencyError, exchangeEcencyCode } from 'hiveauth-bridge'
import { WebSocket } from 'ws'

const { ECENCY_CODE: code, ECENCY_URL: baseUrl = 'https://ecency.com' } = process.env
if (!code) throw new Error('Set ECENCY_CODE to a code made for ecency.app')

let tokens = await exchangeEcencyCode(code, { baseUrl })

/** @returns {Promise<string>} the chat token */
async function bootstrap() {
  const response = await fetch(new URL('/api/mattermost/bootstrap', baseUrl), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ username: tokens.username, accessToken: tokens.accessToken }),
    // Ecency gives its own chat server 30 s.
    signal: AbortSignal.timeout(35_000),
  })
  if (response.status === 401) tokens = await exchangeEcencyCode(tokens.refreshToken, { baseUrl })
  if (response.status === 403) throw new EcencyError('This account is banned from the chat.', 403)
  if (!response.ok) throw new Error(`Bootstrap answered ${response.status}`)
  return (await response.json()).token
}

/**
 * Prints posts until the socket closes.
 * @param {string} token
 * @returns {Promise<{ opened: boolean, greeted: boolean, status?: number }>}
 */
function follow(token) {
  const url = new URL('/api/mattermost/websocket', baseUrl.replace(/^http/, 'ws'))
  const socket = new WebSocket(url, { headers: { cookie: `mm_pat=${token}` }, handshakeTimeout: 15_000 })
  /** @type {{ opened: boolean, greeted: boolean, status?: number }} */
  const result = { opened: false, greeted: false }
  let alive = true
  // A socket that has gone half-dead never closes by itself.
  const heartbeat = setInterval(() => (alive ? ((alive = false), socket.ping()) : socket.terminate()), 30_000)
  socket.on('open', () => (result.opened = true))
  socket.on('pong', () => (alive = true))
  socket.on('error', (error) => result.status ?? console.error(error.message))
  socket.on('unexpected-response', (_, response) => {
    result.status = response.statusCode
    socket.terminate()
  })
  socket.on('message', (frame) => {
    try {
      const { event, data } = JSON.parse(String(frame))
      result.greeted ||= event === 'hello'
      // As JSON, so that nobody's message can send control codes to the terminal.
      if (event === 'posted') console.log('posted', JSON.stringify(JSON.parse(data.post).message))
    } catch {
      console.error('Skipped a frame that could not be read')
    }
  })
  return new Promise((resolve) => socket.on('close', () => (clearInterval(heartbeat), resolve(result))))
}

let chatToken
for (let failures = 0; ; failures++) {
  try {
    chatToken ??= await bootstrap()
    const { opened, greeted, status } = await follow(chatToken)
    // The docs promise 401 for a revoked token. The server upgrades first, and then closes before `hello`.
    if (status === 401 || (opened && !greeted)) chatToken = undefined
    if (greeted) failures = 0
  } catch (error) {
    // A ban is final. So is a refused refresh token: only the user can sign in again.
    if (error instanceof EcencyError && (error.status === 401 || error.status === 403)) throw error
    console.error(String(error))
  }
  const pause = Math.round(Math.min(250 * 2 ** failures, 30_000) * (1 + Math.random() / 2))
  console.error(`Reconnecting in ${pause} ms`)
  await sleep(pause)
}
