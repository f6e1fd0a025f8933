import * as v from 'valibot'
import { FailureError } from '../messages/errors.ts'

export interface Nodes {
  urls: readonly string[]
  /** How long one node may take before the next is asked. */
  timeoutMs?: number
}

export interface Query<Answer> {
  method: string
  params: unknown
  /** An answer that does not fit counts as no answer. */
  schema: v.GenericSchema<unknown, Answer>
}

/** The valid answers of the nodes, in the list's order. Each node is asked only when another answer is wanted. */
export async function* answersTo<Answer>({ urls, timeoutMs = 4000 }: Nodes, { method, params, schema }: Query<Answer>) {
  for (const url of new Set(urls)) {
    try {
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
        credentials: 'omit',
        signal: AbortSignal.timeout(timeoutMs),
      })
      yield v.parse(v.object({ result: schema }), await response.json()).result
    } catch {
      // Down, slow or talking nonsense: the next node gets its turn.
    }
  }
}

export async function ask<Answer>(nodes: Nodes, query: Query<Answer>): Promise<Answer> {
  for await (const answer of answersTo(nodes, query)) return answer
  throw new FailureError('nodesSilent')
}

/** For answers that one lying node must not decide. With a single node configured, its word is taken. */
export async function askUntilTwoAgree<Answer>(nodes: Nodes, query: Query<Answer>): Promise<Answer> {
  if (new Set(nodes.urls).size < 2) return ask(nodes, query)
  const heard = new Set<string>()
  for await (const answer of answersTo(nodes, query)) {
    const json = JSON.stringify(answer)
    if (heard.has(json)) return answer
    heard.add(json)
  }
  throw new FailureError(heard.size > 0 ? 'nodesDisagree' : 'nodesSilent')
}
