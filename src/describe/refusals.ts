import type { Failure } from '../messages/errors.ts'
import { type Line, say } from './phrases.ts'

const OWNER_ACTIONS: [string, string][] = [
  ['account_update', 'opReplaceOwner'],
  ['change_recovery_account', 'opChangeRecoveryAccount'],
  ['recover_account', 'opRecoverAccount'],
  ['decline_voting_rights', 'opDeclineVoting'],
  ['reset_account', 'opResetAccount'],
]

/** A request for the owner key is refused before it is read whole. Its failure names the operation. */
export function describeOwnerRequest({ reason, detail = '' }: Failure): Line | undefined {
  const key = reason === 'ownerKey' && OWNER_ACTIONS.find(([name]) => detail.includes(name))?.[1]
  return key ? say(key) : undefined
}
