// A memo that is the payer's master password, as its public keys show.
import { isMasterPassword, possiblePasswordsIn } from '../../hive/access/passwords.ts'
import { movementsIn } from '../../hive/operations/movements/index.ts'
import type { Operation } from '../../messages/provider.ts'
import { plannedOperationsOf } from '../../messages/task.ts'
import type { Request, State } from '../state.ts'

/** A request is checked at many steps, and trying a text is slow. */
const tried = new WeakMap<Operation[], { basis: string; isFound: boolean }>()

const textsOf = (request: Request) =>
  possiblePasswordsIn([...new Set(movementsIn(plannedOperationsOf(request)).flatMap(({ memo }) => memo ?? []))])

const keysOf = ({ meta }: State, { account }: Request) => meta.publicKeys?.find((one) => one.account === account)?.keys

/** Keys that were read for an earlier request will do, so that everyday payments wait for no node. */
export const lacksKeysToTry = (state: State, request: Request) => !keysOf(state, request) && textsOf(request).length > 0

export function holdsPassword(state: State, request: Request): boolean {
  const [operations, keys, { account = '' }] = [plannedOperationsOf(request), keysOf(state, request), request]
  if (!keys) return false
  const [basis, known] = [String([account, keys]), tried.get(operations)]
  if (known?.basis === basis) return known.isFound
  const isFound = textsOf(request).some((text) => isMasterPassword(text, account, keys))
  tried.set(operations, { basis, isFound })
  return isFound
}
