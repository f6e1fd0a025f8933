import { invoiceHashesOf } from '../../hive/fingerprints/movements.ts'
import type { Engine } from '../../machine/engine.ts'
import { paymentsOf, type Request } from '../../machine/view.ts'
import { isPaid, statusOf } from '../../messages/status.ts'
import type { Storage } from '../storage/database.ts'

/** A link stays on its page for good, long after the ledger has forgotten it. So the record of payments is asked. */
export function createPaidLinkFinder({ state, dispatch }: Engine, { findPayment }: Pick<Storage, 'findPayment'>) {
  const seen = new WeakSet<Request>()

  async function find(request: Request): Promise<void> {
    const invoices = invoiceHashesOf(paymentsOf(request))
    const row = invoices.length > 0 && (await findPayment(invoices, isPaid))
    if (!row) return
    const paidBefore = { at: row.endedAt, account: row.account, isDone: statusOf(row).label === 'status_done' }
    dispatch({ type: 'paidBefore', id: request.id, paidBefore })
  }

  return () => {
    for (const request of state.requests.values()) {
      if (!request.signingLink || request.phase !== 'naming' || seen.has(request)) continue
      seen.add(request)
      // Without its database the extension sends nothing.
      find(request).catch(() => undefined)
    }
  }
}
