import { answersTo, type Nodes } from './nodes.ts'
import { blockQuery } from './queries.ts'

/** Nodes push nothing, so this asks. A block comes every three seconds. */
const ASK_EVERY_MS = 1000
const SILENT_ROUNDS = 3

/** The block that holds a transaction, or undefined once it is no longer wanted or the nodes stay silent. */
export async function findBlock(nodes: Nodes, id: string, stillWanted: () => boolean): Promise<number | undefined> {
  for (let round = 0, silent = 0; stillWanted() && silent < SILENT_ROUNDS; round++) {
    // Each round starts at another node, so that one that lags cannot hide the block.
    const first = round % nodes.urls.length
    const urls = [...nodes.urls.slice(first), ...nodes.urls.slice(0, first)]
    const answer = await answersTo({ ...nodes, urls }, blockQuery(id)).next()
    if (answer.value) return answer.value
    silent = answer.done ? silent + 1 : 0
    await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS))
  }
  return undefined
}
