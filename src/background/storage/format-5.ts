// Format 5 gives each row its movements.
import type { Phrase } from '../../messages/popup.ts'
import { SOMEONE } from '../../messages/task.ts'
import { movementsInWords } from './old-movements.ts'
import { rewrite, type Row, type Upgrade } from './upgrade.ts'

function withMovements(row: Row, account = row.account): Row {
  const summary = row.summary as Phrase[]
  const movements = row.refusals ? [] : movementsInWords(summary, account as string | undefined)
  const isOnlySigned = summary[0]?.key === 'task_transaction'
  return { ...row, ...(movements.length > 0 && { movements }), ...(isOnlySigned && { isOnlySigned }) }
}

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
  const submission = request.submission as Row
  return {
    ...request,
    submission: { ...submission, task: withOperationsInSketch(submission.task as Row) },
    logged: logged && withMovements(logged as Row, submission.account),
  }
}

const convertBroadcast = ({ row, ...broadcast }: Row): Row => ({ ...broadcast, row: row && withMovements(row as Row) })

export async function toFormat5(upgrade: Upgrade): Promise<void> {
  await rewrite(upgrade, 'activity', (row) => withMovements(row))
  await rewrite(upgrade, 'payments', (row) => withMovements(row))
  await rewrite(upgrade, 'requests', convertRequest)
  await rewrite(upgrade, 'broadcasts', convertBroadcast)
}
