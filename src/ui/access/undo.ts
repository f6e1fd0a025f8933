// Sends what undoes the chosen grants, one approval at a time.
import { useRef, useState } from 'preact/hooks'
import { type Grant, inApprovals, operationsUndoing } from '../../hive/access/grants.ts'
import { type Failure, failureFrom } from '../../messages/errors.ts'
import { runCommand } from '../shared/background.ts'
import { readAccount } from './reading.ts'

export function useUndo(name: string) {
  const [undone, setUndone] = useState<Grant[]>([])
  const [progress, setProgress] = useState<{ step: number; steps: number }>()
  const [failure, setFailure] = useState<Failure>()
  const isBusy = useRef(false)

  async function send(grants: Grant[], gone: Grant[]): Promise<Failure | undefined> {
    // A thief may have added a holder since the page was read, and an old copy would bring back one that has gone.
    const account = await readAccount(name)
    if (!account) return { reason: 'impossibleChange' }
    const answer = await runCommand('undo', { account: name, operations: operationsUndoing(grants, account, gone) })
    return answer.ok ? answer.value.failure : answer.failure
  }

  async function undo(chosen: Grant[]): Promise<void> {
    if (isBusy.current) return
    isBusy.current = true
    setFailure(undefined)
    const [approvals, gone] = [inApprovals(chosen), [...undone]]
    for (const [at, grants] of approvals.entries()) {
      setProgress({ step: at + 1, steps: approvals.length })
      const failed = await send(grants, gone).catch(failureFrom)
      setFailure(failed)
      if (failed) break
      gone.push(...grants)
      setUndone([...gone])
    }
    setProgress(undefined)
    isBusy.current = false
  }

  return { undo: (chosen: Grant[]) => void undo(chosen), undone, progress, failure }
}
