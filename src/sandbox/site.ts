import { readFile } from 'node:fs/promises'
import type { ServerResponse } from 'node:http'
import { extname } from 'node:path'
import { createLoginVerifier } from '../kit/server.ts'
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

type Routes = Record<string, (body: Record<string, unknown>) => unknown>

function phoneRoutes({ wallet }: Sandbox, readCode: () => Promise<string>): Routes {
  const prompt = (id: unknown) => wallet.prompts.find((other) => other.id === id)
  return {
    'phone/scan': async ({ link }) => wallet.scan(typeof link === 'string' && link ? link : await readCode()),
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

function streamScreen(wallet: Wallet, response: ServerResponse): void {
  const push = () => void response.write(`data: ${JSON.stringify({ kind: wallet.kind, prompts: wallet.prompts })}\n\n`)
  response.writeHead(200, { 'content-type': 'text/event-stream' }).on('close', wallet.onChange(push))
  push()
}

/** Serves the demo dApp with its backend and, given a sandbox, the simulated phone. Without one the chain is live. */
export async function startSite(sandbox: Sandbox | undefined, readCode: () => Promise<string>) {
  const http = await listen(async (request, response) => {
    const path = new URL(request.url ?? '/', origin).pathname.slice(1) || 'index.html'
    if (path === 'phone/screen' && sandbox) return streamScreen(sandbox.wallet, response)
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
    live: () => !sandbox,
    challenge: ({ account }) => verifier.createChallenge(String(account)),
    login: ({ account, proof }) => verifier.verify(account, proof),
  }
  return { origin, close: http.close }
}
