import type { ConnectedFrame } from '../../has/frames.ts'
import type { WalletName } from '../../messages/task.ts'
import { PROFILES } from '../../wallets/index.ts'
import type { Step } from '../events.ts'
import type { Request } from '../state.ts'
import { LOGIN_HOLD_MS, USUAL_LIFETIME_MS } from '../timing.ts'

const SHOWING = 'showing '

export const loginLane = (origin: string) => `login ${origin}`

/** A lane is a queue of requests that are sent one at a time. This is a phone's. A wallet with no screen has none. */
export function phoneLane(wallet: WalletName, account: string): string | undefined {
  const { queue } = PROFILES[wallet]
  return { shared: 'phone', account: `phone ${account}`, none: undefined }[queue]
}

export function holdPhone({ state, now }: Step, wallet: WalletName, account: string): void {
  const [lane, { pauseMs }] = [phoneLane(wallet, account), PROFILES[wallet]]
  if (lane && pauseMs > 0) state.meta.holds[lane] = now + pauseMs
}

export function holdLogins({ state, now }: Step, origin: string): void {
  state.meta.holds[loginLane(origin)] = now + LOGIN_HOLD_MS
}

/** The phone may show this request from now on, until it answers or the request expires there, even if we end it sooner. */
export function noteSent({ state, now }: Step, request: Request, hello?: ConnectedFrame): void {
  const { attempt, account } = request
  if (attempt?.purpose !== 'task') return
  request.place = 'wallet'
  if (!attempt.wallet || !account) return
  const { queue, mixesAccounts } = PROFILES[attempt.wallet]
  for (const other of queue === 'shared' ? state.requests.values() : []) {
    if (other.outcome && other.attempt?.wallet === attempt.wallet) other.unstored.isReplaced = true
  }
  if (!mixesAccounts) return
  const lane = SHOWING + account
  const until = now + (hello ? hello.timeout * 1000 : USUAL_LIFETIME_MS)
  state.meta.holds[lane] = Math.max(state.meta.holds[lane] ?? 0, until)
}

export const noteAnswered = (step: Step, account: string) => release(step, SHOWING + account)

/** Another account whose request may still be on the shared screen. */
export const otherShowing = ({ state }: Pick<Step, 'state'>, account: string) =>
  Object.keys(state.meta.holds)
    .find((lane) => lane.startsWith(SHOWING) && lane !== SHOWING + account)
    ?.slice(SHOWING.length)

export const isHeld = ({ state }: Step, lane: string) => lane in state.meta.holds

export function release({ state }: Step, lane: string): void {
  delete state.meta.holds[lane]
}

export function releaseDueHolds(step: Step): void {
  for (const [lane, deadline] of Object.entries(step.state.meta.holds)) if (deadline <= step.now) release(step, lane)
}
