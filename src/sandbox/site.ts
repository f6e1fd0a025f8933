import { readFile } from 'node:fs/promises'
import type { IncomingMessage, Server } from 'node:http'
import { extname } from 'node:path'
import { WebSocketServer } from 'ws'
import { createLoginVerifier } from '../kit/server.ts'
import type { Account } from './accounts.ts'
import { listen, readBody, sendJson } from './http.ts'
import { encryptMemo } from './keyring.ts'
import type { Sandbox } from './sandbox.ts'
import { isWalletKind } from './wallet/kinds.ts'
import type { Wallet } from './wallet/wallet.ts'

const PAGES = new URL('../../dist/sandbox/', import.meta.url)
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
}

/** The secret with which the command's wallet takes Service Mode logins. */
export const SERVICE_SECRET = 'sandbox'

/** Whoever presses Scan has the code on screen already, or has none. */
const SCAN_PATIENCE_MS = 2000

type ReadCode = (timeoutMs: number) => Promise<string>
type Routes = Record<string, (body: Record<string, unknown>) => unknown>

function phoneRoutes({ wallet }: Sandbox, readCode: ReadCode): Routes {
  const prompt = (id: unknown) => wallet.prompts.find((other) => other.id === id)
  return {
    'phone/scan': async ({ link }) =>
      wallet.scan(typeof link === 'string' && link ? link : await readCode(SCAN_PATIENCE_MS)),
    'phone/approve': ({ id }) => prompt(id)?.approve(),
    'phone/reject': ({ id }) => prompt(id)?.reject(),
    'phone/forget': () => wallet.forget(),
    'phone/kind'({ kind }) {
      if (!isWalletKind(kind)) throw new Error('No such wallet')
      wallet.kind = kind
      wallet.forget()
    },
    memo: ({ account }) => encryptMemo('bob', String(account), '#Hello from bob'),
  }
}

/** What a phishing site would send. The account's own key stays, so that the user can undo it. */
const takeoverOf = ({ name, active, vesting_shares }: Account) => [
  ['account_update2', { account: name, active: { ...active, account_auths: [['mallory', 1]] } }],
  ['set_withdraw_vesting_route', { from_account: name, to_account: 'mallory', percent: 10000, auto_vest: false }],
  ['withdraw_vesting', { account: name, vesting_shares }],
]

/** Over a WebSocket, since a browser gives all tabs of a site only six plain connections. */
function serveScreen(wallet: Wallet, server: Server, origin: string): () => void {
  const sockets = new WebSocketServer({
    server,
    verifyClient: ({ req }: { req: IncomingMessage }) => req.headers.origin === origin,
  })
  sockets.on('connection', (socket) => {
    const push = () => socket.send(JSON.stringify({ kind: wallet.kind, prompts: wallet.prompts }))
    socket.on('close', wallet.onChange(push)).on('error', () => socket.terminate())
    push()
  })
  return () => sockets.clients.forEach((socket) => socket.terminate())
}

/** Serves the demo dApp with its backend and, given a sandbox, the simulated phone. Without one the chain is live. */
export async function startSite(sandbox: Sandbox | undefined, readCode: ReadCode) {
  const http = await listen(async (request, response) => {
    const path = new URL(request.url ?? '/', origin).pathname.slice(1) || 'index.html'
    if (request.method === 'POST') {
      // Other sites in the user's browsers can reach loopback too.
      if (request.headers.origin !== origin) throw new Error('Only the demo may call this')
      if (!Object.hasOwn(routes, path)) throw new Error('This needs the sandbox')
      return sendJson(response, await routes[path]?.(await readBody(request)))
    }
    const type = /^(assets\/)?[\w-]+\.\w+$/.test(path) && TYPES[extname(path)]
    const file = type && (await readFile(new URL(path, PAGES)).catch(() => undefined))
    return void (file ? response.writeHead(200, { 'content-type': type }).end(file) : response.writeHead(404).end())
  })

  const origin: string = `http://localhost:${http.port}`
  const verifier = createLoginVerifier({ origin, nodes: sandbox && [sandbox.node.url] })
  const routes: Routes = {
    ...(sandbox && phoneRoutes(sandbox, readCode)),
    ...(sandbox && { takeover: ({ account }) => takeoverOf(sandbox.node.account(String(account))) }),
    live: () => !sandbox,
    challenge: ({ account }) => verifier.createChallenge(String(account)),
    login: ({ account, proof }) => verifier.verify(account, proof),
  }
  const closeScreens = sandbox && serveScreen(sandbox.wallet, http.server, origin)
  return { origin, close: () => (closeScreens?.(), http.close()) }
}
