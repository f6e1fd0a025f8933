import { seal } from '../../lib/sandbox/wallet/cipher.js'
import { backgroundOf } from '../support/background.js'
import { installFiles, VOTE } from './stage.js'

/** The least that an extension can do: hear a page, wake up, open the socket and send a frame that is ready made. */
const filesFor = (relayUrl) => ({
  'manifest.json': JSON.stringify({
    manifest_version: 3,
    name: 'Bare',
    version: '1',
    background: { service_worker: 'background.js' },
    content_scripts: [{ matches: ['http://localhost/*'], js: ['content.js'], run_at: 'document_start' }],
  }),
  'content.js': `addEventListener('bare', ({ detail }) => {
    const port = chrome.runtime.connect()
    port.onMessage.addListener(() => (port.disconnect(), dispatchEvent(new Event('bare-done'))))
    port.postMessage(detail)
  })`,
  'background.js': `chrome.runtime.onConnect.addListener((port) => port.onMessage.addListener((frame) => {
    const socket = new WebSocket('${relayUrl}')
    socket.onmessage = ({ data }) => {
      if (data.includes('"connected"')) socket.send(frame)
      if (data.includes('_ack"')) port.postMessage(socket.close() ?? 'done')
    }
  }))`,
})

/** Call before the page's clients are connected, since it reloads the page. */
export async function installBare({ browser, page, relayUrl }) {
  const id = await installFiles(browser, filesFor(relayUrl))
  await page.reload()
  return backgroundOf(browser, 'chrome', id)
}

/** Makes it a client with one vote to send, on a session that a library has made. */
export async function loadBare({ page }) {
  const { key, token } = await page.evaluate(() => window.clients['hive-auth-wrapper'].auth)
  const data = seal(JSON.stringify({ key_type: 'posting', ops: VOTE, broadcast: true, nonce: Date.now() }), key)
  await page.evaluate(
    (detail) => {
      const broadcast = () =>
        new Promise((resolve) => {
          addEventListener('bare-done', resolve, { once: true })
          dispatchEvent(new CustomEvent('bare', { detail }))
        })
      window.clients.bare = { broadcast }
    },
    JSON.stringify({ cmd: 'sign_req', account: 'alice', token, data }),
  )
}
