import { text } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'
import { listen } from '../../src/sandbox/http.ts'

/** Gives the address of a server that lasts as long as the test. */
export async function fakeNode(handle) {
  const server = await listen(handle)
  onTestFinished(server.close)
  return `http://127.0.0.1:${server.port}`
}

/** A second node on the same chain, whose replies `change` may rewrite. */
export const mirrorOf = (node, change = (reply) => reply) =>
  fakeNode(async (request, response) => {
    const reply = await fetch(
      node.url + request.url,
      request.method === 'POST' ? { method: 'POST', body: await text(request) } : {},
    )
    response.writeHead(reply.status).end(change(await reply.text()))
  })
