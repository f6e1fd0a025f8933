import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { isRecord, tryJson } from '../messages/input.ts'

export interface Listening {
  server: Server
  port: number
  close(): Promise<void>
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error))

export function sendJson(response: ServerResponse, value: unknown, status = 200): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value ?? null))
}

/** The JSON object in a text, or an empty one. */
export function objectIn(json: string): Record<string, unknown> {
  const value = tryJson(json)
  return isRecord(value) ? value : {}
}

export const readBody = async (request: IncomingMessage) => objectIn(await text(request))

/** Serves on loopback only. A handler that throws answers with status 400 and its message. */
export async function listen(
  handle: (request: IncomingMessage, response: ServerResponse) => unknown,
  port = 0,
): Promise<Listening> {
  const server = createServer((request, response) => {
    void new Promise((resolve) => resolve(handle(request, response))).catch((error) =>
      sendJson(response, { error: messageOf(error) }, 400),
    )
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return {
    server,
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve))
      server.closeAllConnections()
      await closed
    },
  }
}
