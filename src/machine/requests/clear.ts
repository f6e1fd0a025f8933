// Clear activity: what it erases, and what must outlive it.
import { storeBroadcast, type Step } from '../events.ts'
import { mayHaveNews } from '../ledger/retention.ts'
import { putRow } from '../rows.ts'
import { isLive, requestsWhere } from '../selectors.ts'
import type { Request } from '../state.ts'
import { toEnded } from './phases.ts'

/** The reason for a failure can name a receiver or a balance. */
function eraseReason(request: Request): void {
  const { outcome } = request
  if (outcome?.ok !== false) return
  const { reason, mayHaveBroadcast } = outcome.failure
  request.outcome = { ...outcome, failure: { reason, mayHaveBroadcast } }
}

/** The records of broadcasts stay, or a retry would get through. They hold hashes, and no receiver or amount. */
export function onActivityCleared(step: Step): void {
  const { state, changes, now } = step
  const { meta } = state
  meta.hasNews = false
  meta.news = meta.refusals = meta.resendable = undefined
  meta.accounts = meta.paid = meta.existing = meta.beneficiaries = meta.allowedLogins = undefined
  meta.sites = meta.publicKeys = undefined
  changes.clearsActivity = true
  changes.activity.clear()
  changes.payments.clear()
  for (const broadcast of state.broadcasts.values()) {
    if (!broadcast.row) continue
    if (mayHaveNews(broadcast, now)) putRow(step, broadcast.row)
    else broadcast.row = undefined
    storeBroadcast(step, broadcast)
  }
  for (const request of requestsWhere(state, (request) => !isLive(request))) {
    // Earlier releases kept more of an ended request.
    toEnded(step, request)
    eraseReason(request)
  }
}
