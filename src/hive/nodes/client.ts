import * as v from 'valibot'
import { FailureError } from '../../messages/errors.ts'
import type { Limiter } from './limiter.ts'

export interface Nodes {
  urls: readonly string[]
  /** How long one node may take before the next is asked. */
  timeoutMs?: number
  /** Keeps these reads within what a public node allows. A server that has its own node needs none. */
  limiter?: Limiter
  /** How one node is asked, for a page whose reads go through the background. */
  ask?: typeof queryNode
}

export interface Query<Answer> {
  method: string
  params: unknown
  /** An answer that does not fit counts as no answer. */
  schema: v.GenericSchema<unknown, Answer>
  /** The answer for which the error "Unknown Transaction" stands. */
  ifUnknown?: Answer
}

/** `limited` is status 429, or our own limit. `failed` is all else: down, slow or talking nonsense. */
export type NodeReply<Answer> = { answer: Answer } | { fault: 'limited' | 'failed' }

/** A block is 2 MiB at most, and its JSON up to ten times that. */
const MOST_REPLY_BYTES = 32 * 1024 * 1024

/** Other failed calls have this code too, so only the text tells them apart. */
const unknownTransaction = v.object({
  error: v.object({ code: v.literal(-32003), message: v.pipe(v.string(), v.regex(/unknown transaction/i)) }),
})

function boundedJson({ body }: Response): Promise<unknown> {
  let bytes = 0
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      if ((bytes += chunk.length) > MOST_REPLY_BYTES) stream.error(new RangeError())
      else stream.enqueue(chunk)
    },
  })
  return new Response(body?.pipeThrough(counter)).json()
}

export async function queryNode<Answer>(
  url: string,
  { method, params, schema, ifUnknown }: Query<Answer>,
  { timeoutMs = 4000, limiter }: Omit<Nodes, 'urls'>,
): Promise<NodeReply<Answer>> {
  if (limiter?.admits(url) === false) return { fault: 'limited' }
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
      credentials: 'omit',
      signal: AbortSignal.timeout(timeoutMs),
    })
    if (response.status === 429) {
      limiter?.backOff(url)
      return { fault: 'limited' }
    }
    const reply = await boundedJson(response)
    if (ifUnknown !== undefined && v.is(unknownTransaction, reply)) return { answer: ifUnknown }
    const { success, output } = v.safeParse(v.object({ result: schema }), reply)
    return success ? { answer: output.result } : { fault: 'failed' }
  } catch {
    return { fault: 'failed' }
  }
}

/** The valid answers of the nodes, in the list's order. Each node is asked only when another answer is wanted. */
export async function* answersTo<Answer>(nodes: Nodes, query: Query<Answer>) {
  for (const url of new Set(nodes.urls)) {
    const reply = await (nodes.ask ?? queryNode)(url, query, nodes)
    if ('answer' in reply) yield reply.answer
  }
}

export async function queryNodes<Answer>(nodes: Nodes, query: Query<Answer>): Promise<Answer> {
  for await (const answer of answersTo(nodes, query)) return answer
  throw new FailureError('nodesSilent')
}

/** For answers that one lying node must not decide. With a single node configured, its word is taken. */
export async function queryUntilTwoAgree<Answer>(
  nodes: Nodes,
  query: Query<Answer>,
  compared: (answer: Answer) => unknown = (answer) => answer,
): Promise<Answer> {
  if (new Set(nodes.urls).size < 2) return queryNodes(nodes, query)
  const heard = new Set<string>()
  for await (const answer of answersTo(nodes, query)) {
    const json = JSON.stringify(compared(answer))
    if (heard.has(json)) return answer
    heard.add(json)
  }
  throw new FailureError(heard.size > 0 ? 'nodesDisagree' : 'nodesSilent')
}
