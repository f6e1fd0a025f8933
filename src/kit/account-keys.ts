// An account's keys, as enough nodes show them. Logins that come together are read together.
import * as v from 'valibot'
import { queryNode } from '../hive/nodes/client.ts'
import { authority } from '../hive/nodes/queries.ts'
import { agreed, inTurn } from './nodes.ts'

/** An account's record can be over 100 kB, and its owner decides that. */
const MOST_IN_READ = 50
const GATHER_MS = 5
const MOST_BYTES = 16 * 1024 * 1024
/** A read that fails sooner than this did not time out. */
const QUICK_FAILURE_MS = 3000

const accounts = v.array(v.object({ name: v.string(), active: authority, posting: authority }))

type Accounts = v.InferOutput<typeof accounts>

interface Batch {
  names: Set<string>
  read: Promise<Accounts | undefined>
}

/** By node: the batch that still takes names. */
const gathering = new Map<string, Batch & { opened: number }>()

function batchFor(url: string): Batch {
  const open = gathering.get(url)
  // A host may have ended the request that opened it, and its timer too.
  if (open && open.names.size < MOST_IN_READ && performance.now() - open.opened < 10_000) return open
  const names = new Set<string>()
  let askedAt = -Infinity
  const ask = () => {
    askedAt = performance.now()
    if (gathering.get(url)?.names === names) gathering.delete(url)
    return queryNode(
      url,
      { method: 'condenser_api.get_accounts', params: [[...names]], schema: accounts, mostBytes: MOST_BYTES },
      {},
    )
  }
  const read = new Promise((resolve) => setTimeout(resolve, GATHER_MS))
    .then(() => inTurn(url, 'logins', ask))
    // While a burst of logins keeps us busy, the node may close the idle connection that fetch then reuses.
    .then((found) => (!found && performance.now() - askedAt < QUICK_FAILURE_MS ? inTurn(url, 'logins', ask) : found))
  const batch: Batch & { opened: number } = {
    names,
    read: read.finally(() => gathering.get(url) === batch && gathering.delete(url)),
    opened: performance.now(),
  }
  gathering.set(url, batch)
  return batch
}

/**
 * The keys that can sign alone. Accounts that were granted the authority do not count, or every app that the user allowed
 * could log in as them. Undefined if too few nodes answer, or they disagree.
 */
export async function keysOf(
  account: string,
  role: 'posting' | 'active',
  urls: string[],
): Promise<string[] | undefined> {
  async function read(url: string): Promise<string[] | undefined> {
    const batch = batchFor(url)
    batch.names.add(account)
    const found = await batch.read
    const { key_auths = [], weight_threshold = 0 } = found?.find(({ name }) => name === account)?.[role] ?? {}
    return found && key_auths.filter(([, weight]) => weight >= weight_threshold).map(([key]) => key)
  }
  const result = await agreed(urls, read, String)
  return result?.isAgreed ? result.answers[0] : undefined
}
