// A withdraw route sends a part of every power-down to another account, and outlives the power-down.
import type { Operation } from '../../messages/provider.ts'
import type { Route } from '../../messages/task.ts'

/** The routes that these operations set, with a percent of 0 for those that they remove. */
export const routesSetBy = (operations: Operation[]): Route[] =>
  operations
    .filter(([name]) => name === 'set_withdraw_vesting_route')
    .map(([, op]) => ({ from: String(op.from_account), to: String(op.to_account), percent: Number(op.percent) }))

/** What stands after these, oldest first. Each replaces the one before it between the same two accounts. */
export const standingAfter = (routes: Route[]) =>
  [...new Map(routes.map((route) => [`${route.from} ${route.to}`, route])).values()].filter(
    ({ percent }) => percent > 0,
  )

/** The accounts whose power-down these operations start. */
export function poweringDown(operations: Operation[]): string[] {
  const last = new Map(
    operations.flatMap(([name, op]) => (name === 'withdraw_vesting' ? [[op.account, op.vesting_shares]] : [])),
  )
  return [...last].filter(([, shares]) => /[1-9]/.test(String(shares))).map(([account]) => String(account))
}
