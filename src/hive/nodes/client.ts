import * as v from 'valibot'
import { FailureError } from '../../messages/errors.ts'
import { isRecord } from '../../messages/input.ts'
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
  /** The answer for which a node's error stands, if any. Many errors have one code, so only their texts tell them apart. */
  inError?(message: string): Answer | undefined
  /** Parsed JSON can take thirty times the room of its text. */
  mostBytes?: number
}

/** `limited` is status 429, or our own limit. `failed` is all else: down, slow or talking nonsense. */
export type NodeReply<Answer> = { answer: Answer } | { fault: 'limited' | 'failed' }

const USUAL_MOST_BYTES = 8 * 1024 * 1024

const errorReply = v.object({ error: v.object({ message: v.string() }) })

function boundedJson({ body }: Response, mostBytes: number): Promise<unknown> {
  let bytes = 0
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      if ((bytes += chunk.length) > mostBytes) stream.error(new RangeError())
      else stream.enqueue(chunk)
    },
  })
  return new Response(body?.pipeThrough(counter)).json()
}

/** It stops at the first fault. A list of all that is wrong with a long reply would fill the memory. */
export function answerIn<Answer>(schema: Query<Answer>['schema'], value: unknown): NodeReply<Answer> {
  const { success, output } = v.safeParse(schema, value, { abortEarly: true })
  return success ? { answer: output } : { fault: 'failed' }
}

export async function fetchJson(
  url: string,
  init: RequestInit,
  timeoutMs = 4000,
  mostBytes = USUAL_MOST_BYTES,
): Promise<NodeReply<unknown>> {
  try {
    const response = await fetch(url, { ...init, credentials: 'omit', signal: AbortSignal.timeout(timeoutMs) })
    return response.status === 429 ? { fault: 'limited' } : { answer: await boundedJson(response, mostBytes) }
  } catch {
    return { fault: 'failed' }
  }
}

export async function queryNode<Answer>(
  url: string,
  { method, params, schema, inError, mostBytes }: Query<Answer>,
  { timeoutMs, limiter }: Omit<Nodes, 'urls'>,
): Promise<NodeReply<Answer>> {
  if (limiter?.admits(url) === false) return { fault: 'limited' }
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })
  const reply = await fetchJson(
    url,
    { method: 'POST', headers: { 'content-type': 'application/json' }, body },
    timeoutMs,
    mostBytes,
  )
  if ('fault' in reply) {
    if (reply.fault === 'limited') limiter?.backOff(url)
    return reply
  }
  const meant = v.is(errorReply, reply.answer) ? inError?.(reply.answer.error.message) : undefined
  return meant !== undefined
    ? { answer: meant }
    : answerIn(schema, isRecord(reply.answer) ? reply.answer.result : undefined)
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
