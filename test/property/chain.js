import { createHash } from 'node:crypto'
import { BLOCK_MS } from '../../src/hive/history.ts'
import { marksOf } from '../../src/hive/marks.ts'

const blockAt = (time) => Math.floor(time / BLOCK_MS)

/** A chain with a block every three seconds, and a node that may lag or be silent. */
export function createChain(time) {
  const chain = { transactions: [], lagMs: 0, silent: false }

  /** `call` is the id of the page's call that it came from, and `mark` names the intent. */
  chain.add = (operations, mark, call) => {
    const block = blockAt(time.now) + 1
    const id = createHash('sha1').update(`${chain.transactions.length}`).digest('hex')
    chain.transactions.push({ id, block, time: block * BLOCK_MS, mark, call, ...marksOf(operations) })
    return id
  }

  /** What searchHistory would give. */
  chain.search = ({ backMs, marks, claimed, known }, waitedMs) => {
    if (chain.silent) return []
    const head = blockAt(time.now - chain.lagMs)
    const isRecent = (found) => found.time >= (head - 2) * BLOCK_MS - backMs - waitedMs
    const transactions = chain.transactions
      .filter(({ block }) => block <= head)
      .filter(
        (found) =>
          claimed.includes(found.id) || (isRecent(found) && marks.includes(found.first) && !known.includes(found.id)),
      )
      .map((found) => ({ ...found, time: isRecent(found) ? found.time : undefined }))
    return [{ head, irreversible: head, time: head * BLOCK_MS, complete: true, transactions }]
  }

  return chain
}
