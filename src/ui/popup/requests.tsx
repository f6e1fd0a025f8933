import type { Card, View } from '../../messages/popup.ts'
import { EndedCard } from './ended-card.tsx'
import { LoginCard } from './login-card.tsx'
import { Logo, Steps } from '../shared/parts.tsx'
import { QueuedLine, RequestCard } from '../shared/request-card.tsx'
import { Signers } from './signers.tsx'
import { SiteAccess } from '../shared/site-access.tsx'
import { t } from '../shared/text.ts'

const Empty = ({ isNewcomer }: { isNewcomer: boolean }) => (
  <div class="empty">
    <SiteAccess />
    <Logo size={56} />
    <h2>{t(isNewcomer ? 'emptyTitle' : 'idleTitle')}</h2>
    {isNewcomer && <Steps />}
    <p>{t(isNewcomer ? 'wallets' : 'idleText')}</p>
  </div>
)

/** A warning or a text is not left for a click to reveal. */
const isLine = ({ stage, warnings, summary, hasLapsed }: Card) =>
  stage === 'queued' && !hasLapsed && warnings.length === 0 && !summary.some(({ tone }) => tone)

const toCard = (card: Card) =>
  card.isLogin && card.stage !== 'naming' ? (
    <LoginCard key={card.id} card={card} />
  ) : (
    <RequestCard key={card.id} card={card} />
  )

export function Requests({ view }: { view: View }) {
  const { cards, recent, stillOnPhone, hasSessions, hasChoices, revision } = view
  if (cards.length + recent.length === 0 && !hasChoices) return <Empty isNewcomer={!hasSessions} />
  const needsUser = cards.filter(({ isLogin, question }) => isLogin || question)
  const queue = cards.filter((card) => !needsUser.includes(card))
  const lines = queue.filter(isLine)
  // The next request would otherwise push it out of view just as it ends.
  const setback =
    queue.length > 0 ? recent.find(({ status }) => status === 'expired' || status === 'failed') : undefined
  const cancelled = recent.filter(({ order }) => stillOnPhone.includes(order))
  const ended = recent.filter((entry) => entry !== setback && !cancelled.includes(entry))
  return (
    <>
      {needsUser.map(toCard)}
      {cancelled.map((entry) => (
        <EndedCard key={entry.order} entry={entry} isOnPhone />
      ))}
      {setback && <EndedCard key={setback.order} entry={setback} />}
      {queue.filter((card) => !isLine(card)).map(toCard)}
      {lines.length > 0 && <p class="divider">{t('queued')}</p>}
      {lines.map((card) => (
        <QueuedLine key={card.id} card={card} />
      ))}
      {ended.length > 0 && <p class="divider">{t('justEnded')}</p>}
      {ended.map((entry) => (
        <EndedCard key={entry.order} entry={entry} />
      ))}
      {hasChoices && !cards.some(({ isLogin }) => isLogin) && <Signers revision={revision} />}
    </>
  )
}
