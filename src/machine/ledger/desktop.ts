// Payments that went to a desktop wallet. They are remembered only so that the phone does not pay them again.
import { storeBroadcast, type Step } from '../events.ts'
import type { Request } from '../state.ts'
import { PROMPT_SUCCESS_MS, REMEMBERED_MS } from '../timing.ts'
import { addRecord, KEYS, recordsWith } from './records.ts'
import { dropBroadcast, makeRoom } from './retention.ts'
import { identityToRecord } from './identity.ts'
import type { Broadcast } from './types.ts'

/** A page can make these calls without end, as nobody has to approve them. No person leaves this many unanswered. */
const MOST_PER_ORIGIN = 200

export function rememberDesktopPayment(step: Step, request: Request): void {
  const { state, now, nowAt } = step
  const { origin, account = '' } = request
  const broadcast: Broadcast = {
    ...{ account, actor: account },
    ...identityToRecord(request),
    signer: 'desktop',
    sent: now,
    clockOffsets: [nowAt - now],
    // Its window can stay open for any time.
    approvalDeadline: now + REMEMBERED_MS,
    doubtedSince: now,
    finding: 'unclear',
    sightings: [],
    keepUntil: now + REMEMBERED_MS,
  }
  addRecord(state, broadcast)
  storeBroadcast(step, broadcast)
  step.changes.mustBeDurable = true
  makeRoom(step, broadcast)
  const ofSite = recordsWith(state, KEYS.desktop(origin))
  for (const oldest of ofSite.slice(0, -MOST_PER_ORIGIN)) dropBroadcast(step, oldest.id)
}

/** Any other answer leaves the payment in doubt. */
export function onDesktopAnswer(step: Step, id: string, answer: 'succeeded' | 'refused'): void {
  const broadcast = step.state.broadcasts.get(id)
  if (broadcast?.signer !== 'desktop') return
  if (answer === 'refused') return dropBroadcast(step, id)
  if (broadcast.signedOnly) return
  const sentAt = broadcast.sent + (broadcast.clockOffsets[0] ?? 0)
  // Machine time may have stood still in a sleep.
  if (Math.max(step.now - broadcast.sent, step.nowAt - sentAt) > PROMPT_SUCCESS_MS) return
  broadcast.successTold ??= step.now
  storeBroadcast(step, broadcast)
}
