// Format 5 gives each row its movements, and finds payments by hashes of those. A row now says that the chain has shown it.
import { addsUp, invoiceHashesOf, movementHashOf } from '../../hive/fingerprints/movements.ts'
import { movementsIn } from '../../hive/operations/movements/index.ts'
import { SITES_REMEMBERED } from '../../messages/limits.ts'
import type { Movement } from '../../messages/movement.ts'
import { withoutContainer } from '../../messages/origins.ts'
import type { Phrase } from '../../messages/popup.ts'
import { operationsOf, SOMEONE, type Task } from '../../messages/task.ts'
import { movementsInWords } from './old-movements.ts'
import { rewrite, type Row, type Upgrade } from './upgrade.ts'

function withMovements({ isPayment, ...row }: Row, account = row.account): Row {
  const summary = row.summary as Phrase[]
  const movements = row.refusals ? [] : movementsInWords(summary, account as string | undefined)
  const isOnlySigned = summary[0]?.key === 'task_transaction'
  const hiveEngine = !isOnlySigned && movements.some(({ via }) => via === 'token') && { is: 'unknown' }
  return {
    ...row,
    // Such a memo was called private also where the chain had it in clear.
    summary: summary.map((line) => (line.key === 'privateMemo' ? { ...line, key: 'hashMemo' } : line)),
    ...(movements.length > 0 && { movements }),
    ...(isPayment === true && { isHighStakes: true }),
    ...(isOnlySigned && { isOnlySigned }),
    ...(hiveEngine && { hiveEngine }),
  }
}

/** Rows did not say whether the chain had confirmed the wallet's word. That is known while their records are kept. */
const withProof = (row: Row, found: Set<unknown>): Row =>
  found.has(row.order) && !row.finding ? { ...row, finding: { is: 'through', at: row.endedAt } } : row

/** A draft in Hive Power had a sketch of its own kind. */
function withOperationsInSketch(task: Row): Row {
  const { hivePower, delegatee } = (task.sketch ?? {}) as { hivePower?: string; delegatee?: string }
  if (!hivePower) return task
  const vesting_shares = `${hivePower} HP`
  const operation = delegatee
    ? ['delegate_vesting_shares', { delegator: SOMEONE, delegatee, vesting_shares }]
    : ['withdraw_vesting', { account: SOMEONE, vesting_shares }]
  return { ...task, sketch: { operations: [operation] } }
}

function convertRequest({ logged, ...request }: Row): Row {
  const [submission, attempt] = [request.submission as Row, request.attempt as Row | undefined]
  const task = submission.task as Row
  return {
    ...request,
    attempt: attempt?.purpose === 'check' ? { ...attempt, purpose: 'probe' } : attempt,
    submission: { ...submission, task: task.type === 'check' ? { type: 'probe' } : withOperationsInSketch(task) },
    logged: logged && withMovements(logged as Row, submission.account),
  }
}

/** A record has only hashes of its operations. Its row, or its request while that is under way, says what they moved. */
function convertBroadcast(broadcast: Row, requests: Row[], found: Set<unknown>): Row {
  const row = broadcast.row ? withMovements(withProof(broadcast.row as Row, found)) : undefined
  const { task } = (requests.find(({ id }) => id === broadcast.id)?.submission ?? {}) as { task?: Task }
  const movements = (row?.movements as Movement[] | undefined) ?? (task ? movementsIn(operationsOf(task)) : [])
  const hashes = movements.filter(addsUp).map((movement) => ({ hash: movementHashOf(movement), from: movement.from }))
  // Which calls it made is not known, so Hive Engine is asked as if there were one.
  const isForHiveEngine = movements.some(({ via }) => via === 'token')
  const hiveEngine = isForHiveEngine
    ? { unanswered: [''], isAll: false, succeeded: 0, errors: [], tries: 0 }
    : undefined
  return { ...broadcast, row, movements: hashes, hiveEngine }
}

function convertPayment(given: Row): Row {
  const row = withMovements(given)
  return { ...row, invoices: invoiceHashesOf(row.movements as Movement[] | undefined) }
}

/** The sites that have logged in were not listed. Their sessions and rows name them. */
async function listSites(upgrade: Upgrade): Promise<void> {
  const [values, origins] = [upgrade.objectStore('values'), new Set<string>()]
  for (const store of ['sessions', 'activity', 'payments']) {
    for (const { origin, status = 'approved' } of ((await upgrade.objectStore(store).getAll()) as Row[]).reverse())
      if (status === 'approved') origins.add(withoutContainer(String(origin)))
  }
  const meta = (await values.get('meta')) as Row | undefined
  if (meta) await values.put({ ...meta, sites: [...origins].slice(0, SITES_REMEMBERED) }, 'meta')
}

export async function toFormat5(upgrade: Upgrade): Promise<void> {
  const broadcasts = (await upgrade.objectStore('broadcasts').getAll()) as { finding: string; row?: Row }[]
  const found = new Set(broadcasts.filter(({ finding }) => finding === 'through').map(({ row }) => row?.order))
  await rewrite(upgrade, 'activity', (row) => withMovements(withProof(row, found)))
  await rewrite(upgrade, 'payments', (row) => convertPayment(withProof(row, found)))
  upgrade.objectStore('payments').createIndex('invoices', 'invoices', { multiEntry: true })
  await listSites(upgrade)
  await rewrite(upgrade, 'requests', convertRequest)
  const requests = (await upgrade.objectStore('requests').getAll()) as Row[]
  await rewrite(upgrade, 'broadcasts', (broadcast) => convertBroadcast(broadcast, requests, found))
}
