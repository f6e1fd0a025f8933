import type { IDBPDatabase } from 'idb'
import { toFormat5 } from './format-5.ts'
import { rewrite, type Row, type Upgrade } from './upgrade.ts'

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

/** The messages with which rows of formats 1 to 3 describe what needs the active key or moves tokens. */
const PAYMENT_MESSAGES = new RegExp(
  '^(op(Transfer|(Stop)?Recurrent|ToSavings|FromSavings|CancelWithdrawal|PowerUp|(Stop)?PowerDown|Delegate|Undelegate|' +
    '(Stop)?Route.*|Convert.*|Order.*|CancelOrder|Escrow.*|Witness.*|(Clear)?Proxy|Feed|.*Proposal.*|(Claim|Create)Account|' +
    'Authorities|MemoKey|RequestRecovery|Custom)|' +
    'app(Issue|Stake|(Cancel)?Unstake|Undelegate|Buy|Sell|Market.*|Nft.*|Sm.*))$',
)

/** Rows did not say which key they needed. The record of a broadcast does, and for older rows the words must tell. */
async function movePayments(upgrade: Upgrade): Promise<void> {
  const [activity, payments] = [upgrade.objectStore('activity'), upgrade.objectStore('payments')]
  const broadcasts = (await upgrade.objectStore('broadcasts').getAll()) as { role?: string; row?: Row }[]
  const active = new Set(broadcasts.filter(({ role }) => role === 'active').map(({ row }) => row?.order))
  const isPayment = ({ order, summary, refusals }: Row) =>
    !refusals && (active.has(order) || (summary as { key: string }[]).some(({ key }) => PAYMENT_MESSAGES.test(key)))
  const marked = (row?: Row) => (row && isPayment(row) ? { ...row, isPayment: true, isOnRecord: true } : row)
  for (const row of ((await activity.getAll()) as Row[]).filter(isPayment)) {
    await Promise.all([payments.put(marked(row)), activity.delete(row.order as number)])
  }
  // These two copies of a row are written back when there is news of it, and must go to the same store.
  await rewrite(upgrade, 'broadcasts', (broadcast) => ({ ...broadcast, row: marked(broadcast.row as Row) }))
  await rewrite(upgrade, 'requests', (request) => ({ ...request, logged: marked(request.logged as Row) }))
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
  async (database, upgrade) => {
    database.createObjectStore('payments', { keyPath: 'order' })
    await movePayments(upgrade)
  },
  (_, upgrade) => toFormat5(upgrade),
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
