// What is read for the guards, while a request waits for it.
import { publicKeysOf } from '../../hive/nodes/account-state.ts'
import { ACCOUNTS_OFFERED } from '../../messages/limits.ts'
import type { AccountState } from '../../messages/task.ts'
import { type Step, storeRequest } from '../events.ts'
import type { LookupsWanted } from '../guards/guard.ts'
import type { Lookups } from '../request.ts'
import type { Request } from '../state.ts'
import { LOOKUPS_MS } from '../timing.ts'

export function startLookups(step: Step, request: Request, wanted: LookupsWanted): void {
  const awaited = (names: string[]) => (names.length > 0 ? undefined : [])
  request.vetting.lookups = {
    until: step.now + LOOKUPS_MS,
    missing: awaited(wanted.mustExist),
    accounts: awaited(wanted.accounts),
  }
  step.effects.push({ type: 'lookUp', id: request.id, ...wanted })
}

export function rememberPublicKeys({ state: { meta }, nowAt }: Step, read: AccountState): void {
  const others = (meta.publicKeys ?? []).filter(({ account }) => account !== read.name)
  meta.publicKeys = [{ account: read.name, keys: publicKeysOf(read), at: nowAt }, ...others].slice(0, ACCOUNTS_OFFERED)
}

export function onLookedUp(step: Step, request: Request, found: Omit<Lookups, 'until'>): void {
  if (!request.vetting.lookups) return
  request.vetting.lookups = { ...request.vetting.lookups, ...found }
  const own = found.accounts?.find(({ name }) => name === request.account)
  if (own) rememberPublicKeys(step, own)
  storeRequest(step, request)
}
