import type { WalletTask } from '../has/requests.ts'
import { isPrivateTransfer } from '../hive/operations/memo.ts'
import { type Failure, isFailure } from '../messages/errors.ts'
import type { WalletName } from '../messages/task.ts'
import { HIVEAUTH_MOBILE, NO_QUOTES } from './hiveauth-mobile.ts'
import { KEYCHAIN_MOBILE } from './keychain-mobile.ts'
import { broadcastIn, type Profile } from './profile.ts'
import { SERVICE_WALLET, SIGNS_TEXT_ONLY } from './service-wallet.ts'

/** It could be either app. HiveAuth Mobile's refusals come first, so that nothing is repaired past them. */
const UNKNOWN_PHONE: Profile = {
  ...KEYCHAIN_MOBILE,
  signs: undefined,
  encryptsMemos: undefined,
  precautions: [...HIVEAUTH_MOBILE.precautions, ...KEYCHAIN_MOBILE.precautions],
  doubts: HIVEAUTH_MOBILE.doubts,
}

/** The reference service wallet cannot scan, and HiveAuth Mobile's token is marked for removal, so it may be that app. */
const TOKENLESS: Profile = { ...SERVICE_WALLET, precautions: [NO_QUOTES, ...SIGNS_TEXT_ONLY], doubts: {} }

export const PROFILES: Record<WalletName, Profile> = {
  keychain: KEYCHAIN_MOBILE,
  hiveauth: HIVEAUTH_MOBILE,
  service: SERVICE_WALLET,
  tokenless: TOKENLESS,
  unknown: UNKNOWN_PHONE,
  unchecked: UNKNOWN_PHONE,
}

const PHONES = ['keychain', 'hiveauth'] as const

/** A wallet that has scanned a code. Unless it names itself, a phone is known only when its grant's order and its `pok` agree. */
export function recognise(
  { fields, token, name }: { fields: string[]; token?: string; name?: unknown },
  pok: boolean,
): WalletName {
  const named = [...PHONES, 'service' as const].find((known) => known === name)
  if (named || !token) return named ?? 'tokenless'
  const grant = fields.filter((field) => field === 'token' || field === 'expire').join(' ')
  const fits = ({ signs }: Profile) => signs?.grant === grant && signs.pok === pok
  return PHONES.find((phone) => fits(PROFILES[phone])) ?? 'unknown'
}

/** The task as this wallet must get it, or why it must not. */
export function fit(wallet: WalletName, asked: WalletTask, account: string): WalletTask | Failure {
  if (!PROFILES[wallet].encryptsMemos && broadcastIn(asked).some(isPrivateTransfer)) return { reason: 'privateMemo' }
  let task = asked
  for (const precaution of PROFILES[wallet].precautions) {
    const result = precaution(task, account) ?? task
    if (isFailure(result)) return result
    task = result
  }
  return task
}

/** Whether knowing the wallet could save a task that an unknown phone is refused. */
export const isWorthProbing = (wallet: WalletName, task: WalletTask, account: string) =>
  wallet === 'unchecked' && PHONES.some((name) => !isFailure(fit(name, task, account)))

/** Whether a challenge may go inside a login, before anyone knows which wallet will scan it. */
export function suitsAnyWallet(task: WalletTask, account: string): boolean {
  if (task.type === 'challenge' && task.image) return false
  // A wallet that signs a Buffer as text does no harm, and its answer shows it.
  const asText = { ...task, bytesOnly: false }
  return fit('unknown', asText, account) === asText
}

export const doubtsAbout = (wallet: WalletName, task: WalletTask) =>
  Object.entries(PROFILES[wallet].doubts).flatMap(([warning, applies]) => (applies(task) ? [warning] : []))

/** Whether a wallet's error is its way of saying that the user refused. */
export const isRefusalText = (text?: string) =>
  text !== undefined && PHONES.some((name) => PROFILES[name].refusalText === text)
