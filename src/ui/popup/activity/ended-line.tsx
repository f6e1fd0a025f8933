import { useState } from 'preact/hooks'
import type { ActivityEntry, View } from '../../../messages/popup.ts'
import { needsAttention } from '../../../messages/status.ts'
import { sendCommand } from '../../shared/background.ts'
import { OneLine } from '../../shared/sentence.tsx'
import { formatCount, siteName, t } from '../../shared/text.ts'
import { EndedCard, ResendButton, RowChip } from './ended-card.tsx'

const mustBeSeen = (entry: ActivityEntry, view: View) =>
  view.stillOnPhone.includes(entry.order) || (entry.isHighStakes === true && needsAttention(entry))

/** One line, which opens to the whole card. What the user must act on is open already, and so is the latest if it has more to say. */
export function EndedLine({ entry, view }: { entry: ActivityEntry; view: View }) {
  const [isOpen, setOpen] = useState(false)
  const { order, origin, status, summary, reuses } = entry
  const hasMoreToSay =
    status === 'failed' || status === 'expired' || reuses || summary.some(({ tone }) => tone === 'warning')
  const isForemost = view.recent[0]?.order === order && view.cards.length === 0
  if (isOpen || mustBeSeen(entry, view) || (isForemost && hasMoreToSay)) return <EndedCard entry={entry} view={view} />
  return (
    <div class="line ended-line" data-status={status}>
      <button class="words" aria-expanded="false" title={siteName(origin)} onClick={() => setOpen(true)}>
        <span>
          <OneLine summary={summary} />
        </span>
        <RowChip entry={entry} view={view} />
      </button>
      {view.resendable.includes(order) && <ResendButton {...entry} />}
    </div>
  )
}

/** Left out when it would only repeat the button of one row that is in view. */
export function ResendAll({ orders, shown }: { orders: number[]; shown: ActivityEntry[] }) {
  const [first, second] = orders
  if (first === undefined || (second === undefined && shown.some(({ order }) => order === first))) return null
  return (
    <section class="card spread" id="resend">
      <p>{t('expiredCount', formatCount(orders.length))}</p>
      <button onClick={() => sendCommand('resend', { orders })}>{t('sendAllAgain')}</button>
    </section>
  )
}
