import type { IDBPDatabase, IDBPTransaction } from 'idb'

type Upgrade = IDBPTransaction<unknown, string[], 'versionchange'>
type Row = Record<string, unknown>

async function rewrite(upgrade: Upgrade, name: string, convert: (row: Row) => Row): Promise<void> {
  const store = upgrade.objectStore(name)
  await Promise.all(((await store.getAll()) as Row[]).map((row) => store.put(convert(row))))
}

function requestOfFormat2(row: Row): Row {
  const { kind, task, account, pairing, app, note, fromPage, received, onScreen, exposed, dismissed } = row
  const { id, origin, order, phase, gesture, started, deadline, codes, transaction, outcome, logged } = row
  const { phone, ...attempt } = (row.attempt ?? {}) as Row
  const isPairing = attempt.purpose === 'pair' || attempt.purpose === 'service'
  return {
    ...{ id, origin, order, phase, gesture, started, deadline, codes, transaction, outcome, logged },
    arrived: started,
    submission: { kind, task, account, pairing, app, note },
    caller: fromPage ? (received ? 'served' : 'page') : 'popup',
    place: exposed ? (dismissed ? 'dismissed' : 'wallet') : onScreen ? 'login' : 'here',
    attempt: row.attempt && (isPairing ? attempt : { ...attempt, wallet: phone ? 'unchecked' : 'service' }),
  }
}

/** Format 2 had one flag for both of its questions. A retry's yes was for whatever became of the earlier one. */
function requestOfFormat3({ consented, ...row }: Row): Row {
  const isTransaction = (row.submission as { task: Row }).task.type === 'transaction'
  const [guard, topic] = isTransaction ? ['consent', 'sign'] : ['retry', 'through']
  return {
    ...row,
    heldBy: row.phase === 'asking' ? guard : undefined,
    agreed: consented ? { [guard]: topic } : undefined,
  }
}

/** Format 2 believed a wallet's error and called a broadcast absent without proof, so all but the found are sought anew. */
function broadcastOfFormat3(trace: Row, lifetimeMs: number, isLookedUp: boolean): Row {
  const { id, origin, account, actor, intent, marks, clocks, doubted, assured, uuid, transaction, block, row } = trace
  const { sent, closes, forgotten, finding } = trace as {
    sent: number
    closes: number
    forgotten: number
    finding: string
  }
  return {
    ...{
      id,
      origin,
      account,
      actor,
      intent,
      marks,
      clocks,
      doubted,
      assured,
      uuid,
      transaction,
      block,
      row,
      sent,
      forgotten,
    },
    closes: Math.max(closes, sent + lifetimeMs),
    finding: ['open', 'through', 'differs'].includes(finding) ? finding : 'looking',
    seen: [],
    watch:
      isLookedUp && finding !== 'through' ? { blocksFrom: sent, nextLookUp: sent, until: sent, silent: 0 } : undefined,
  }
}

/** Step n turns format n into format n + 1. Add a step and a fixture for each new format; never edit an old one. */
const MIGRATIONS: ((database: IDBPDatabase, upgrade: Upgrade) => unknown)[] = [
  (database) => {
    database.createObjectStore('sessions', { keyPath: ['origin', 'account'] })
    database.createObjectStore('requests', { keyPath: 'id' })
    database.createObjectStore('activity', { keyPath: 'order' })
    database.createObjectStore('values')
  },
  async (database, upgrade) => {
    database.createObjectStore('traces', { keyPath: 'id' })
    await rewrite(upgrade, 'requests', requestOfFormat2)
    // Only phones give a token, so a session without one needs no check.
    await rewrite(upgrade, 'sessions', (row) => ({
      ...row,
      wallet: row.mode === 'qr' && row.token ? 'unchecked' : 'service',
    }))
  },
  async (database, upgrade) => {
    database.createObjectStore('blocks', { keyPath: 'number' })
    upgrade.objectStore('traces').name = 'broadcasts'
    const meta = (await upgrade.objectStore('values').get('meta')) as { greeting?: { timeout: number } } | undefined
    const settings = (await upgrade.objectStore('values').get('settings')) as Row | undefined
    const lifetimeMs = (meta?.greeting?.timeout ?? 60) * 1000
    await rewrite(upgrade, 'requests', requestOfFormat3)
    await rewrite(upgrade, 'broadcasts', (row) => broadcastOfFormat3(row, lifetimeMs, settings?.lookUps !== false))
  },
]

export const FORMAT = MIGRATIONS.length

/** All steps run in the browser's one upgrade transaction, so a step that fails leaves the old format whole. */
export async function migrate(database: IDBPDatabase, from: number, upgrade: Upgrade): Promise<void> {
  upgrade.done.catch(() => undefined)
  try {
    for (const step of MIGRATIONS.slice(from)) await step(database, upgrade)
  } catch {
    if (!upgrade.error) upgrade.abort()
  }
}
