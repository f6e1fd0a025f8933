import type { View } from '../messages/popup.ts'
import { EndedCard } from './activity.tsx'
import { Logo, Steps } from './parts.tsx'
import { RequestCard } from './request-card.tsx'
import { SiteAccess } from './site-access.tsx'
import { t } from './text.ts'

const Empty = ({ isNewcomer }: { isNewcomer: boolean }) => (
  <div class="empty">
    <SiteAccess />
    <Logo size={56} />
    <h2>{t(isNewcomer ? 'emptyTitle' : 'idleTitle')}</h2>
    {isNewcomer && <Steps />}
    <p>{t(isNewcomer ? 'wallets' : 'idleText')}</p>
  </div>
)

export function Requests({ view: { cards, recent, hasSessions } }: { view: View }) {
  if (cards.length + recent.length === 0) return <Empty isNewcomer={!hasSessions} />
  return (
    <>
      {cards.map((card) => (
        <RequestCard key={card.id} card={card} />
      ))}
      {recent.length > 0 && <p class="divider">{t('justEnded')}</p>}
      {recent.map((entry) => (
        <EndedCard key={entry.order} entry={entry} />
      ))}
    </>
  )
}
