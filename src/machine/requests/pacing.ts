import { isWalletTask } from '../../has/requests.ts'
import { PROFILES } from '../../wallets/index.ts'
import type { Step } from '../events.ts'
import { isFromPage, isLive, isLoggingIn, hasFrameOut } from '../selectors.ts'
import type { Request, State, StoredSession } from '../state.ts'
import { isHeld, otherShowing, phoneLane } from './pauses.ts'

/** Within a lane, requests are sent in the order in which they came. */
export const laneOf = ({ wallet, origin, account }: StoredSession) =>
  phoneLane(wallet, account) ?? `site ${origin} ${account}`

/** The phone's screen that a request is taking. A check shows on none. */
export function screenOf(request: Request): string | undefined {
  const { attempt, account } = request
  const isShown = hasFrameOut(request) && attempt?.purpose === 'task'
  return isShown && attempt.wallet && account ? phoneLane(attempt.wallet, account) : undefined
}

/** The account in whose name the wallet could publish this request, if it were sent now. */
export function riskOfMixUp(state: State, { task }: Request, { wallet, account }: StoredSession): string | undefined {
  return isWalletTask(task) && PROFILES[wallet].mixesAccounts?.(task) ? otherShowing({ state }, account) : undefined
}

function phoneIsBusy(step: Step, live: Request[], request: Request, session: StoredSession): boolean {
  const lane = phoneLane(session.wallet, session.account)
  if (!lane) return false
  if (isHeld(step, lane) || riskOfMixUp(step.state, request, session)) return true
  // A request that its site withdrew is still on the phone. No site may swap a transfer in under the user's finger.
  const movesFunds = 'keyType' in request.task && request.task.keyType === 'active'
  return live.some((other) => screenOf(other) === lane && (!other.outcome || (movesFunds && other.place === 'wallet')))
}

/** A new login replaces the key, and a check may replace the token. */
export const isChanging = (live: Request[], { origin, account, key }: StoredSession) =>
  live.some((other) => {
    if (other.origin !== origin || other.account !== account) return false
    const isProbing = other.attempt?.purpose === 'probe' && other.attempt.key === key
    return isProbing || (!isFromPage(other) && isLoggingIn(other))
  })

const isSerial = ({ task }: Request) => 'serial' in task && task.serial

export function mustWait(step: Step, live: Request[], request: Request, session: StoredSession): boolean {
  if (phoneIsBusy(step, live, request, session) || isChanging(live, session)) return true
  const goesFirst = (other: Request) =>
    other.account === session.account && isLive(other) && other.phase !== 'queued' && isSerial(other)
  return Boolean(isSerial(request)) && live.some(goesFirst)
}
