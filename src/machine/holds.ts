import { LOGIN_HOLD_MS, PHONE_HOLD_MS } from './timing.ts'
import type { Turn } from './turn.ts'

export const phoneLane = (account: string) => `phone ${account}`
export const loginLane = (origin: string) => `login ${origin}`

export function holdPhone({ state, now }: Turn, account: string): void {
  state.meta.holds[phoneLane(account)] = now + PHONE_HOLD_MS
}

export function holdLogins({ state, now }: Turn, origin: string): void {
  state.meta.holds[loginLane(origin)] = now + LOGIN_HOLD_MS
}

export const isHeld = ({ state }: Turn, lane: string) => lane in state.meta.holds

export function release({ state }: Turn, lane: string): void {
  delete state.meta.holds[lane]
}

export function releaseDueHolds(turn: Turn): void {
  for (const [lane, deadline] of Object.entries(turn.state.meta.holds)) if (deadline <= turn.now) release(turn, lane)
}
