import type { Ref } from 'preact'
import { useState } from 'preact/hooks'
import { withoutContainer } from '../../../messages/origins.ts'
import type { ActivityEntry, View } from '../../../messages/popup.ts'
import { statusOf } from '../../../messages/status.ts'
import { sendCommand } from '../../shared/background.ts'
import { BlockButton, PairAgainButton } from '../../shared/card-parts.tsx'
import { useFeedback } from '../../shared/hooks.tsx'
import { Summary, Who } from '../../shared/parts.tsx'
import { formatClock, formatCount, t } from '../../shared/text.ts'
import { UnblockButton } from '../blocked.tsx'
import { Outcome } from './outcome.tsx'

const EXPLORER = 'https://hivehub.dev/tx/'
const ID_SHOWN = 8
/** Of a long batch, until the user asks for the rest. */
const LINES_SHOWN = 6

export function StatusChip(entry: ActivityEntry) {
  const { label, look } = statusOf(entry)
  return <span class={`chip ${look}`}>{t(label)}</span>
}

/** An expired request that has been sent again is waiting, whatever its row says. */
export const RowChip = ({ entry, view }: { entry: ActivityEntry; view: View }) =>
  view.cards.some(({ resends }) => resends === entry.order) ? (
    <span class="chip">{t('status_resent')}</span>
  ) : (
    <StatusChip {...entry} />
  )

export const ResendButton = ({ order }: ActivityEntry) => (
  <button onClick={() => sendCommand('resend', { orders: [order] })}>{t('sendAgain')}</button>
)

interface Props {
  entry: ActivityEntry
  view: View
  /** The badge's "!" was about it. */
  isNew?: boolean
  element?: Ref<HTMLElement>
}

export function EndedCard({ entry, view, isNew, element }: Props) {
  const { order, origin, account, status, transaction, failure, refusals = 0 } = entry
  const isBlocked = view.blocked.includes(withoutContainer(origin))
  const { feedback, copy } = useFeedback()
  const [isWhole, setWhole] = useState(false)
  const isCut = !isWhole && entry.summary.length > 2 * LINES_SHOWN
  // A waiting request has advice of its own, and an old silence says nothing about today's session.
  const mayPairAgain =
    status === 'expired' &&
    failure?.reason !== 'serviceSilent' &&
    view.cards.length === 0 &&
    view.recent[0]?.order === order
  return (
    <article ref={element} class={isNew ? 'card ended new' : 'card ended'} data-status={status}>
      <div class="spread">
        <Summary phrases={isCut ? entry.summary.slice(0, LINES_SHOWN) : entry.summary} />
        {isNew && <span class="chip new">{t('isNew')}</span>}
        <RowChip entry={entry} view={view} />
      </div>
      {isCut && (
        <div class="actions">
          <button class="quiet" onClick={() => setWhole(true)}>
            {t('showAllLines', formatCount(entry.summary.length))}
          </button>
        </div>
      )}
      <Who origin={origin} account={account} />
      <Outcome entry={entry} isOnPhone={view.stillOnPhone.includes(order)} />
      {mayPairAgain && <p class="minor">{t('adviseAfterExpiry')}</p>}
      <div class="actions">
        <time class="minor">
          {formatClock(entry.endedAt)}
          {refusals > 1 && ` · ${t('times', String(refusals))}`}
        </time>
        {view.resendable.includes(order) && <ResendButton {...entry} />}
        {mayPairAgain && account && <PairAgainButton origin={origin} account={account} />}
        {isBlocked
          ? failure?.reason === 'blocked' && <UnblockButton origin={origin} />
          : refusals > 0 && <BlockButton origin={origin} />}
        {transaction && (
          <>
            <a
              class="transaction"
              href={EXPLORER + transaction}
              target="_blank"
              rel="noreferrer"
              title={t('viewTransaction')}
            >
              {t('transactionId', transaction.slice(0, ID_SHOWN))}
            </a>
            <button class="quiet" onClick={() => copy(transaction)}>
              {t('copyId')}
            </button>
          </>
        )}
      </div>
      {feedback}
    </article>
  )
}
