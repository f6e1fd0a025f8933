import { createHash } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { createServer } from 'node:https'
import type { Duplex } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { Signature } from 'hive-tx'
import { generate } from 'selfsigned'
import { CHECKSUM_HOST, IMAGE_HOSTS } from '../hive/signing/images.ts'
import { MAX_UPLOAD_BYTES } from '../messages/limits.ts'
import { HIVESIGNER_HOST, serveHivesigner } from './hivesigner.ts'
import { listen, messageOf, sendJson } from './http.ts'
import { publicKeyOf } from './keyring.ts'

export interface Upload {
  host: string
  route: 'file' | 'checksum'
  account: string
  /** The SHA-256 of the file, in hexadecimal. */
  checksum: string
}

export interface ImageHost {
  /** The port of a proxy on loopback that leads to the two image hosts and to a stand-in for Hivesigner, and nowhere else. */
  proxyPort: number
  /** Every upload whose signature was right, oldest first. */
  uploads: Upload[]
  close(): Promise<void>
}

const sha256 = (...parts: (string | Uint8Array)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest()

async function fileIn(request: IncomingMessage): Promise<File> {
  const headers = { 'content-type': request.headers['content-type'] ?? '' }
  const body = await buffer(request)
  if (body.length > MAX_UPLOAD_BYTES) throw new Error('payload_too_large')
  const form = await new Response(body, { headers }).formData()
  const file = [...form.values()].find((value) => typeof value !== 'string')
  if (!file) throw new Error('file_missing')
  return file
}

/** Stands in for images.hive.blog and images.ecency.com, under their own names, with a certificate made for this run. */
export async function startImageHost(): Promise<ImageHost> {
  const uploads: Upload[] = []
  const files = new Map<string, { type: string; bytes: Uint8Array }>()

  async function upload(request: IncomingMessage): Promise<object> {
    const host = request.headers.host ?? ''
    const [, cs, account = '', signature = ''] = /^(\/cs)?\/([^/]+)\/([0-9a-f]{130})$/.exec(request.url ?? '') ?? []
    const file = await fileIn(request)
    if (!signature || (cs && host !== CHECKSUM_HOST)) throw new Error('not_found')
    const bytes = new Uint8Array(await file.arrayBuffer())
    const checksum = sha256(bytes)
    const signer = Signature.from(signature).getPublicKey(sha256('ImageSigningChallenge', cs ? checksum : bytes))
    if (!(['posting', 'active'] as const).some((role) => publicKeyOf(account, role) === signer.toString())) {
      throw new Error('invalid_signature')
    }
    const name = checksum.toString('hex')
    uploads.push({ host, route: cs ? 'checksum' : 'file', account, checksum: name })
    files.set(`/${name}`, { type: file.type, bytes })
    return { url: `https://${host}/${name}` }
  }

  function serve(request: IncomingMessage, response: ServerResponse): void {
    if (request.headers.host === HIVESIGNER_HOST) return serveHivesigner(response)
    response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*')
    const file = files.get(request.url ?? '')
    if (request.method === 'POST') {
      upload(request).then(
        (reply) => sendJson(response, reply),
        (error: unknown) => sendJson(response, { error: { name: messageOf(error) } }, 400),
      )
    } else if (file) response.writeHead(200, { 'content-type': file.type }).end(file.bytes)
    else response.writeHead(request.method === 'OPTIONS' ? 204 : 404).end()
  }

  const pems = await generate([{ name: 'commonName', value: CHECKSUM_HOST }], { keyType: 'ec', algorithm: 'sha256' })
  const secure = createServer({ key: pems.private, cert: pems.cert }, serve)
  const proxy = await listen((_, response) => response.writeHead(403).end())
  const tunnels = new Set<Duplex>()
  proxy.server.on('connect', ({ url }: IncomingMessage, socket: Duplex) => {
    socket.on('error', () => socket.destroy())
    if (![...IMAGE_HOSTS, HIVESIGNER_HOST].some((host) => url === `${host}:443`))
      return void socket.end('HTTP/1.1 403 Forbidden\r\n\r\n')
    socket.write('HTTP/1.1 200 OK\r\n\r\n')
    tunnels.add(socket.on('close', () => tunnels.delete(socket)))
    secure.emit('connection', socket)
  })

  function close(): Promise<void> {
    for (const socket of tunnels) socket.destroy()
    return proxy.close()
  }
  return { proxyPort: proxy.port, uploads, close }
}
